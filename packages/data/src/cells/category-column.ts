import type { CategoryColumnSpec, CodedColumn } from '@dpboot/mechanisms';
import { DpbootError, showValue } from '@dpboot/numeric';
import { settledBy } from '../remedy.js';
import { fold, tidy } from '../spelling.js';
import {
  type CellContext,
  type ColumnReader,
  missingCell,
  showCell,
  type Sighting,
} from './context.js';
import { GrowingArray } from './growing-array.js';
import { isMissingWord, missingMarkers, truthOf } from './words.js';

/** The code of a missing value in a coded column. */
export const MISSING = -1;
/** More spellings than a category has, and a few megabytes at most. */
const REMEMBERED_SPELLINGS = 30_000;
const REMEMBERED_LENGTH = 200;
const NOT_ASCII = /[^\0-\x7f]/;
/** Bytes that were not decoded, or UTF-8 that was once read as a code page. */
const GARBLED = /\ufffd|[ÂÃ][\x80-\xbf]/;

/** Codes below the number of levels are levels. That number itself is any value off the list. */
export function codedColumn(spec: CategoryColumnSpec, codes: ArrayLike<number>): CodedColumn {
  return { codes, labels: [...spec.levels, ''] };
}

export function unlistedCode(spec: CategoryColumnSpec): number {
  return spec.unlisted === 'allowed' ? spec.levels.length : MISSING;
}

/** 2.50 and 2,5 are the level 2.5, and 1.0 is 1. Leading zeros stay, as in a postcode. */
function numberKey(text: string): string {
  const folded = fold(text);
  const parts = /^(-?\d{1,20})(?:\.|,(?!\d{3}$))(\d{1,40})$/.exec(folded);
  return parts ? `${parts[1]}.${parts[2]}`.replace(/\.?0*$/, '') : folded;
}

function withoutFullStop(text: string): string {
  return fold(text).replace(/(?<=\p{L})\.$/u, '');
}

/** A database's true is a file's TRUE, yes or 1, or PostgreSQL's t. A capital F is a sex or a grade. */
function truthKey(text: string): string {
  const key = numberKey(text);
  return /^(?:true|false|yes|no)$/.test(key) || /^[tf]$/.test(text) ? String(truthOf(key)) : key;
}

/** Gives a cell's code: the level that it spells most closely, or else missing or unlisted. */
export function levelMatcher(
  spec: CategoryColumnSpec,
  context: CellContext,
): (cell: string) => number {
  const levels = spec.levels.map(String);
  const markers = missingMarkers(context.missingValues);
  const keys = [String, tidy, fold, withoutFullStop, numberKey];
  // In a list of countries or of doses, NO and 0 are not the same.
  if (levels.every((level) => /^[01]$/.test(truthKey(level)))) keys.push(truthKey);
  const tiers = keys.map((key) => ({ key, spellings: levels.map((level) => key(level)) }));

  return (cell) => {
    const folded = fold(cell);
    const isMarker = folded !== '' && markers.numbers.includes(Number(numberKey(cell)));
    if (isMarker || markers.words.has(folded)) return MISSING;
    for (const { key, spellings } of tiers) {
      const spelling = key(cell);
      const [first, last] = [spellings.indexOf(spelling), spellings.lastIndexOf(spelling)];
      if (first < 0) continue;
      if (first === last) return first;
      const message = `${showCell(spec, { cell, line: context.line() })} could be ${showValue(levels[first])} or ${showValue(levels[last])}. Spell it as one of them`;
      throw new DpbootError('AMBIGUOUS_DATA', message, { argument: 'source' });
    }
    return isMissingWord(folded) ? MISSING : unlistedCode(spec);
  };
}

/** Reads a column of categories against its public list. */
export class CategoryColumn implements ColumnReader {
  private readonly codes = new GrowingArray(Int16Array);
  private readonly remembered = new Map<string, number>();
  private readonly match: (cell: string) => number;
  /** The levels that a wrong encoding could hide, until each is seen. */
  private readonly unseen: Set<number>;
  private readonly hasAccents: boolean;
  private suspect: Sighting | undefined;

  constructor(
    private readonly spec: CategoryColumnSpec,
    private readonly context: CellContext,
  ) {
    this.match = levelMatcher(spec, context);
    this.unseen = new Set(
      spec.levels.flatMap((level, code) => (NOT_ASCII.test(level) ? code : [])),
    );
    this.hasAccents = this.unseen.size > 0;
  }

  push(cell: string): void {
    this.codes.push(this.remembered.get(cell) ?? this.read(cell));
  }

  pushSpan(text: string, start: number, end: number): void {
    this.push(text.slice(start, end));
  }

  reserve(rows: number): void {
    this.codes.reserve(rows);
  }

  /** The codes since the last call, with NaN for missing. */
  take(): Float64Array {
    const codes = new Float64Array(this.codes.finish());
    for (let row = 0; row < codes.length; row++) if (codes[row] === MISSING) codes[row] = NaN;
    return codes;
  }

  finish(): CodedColumn {
    if (this.suspect && this.unseen.size > 0) throw this.undecoded(this.suspect);
    return codedColumn(this.spec, this.codes.finish());
  }

  private read(cell: string): number {
    const { spec, context } = this;
    const code = this.match(cell);
    this.unseen.delete(code);
    if (this.hasAccents && code === unlistedCode(spec) && NOT_ASCII.test(cell)) {
      if (GARBLED.test(cell)) throw this.undecoded({ cell, line: context.line() });
      if (context.isEncodingGuessed?.()) this.suspect ??= { cell, line: context.line() };
    }
    if (code === MISSING && context.refuseMissing) {
      const sighting = { cell, line: context.line() };
      throw this.suspect?.cell === cell ? this.undecoded(sighting) : missingCell(spec, sighting);
    }
    if (this.remembered.size < REMEMBERED_SPELLINGS && cell.length <= REMEMBERED_LENGTH) {
      // A copy, since a slice would keep the whole piece of the file that it was cut from.
      this.remembered.set([...cell].join(''), code);
    }
    return code;
  }

  private undecoded(sighting: Sighting): DpbootError {
    const problem = `${showCell(this.spec, sighting)} is not among ${showValue(this.spec.levels)}, but may be one of them in another encoding`;
    const advice = 'Set {} to the encoding of the file, such as windows-1252 or windows-1250';
    return settledBy('encoding', 'AMBIGUOUS_DATA', problem, advice);
  }
}
