import type { Bounds } from '@dpboot/mechanisms';
import type { DpbootError } from '@dpboot/numeric';
import { settledBy } from '../remedy.js';
import { type CellContext, type Named, showCell, showEarlier, type Sighting } from './context.js';
import type { Mark } from './number-syntax.js';

/**
 * How many people must prove a mark before it decides cells such as 1,234. With two for the comma,
 * replacing one person can make a file unreadable but never changes a value of another, which the
 * privacy guarantee relies on.
 */
const PROOFS_NEEDED = { '.': 1, ',': 2 };
const MARK_NAMES = { '.': 'point', ',': 'comma' };

/** Weighs what the cells of one column say about its decimal mark. */
export class DecimalMark {
  /** Set once it is given or proved. */
  known: Mark | undefined;
  private proof: (Sighting & { mark: Mark; count: number; person: unknown }) | undefined;
  private firstDoubtful: (Sighting & { mark: Mark }) | undefined;
  private doubtfulCount = 0;
  private hasDoubtfulComma = false;
  private fitsAsThousands = false;
  private guessed: Mark | undefined;

  constructor(
    private readonly spec: Named,
    private readonly context: CellContext,
    private readonly bounds: Bounds | undefined,
  ) {
    this.known = context.decimal;
  }

  /** @param value - What the cell is if `mark` separates thousands. */
  noteDoubt(cell: string, mark: Mark, value: number): void {
    this.firstDoubtful ??= { cell, line: this.context.line(), mark };
    this.doubtfulCount++;
    this.hasDoubtfulComma ||= mark === ',';
    this.fitsAsThousands ||= !this.bounds || (value >= this.bounds[0] && value <= this.bounds[1]);
  }

  noteProof(cell: string, mark: Mark): void {
    const { context } = this;
    const { decimal } = context;
    const person = context.person?.();
    const proof = (this.proof ??= { cell, line: context.line(), mark, count: 0, person });
    if (!decimal && proof.mark === mark) {
      if (proof.count === 0 || person === undefined || person !== proof.person) proof.count++;
      if (proof.count >= PROOFS_NEEDED[mark]) this.known = mark;
      return;
    }
    const shown = showCell(this.spec, { cell, line: context.line() });
    const problem = `${shown} needs a decimal ${MARK_NAMES[mark]}`;
    if (decimal) {
      const clash = `${problem}, not a ${MARK_NAMES[decimal]}`;
      throw settledBy('decimal', 'INVALID_DATA', clash, 'Correct the cell, or change {}');
    }
    const clash = `${problem}, but ${showEarlier(proof)} needs a ${MARK_NAMES[proof.mark]}`;
    const advice = 'Write the column one way. With {} set, the first cell that differs is named';
    throw settledBy('decimal', 'AMBIGUOUS_DATA', clash, advice);
  }

  /** The likelier mark, for rows that cannot be kept to the end. `settle` refuses a wrong guess. */
  guess(): Mark {
    const usual = this.context.delimiter === ';' ? ',' : '.';
    return (this.guessed ??= this.known ?? this.proof?.mark ?? usual);
  }

  /** The mark of the whole column, if any cell waited for it. */
  settle(present: number, hasCurrency: boolean): Mark | undefined {
    if (!this.firstDoubtful) return undefined;
    const mark = this.known ?? (hasCurrency ? undefined : this.presumed(present));
    if (mark && mark === (this.guessed ?? mark)) return mark;
    throw this.unsettled(
      this.firstDoubtful,
      mark ? 'settles which too late' : 'does not settle which',
    );
  }

  /**
   * 1.234 with nothing to settle it. Between commas it is a plain CSV number. Between semicolons it
   * is as likely German. Elsewhere it is a decimal if the whole column has three places, and as
   * thousands none would be within the bounds.
   */
  private presumed(present: number): Mark | undefined {
    const { delimiter = ',' } = this.context;
    if (this.proof || this.hasDoubtfulComma || delimiter === ';') return undefined;
    const isDecimal =
      delimiter === ',' || (present === this.doubtfulCount && !this.fitsAsThousands);
    return isDecimal ? '.' : undefined;
  }

  private unsettled(sighting: Sighting, how: string): DpbootError {
    const problem = `${showCell(this.spec, sighting)} could have a decimal mark or a thousands separator, and the rest of the column ${how}`;
    return settledBy('decimal', 'AMBIGUOUS_DATA', problem, 'Set {} to "." or ","');
  }
}
