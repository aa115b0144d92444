// Rows that are no people: second headers, totals and footnotes. They are refused and never skipped,
// since a person whose row looked like one would change n.
import { DpbootError, showValue } from '@dpboot/numeric';
import { isNumeral } from '../cells/number-syntax.js';
import { isMissingWord, missingMarkers } from '../cells/words.js';
import { settledBy } from '../remedy.js';
import { fold } from '../spelling.js';
import type { CsvOptions } from './options.js';
import { countFilled, isBlankCell, type NumberedRow, type Row } from './records.js';

const TOTAL =
  /^(?:(?:grand |sub)?tota(?:ls?|le|al)|sum|summe|gesamt(?:summe|ergebnis)?|somme|average|mean)(?: ?:)?$/;
const NOTE = /^(?:(?:sources?|(?:foot)?notes?|quelle) ?:|[*†‡©]+ ?\p{L}+ )/u;
/** What SurveyMonkey and Qualtrics write below the names. */
const SURVEY_HEADER = /^(?:(?:open-ended )?response$|\{"importid":)/;
/** Survey tools write up to three header rows, and a row of units may follow. */
const MAX_EXTRA_HEADERS = 3;
/** A column is one of categories if on average each value fills this many rows. */
const REPEATS = 4;

/** Refuses rows at the start that hold units, types or the texts of questions. */
export function checkFirstRows(
  rows: readonly NumberedRow[],
  options: CsvOptions,
  skipped: number,
): void {
  if (options.skipRows === 0) return;
  const { words } = missingMarkers(options.missingValues);
  const folded = rows.map(({ row }) =>
    row.map(fold).map((cell) => (isMissingWord(cell) || words.has(cell) ? '' : cell)),
  );
  const count = folded
    .slice(0, MAX_EXTRA_HEADERS)
    .findLastIndex(
      (row, index) =>
        folded.slice(0, index).every(hasNoNumber) && isSecondHeader(row, folded.slice(index + 1)),
    );
  if (count < 0) return;
  const { row, line } = rows.find(({ row }) => countFilled(row) > 0)!;
  const problem = `line ${line} looks like units or a second header, not one person's row: ${showValue(row)}`;
  const advice = `Set {} to ${skipped + count + 1} to skip the rows above the first person's${skipped ? '' : ', or to 0 if this is that row'}`;
  throw settledBy('skipRows', 'AMBIGUOUS_DATA', problem, advice);
}

function hasNoNumber(row: Row): boolean {
  return !row.some(isNumeral);
}

function isSecondHeader(row: Row, below: readonly Row[]): boolean {
  if (!hasNoNumber(row)) return false;
  let foreign = 0;
  for (const [place, cell] of row.entries()) {
    if (cell === '') continue;
    const others = below.map((other) => other[place] ?? '').filter((other) => other !== '');
    const later = others.slice(Math.min(MAX_EXTRA_HEADERS - 1, others.length - 1));
    if (later.includes(cell)) return false;
    if (SURVEY_HEADER.test(cell) && later.length > 0) foreign += 2;
    else if (
      later.length > 0 &&
      (later.every(isNumeral) || REPEATS * new Set(later).size <= later.length)
    )
      foreign++;
  }
  // One word among numbers may be a person's "unknown".
  const isAboveNumbers = below.some((other) => !hasNoNumber(other));
  return (
    foreign > (isAboveNumbers ? 1 : 2) ||
    (foreign > 1 && row.some((cell) => SURVEY_HEADER.test(cell)))
  );
}

/**
 * Refuses a spreadsheet's total or footnotes among the last rows.
 *
 * @param first - Rows from the start, which show what a person's looks like.
 * @param endsWithSum - Whether the last row holds the sum of some column.
 */
export function checkLastRows(
  last: readonly NumberedRow[],
  first: readonly NumberedRow[],
  endsWithSum: () => boolean,
): void {
  // A note of several lines fills one cell in each, and the total may stand above it.
  const start = Math.max(
    0,
    last.findLastIndex(({ row }) => countFilled(row) > 1),
  );
  for (const candidate of last.slice(start)) {
    checkRow(candidate, first, () => candidate === last.at(-1) && endsWithSum());
  }
}

export function checkRow(
  { row, line }: NumberedRow,
  first: readonly NumberedRow[],
  hasSum = (): boolean => false,
): void {
  const above = first
    .filter((other) => other.line < line && countFilled(other.row) > 0)
    .map((other) => other.row);
  if (above.length === 0 || !isSummary(row, above, hasSum)) return;
  const message = `line ${line} looks like a total or a note, not one person's row: ${showValue(row)}. Remove any total or footnote, or if this is a person move the row up`;
  throw new DpbootError('AMBIGUOUS_DATA', message, { argument: 'source' });
}

/** A label alone is not enough, since Total is also a name. */
function isSummary(row: Row, above: readonly Row[], hasSum: () => boolean): boolean {
  const [first] = above;
  const place = row.findIndex((cell) => !isBlankCell(cell));
  if (place < 0) return false;
  const label = fold(row[place]);
  const isAmongNumbers = isNumeral(fold(first[place] ?? '')) && /\p{L}{3}/u.test(label);
  const hasGaps = first.some((cell, index) => !isBlankCell(cell) && isBlankCell(row[index] ?? ''));
  if (TOTAL.test(label)) return isAmongNumbers || hasGaps || hasSum();
  const isAlone = countFilled(row) === 1;
  const isUsual = above.some((other) => NOTE.test(fold(other[place] ?? '')));
  if (isAlone && NOTE.test(label) && !isUsual) return true;
  if (isAlone && hasGaps && isAmongNumbers && label.includes(' ')) return true;
  if (isAlone && hasGaps && isProse(label, above, place)) return true;
  return place > 0 && hasGaps && hasSum();
}

/** A sentence, with clearly more words than the column has in full rows. */
function isProse(label: string, above: readonly Row[], place: number): boolean {
  const wordsIn = (cell: string): number => cell.split(' ').length;
  const full = above.filter((row) => countFilled(row) > 1);
  const usual = Math.max(1, ...full.map((row) => wordsIn(fold(row[place] ?? ''))));
  return wordsIn(label) + (/\p{L}{3}[.,;:]$/u.test(label) ? 1 : 0) > Math.max(3, usual + 1);
}
