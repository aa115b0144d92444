import type { BinaryColumnSpec, Bounds } from '@dpboot/mechanisms';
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
import { DecimalMark } from './decimal-mark.js';
import { GrowingArray } from './growing-array.js';
import { type Mark, Numeral, parseNumeral, plainValue, scanPlain } from './number-syntax.js';
import { RunningTotal } from './running-total.js';
import { isMissingWord, missingMarkers, type MissingMarkers, truthOf } from './words.js';

/** A column that only an expression uses has no bounds. */
type Spec =
  BinaryColumnSpec | { readonly type: 'number'; readonly name: string; readonly bounds?: Bounds };

/** Reads numbers, and yes or no as 1 or 0. NaN marks a missing value. */
export class NumberColumn implements ColumnReader {
  readonly total = new RunningTotal();
  private readonly values = new GrowingArray(Float64Array);
  private readonly numeral = new Numeral();
  private readonly markers: MissingMarkers;
  /** The values of all plain cells that may be markers. */
  private readonly suspects: readonly number[];
  private readonly mark: DecimalMark;
  /** Twice the row of each cell that waits for the mark, plus 1 if it has a comma. */
  private readonly waiting = new GrowingArray(Int32Array);
  private missingCount = 0;
  private takenCount = 0;
  private firstCurrency: (Sighting & { currency: string }) | undefined;
  private firstWord: Sighting | undefined;
  private firstQuantity: Sighting | undefined;

  constructor(
    private readonly spec: Spec,
    private readonly context: CellContext,
  ) {
    const { numeral } = this;
    this.markers = missingMarkers(context.missingValues);
    this.suspects = [...this.markers.words]
      .flatMap((word) => (scanPlain(word, numeral) ? [numeral.value, numeral.value / 1000] : []))
      .concat(this.markers.numbers);
    this.mark = new DecimalMark(spec, context, spec.type === 'number' ? spec.bounds : undefined);
  }

  push(cell: string): void {
    const value = this.read(cell);
    if (Number.isNaN(value)) {
      if (this.context.refuseMissing) throw missingCell(this.spec, this.sight(cell));
      this.missingCount++;
    }
    this.values.push(value);
  }

  pushSpan(text: string, start: number, end: number, bytes: Uint8Array): void {
    const { suspects } = this;
    const value = plainValue(bytes, start, end, this.mark.known);
    const teachesNothing =
      (this.firstQuantity ? !Number.isNaN(value) : value === 0 || value === 1) &&
      (suspects.length === 0 || !suspects.includes(value));
    if (teachesNothing) this.values.push(value);
    else this.push(text.slice(start, end));
  }

  isForeign(cell: string): boolean {
    const folded = fold(cell);
    if (this.isMissing(cell, folded) || truthOf(folded) !== undefined) return false;
    return !scanPlain(cell, new Numeral()) && !parseNumeral(folded, new Numeral());
  }

  reserve(rows: number): void {
    this.values.reserve(rows);
  }

  /** The values since the last call, before the column has ended. */
  take(): Float64Array {
    return this.resolve(this.waiting.length > 0 ? this.mark.guess() : undefined);
  }

  /** The values that are left. */
  finish(): Float64Array {
    const present = this.takenCount + this.values.length - this.missingCount;
    return this.resolve(this.mark.settle(present, this.firstCurrency !== undefined));
  }

  private resolve(mark: Mark | undefined): Float64Array {
    const values = this.values.finish();
    for (const entry of this.waiting.finish()) {
      const row = entry >> 1;
      if ((entry & 1 ? ',' : '.') === mark) values[row] /= 1000;
      if (!this.markers.numbers.includes(values[row])) continue;
      if (this.context.refuseMissing) {
        throw missingCell(this.spec, { cell: String(values[row]), line: undefined });
      }
      values[row] = NaN;
    }
    this.takenCount += values.length;
    this.total.add(values);
    return values;
  }

  private read(cell: string): number {
    const { numeral, markers, mark } = this;
    if (markers.words.size > 0 && markers.words.has(cell)) return NaN;
    if (!scanPlain(cell, numeral)) {
      const folded = fold(cell);
      if (this.isMissing(cell, folded)) return NaN;
      const truth = truthOf(folded);
      if (truth !== undefined) return this.noteWord(cell, truth);
      if (!parseNumeral(folded, numeral)) throw this.unreadable(cell);
      if (numeral.currency) this.noteCurrency(cell, numeral.currency);
    }
    const { doubtful, proves } = numeral;
    let { value } = numeral;
    const isBinary = this.spec.type === 'binary';
    if (doubtful && (isBinary || doubtful === mark.known)) value /= 1000;
    if (doubtful && !mark.known && !isBinary) {
      mark.noteDoubt(cell, doubtful, value);
      this.waiting.push(2 * this.values.length + (doubtful === ',' ? 1 : 0));
    } else if (markers.numbers.length > 0 && markers.numbers.includes(value)) {
      return NaN;
    }
    if (proves && proves !== mark.known) mark.noteProof(cell, proves);
    if (!this.firstQuantity && value !== 0 && value !== 1) this.noteQuantity(cell);
    return value + 0;
  }

  private isMissing(cell: string, folded: string): boolean {
    // Python writes None. In other letter case it may as well mean 0.
    return isMissingWord(folded) || this.markers.words.has(folded) || cell.trim() === 'None';
  }

  private sight(cell: string): Sighting {
    return { cell, line: this.context.line() };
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
