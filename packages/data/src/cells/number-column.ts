import type { BinaryColumnSpec, NumberColumnSpec } from '@dpboot/mechanisms';
import { DpbootError } from '@dpboot/numeric';
import { setting, settledBy } from '../remedy.js';
import { fold } from '../spelling.js';
import {
  type CellContext,
  type ColumnReader,
  missingCell,
  showCell,
  showEarlier,
  type Sighting,
} from './context.js';
import { GrowingArray } from './growing-array.js';
import { type Mark, Numeral, parseNumeral, scanPlain } from './number-syntax.js';
import { isMissingWord, missingMarkers, type MissingMarkers, truthOf } from './words.js';

/**
 * How many cells must prove a mark before it decides cells such as 1,234. With two for the comma,
 * replacing one row can make a file unreadable but never changes the value of another row, which
 * the privacy guarantee relies on.
 */
const PROOFS_NEEDED = { '.': 1, ',': 2 };
const MARK_NAMES = { '.': 'point', ',': 'comma' };

/** Reads numbers, and yes or no as 1 or 0. NaN marks a missing value. */
export class NumberColumn implements ColumnReader {
  private readonly values = new GrowingArray(Float64Array);
  private readonly numeral = new Numeral();
  private readonly markers: MissingMarkers;
  /** The decimal mark, once it is given or proved. */
  private mark: Mark | undefined;
  private proof: (Sighting & { mark: Mark; count: number }) | undefined;
  /** Twice the row of each cell that waits for the mark, plus 1 if it has a comma. */
  private readonly waiting = new GrowingArray(Int32Array);
  private firstWaiting: Sighting | undefined;
  private firstCurrency: (Sighting & { currency: string }) | undefined;
  private firstWord: Sighting | undefined;
  private firstQuantity: Sighting | undefined;

  constructor(
    private readonly spec: NumberColumnSpec | BinaryColumnSpec,
    private readonly context: CellContext,
  ) {
    this.markers = missingMarkers(context.missingValues);
    this.mark = context.decimal;
  }

  push(cell: string): void {
    const value = this.read(cell);
    if (Number.isNaN(value) && this.context.refuseMissing) {
      throw missingCell(this.spec, this.sight(cell));
    }
    this.values.push(value);
  }

  finish(): Float64Array {
    const values = this.values.finish();
    if (!this.firstWaiting) return values;
    const waiting = this.waiting.finish();
    const mark = this.mark ?? this.presumedMark(values, waiting);
    if (!mark) {
      const problem = `${showCell(this.spec, this.firstWaiting)} could have a decimal mark or a thousands separator, and the rest of the column does not settle which`;
      throw settledBy('decimal', 'AMBIGUOUS_DATA', problem, 'Set {} to "." or ","');
    }
    for (const entry of waiting) {
      const row = entry >> 1;
      if ((entry & 1 ? ',' : '.') === mark) values[row] /= 1000;
      if (!this.markers.numbers.includes(values[row])) continue;
      if (this.context.refuseMissing) {
        throw missingCell(this.spec, { cell: String(values[row]), line: undefined });
      }
      values[row] = NaN;
    }
    return values;
  }

  private read(cell: string): number {
    const { numeral, markers } = this;
    if (markers.words.size > 0 && markers.words.has(cell)) return NaN;
    if (!scanPlain(cell, numeral)) {
      const folded = fold(cell);
      // Python writes None. In other letter case it may as well mean 0.
      if (isMissingWord(folded) || markers.words.has(folded) || cell.trim() === 'None') return NaN;
      const truth = truthOf(folded);
      if (truth !== undefined) return this.noteWord(cell, truth);
      if (!parseNumeral(folded, numeral)) throw this.unreadable(cell);
      if (numeral.currency) this.noteCurrency(cell, numeral.currency);
    }
    let { value } = numeral;
    const isBinary = this.spec.type === 'binary';
    const isWaiting = numeral.doubtful !== undefined && !this.mark && !isBinary;
    if (numeral.doubtful && (isBinary || numeral.doubtful === this.mark)) value /= 1000;
    if (isWaiting) this.wait(cell);
    else if (markers.numbers.length > 0 && markers.numbers.includes(value)) return NaN;
    if (numeral.proves && numeral.proves !== this.mark) this.noteProof(cell, numeral.proves);
    if (!this.firstQuantity && value !== 0 && value !== 1) this.noteQuantity(cell);
    return value + 0;
  }

  private sight(cell: string): Sighting {
    return { cell, line: this.context.line() };
  }

  private wait(cell: string): void {
    this.firstWaiting ??= this.sight(cell);
    this.waiting.push(2 * this.values.length + (this.numeral.doubtful === ',' ? 1 : 0));
  }

  private noteProof(cell: string, mark: Mark): void {
    const { decimal } = this.context;
    this.proof ??= { ...this.sight(cell), mark, count: 0 };
    if (!decimal && this.proof.mark === mark) {
      if (++this.proof.count >= PROOFS_NEEDED[mark]) this.mark = mark;
      return;
    }
    const problem = `${showCell(this.spec, this.sight(cell))} needs a decimal ${MARK_NAMES[mark]}`;
    if (decimal) {
      const advice = 'Correct the cell, or change {}';
      throw settledBy(
        'decimal',
        'INVALID_DATA',
        `${problem}, not a ${MARK_NAMES[decimal]}`,
        advice,
      );
    }
    const clash = `${problem}, but ${showEarlier(this.proof)} needs a ${MARK_NAMES[this.proof.mark]}`;
    const advice = 'Write the column one way. With {} set, the first cell that differs is named';
    throw settledBy('decimal', 'AMBIGUOUS_DATA', clash, advice);
  }

  /**
   * 1.234 with nothing to settle it. Between commas it is a plain CSV number. Between semicolons it
   * is as likely German. Elsewhere it is a decimal if the whole column has three places, and as
   * thousands none would be within the bounds.
   */
  private presumedMark(values: Float64Array, waiting: Int32Array): Mark | undefined {
    const { delimiter = ',' } = this.context;
    if (this.proof || this.firstCurrency || waiting.some((entry) => entry & 1)) return undefined;
    if (delimiter === ',') return '.';
    if (delimiter === ';' || this.spec.type !== 'number') return undefined;
    const [low, high] = this.spec.bounds;
    const present = values.reduce((count, value) => count + (Number.isNaN(value) ? 0 : 1), 0);
    const fitsAsThousands = values.some((value) => value >= low && value <= high);
    return present === waiting.length && !fitsAsThousands ? '.' : undefined;
  }

  private noteCurrency(cell: string, currency: string): void {
    const first = (this.firstCurrency ??= { ...this.sight(cell), currency });
    if (first.currency === currency) return;
    const message = `${showCell(this.spec, this.sight(cell))} is in another currency than ${showEarlier(first)}. Convert the column to one currency`;
    throw new DpbootError('INVALID_DATA', message, { argument: 'source' });
  }

  /** Among other numbers, T may be a trace of rain and F a failed exam. */
  private noteWord(cell: string, truth: number): number {
    if (this.firstQuantity) throw this.unreadable(cell);
    this.firstWord ??= this.sight(cell);
    return truth;
  }

  private noteQuantity(cell: string): void {
    if (this.spec.type === 'binary') throw this.unreadable(cell);
    if (this.firstWord) throw this.unreadable(this.firstWord.cell, this.firstWord.line);
    this.firstQuantity = this.sight(cell);
  }

  private unreadable(cell: string, line = this.context.line()): DpbootError {
    const shown = showCell(this.spec, { cell, line });
    if (/\d\s?%\s*$/.test(cell)) {
      const message = `${shown} is a percentage, which could be meant out of 100 or out of 1. Save the column as plain numbers, on the scale of its bounds`;
      return new DpbootError('AMBIGUOUS_DATA', message, { argument: 'source' });
    }
    const expected = this.spec.type === 'binary' ? '0 or 1, yes or no, true or false' : 'a number';
    const isGarbled =
      /\ufffd/.test(cell) || (this.context.isEncodingGuessed?.() && /[^ -~]/.test(cell));
    const advice =
      'Correct it, or if it marks a missing value add it to {}' +
      (isGarbled ? `. If it looks garbled, set ${setting('encoding')}` : '');
    return settledBy('missingValues', 'INVALID_DATA', `${shown} is not ${expected}`, advice);
  }
}
