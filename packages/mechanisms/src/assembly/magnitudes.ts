import type { Bounds } from '../definitions/columns.js';
import { boundsAround, type Ends } from './open-bounds.js';

/** Bins run from 2^−100 to 2^100 on each side of one bin for zero. */
const EXPONENTS = 100;
const ZERO = 2 * EXPONENTS;
export const BINS = 2 * ZERO + 1;

/** Of 401 empty bins, one passes this many deviations once in 2.5 million releases. */
const CLEAR = 6;
/** Next to a bin that is clear, a false pass costs one doubling, so less evidence will do. */
const LIKELY = 3;
/** An end this much nearer to zero than the other moves to zero, which costs a sixteenth at most. */
const NEGLIGIBLE = 1 / 16;

const bits = new DataView(new ArrayBuffer(8));

/** Bins rise with the value. They go by sign and by the power of two at or below the size. */
export function binOf(value: number): number {
  bits.setFloat64(0, value);
  const exponent = ((bits.getUint16(0) >>> 4) & 0x7ff) - 1023;
  const steps = Math.min(Math.max(exponent + EXPONENTS + 1, 0), ZERO);
  return value < 0 ? ZERO - steps : ZERO + steps;
}

/** The end of a bin that lies in this direction. */
function edgeOf(bin: number, direction: number): number {
  const sign = Math.sign(bin - ZERO);
  return sign * 2 ** (Math.abs(bin - ZERO) - EXPONENTS - (sign === direction ? 0 : 1));
}

/** The count that makes a bin clear, for noise of this many people. */
export function clearCount(noiseSd: number): number {
  return CLEAR * noiseSd + 0.5;
}

/** What a noisy histogram says of a column. */
export interface Located {
  readonly bounds: Bounds;
  /** Whether only zero was seen, which has no scale. */
  readonly isAllZero: boolean;
}

/**
 * Bounds from noisy counts, or none if no bin is clear of the noise. They go one bin past the last
 * that is clear, and on through bins that likely hold people. So they cut off a number of people
 * and not a share, and the clamping fades as n grows.
 *
 * @param reach - How many standard deviations the bounds may span at no cost in width.
 */
export function locate(
  counts: Float64Array,
  noiseSd: number,
  ends: Ends,
  reach: (people: number) => number,
): Located | undefined {
  const [first, last] = [binOf(ends[0] ?? -Infinity), binOf(ends[1] ?? Infinity)];
  const clear = [...counts.keys()].filter(
    (bin) => bin >= first && bin <= last && counts[bin] > clearCount(noiseSd),
  );
  if (clear.length === 0) return undefined;
  if (clear.length === 1 && clear[0] === ZERO) {
    const [low = -1, high = 1] = ends;
    return { bounds: low < high ? [low, high] : boundsAround(ends), isAllZero: true };
  }

  const people = clear.reduce((sum, bin) => sum + counts[bin], 0);
  const affordable = reach(people) * roughSd(counts, clear, people);
  const outerEnd = (start: number, direction: number): number => {
    let bin = start;
    while (counts[bin + direction] > LIKELY * noiseSd + 0.5) bin += direction;
    const end = edgeOf(bin === start && start !== ZERO ? start + direction : bin, direction);
    const isOutward = end * direction > 0;
    return isOutward ? direction * Math.max(Math.abs(end), powerOfTwoBelow(affordable)) : end;
  };
  let [low, high] = [outerEnd(clear[0], -1), outerEnd(clear[clear.length - 1], 1)];
  if (low > 0 && low <= NEGLIGIBLE * high) low = 0;
  if (high < 0 && high >= NEGLIGIBLE * low) high = 0;
  const bounds: Bounds = [(ends[0] ?? low) + 0, (ends[1] ?? high) + 0];
  return { bounds: bounds[0] < bounds[1] ? bounds : boundsAround(ends), isAllZero: false };
}

function powerOfTwoBelow(value: number): number {
  return value > 0 ? edgeOf(binOf(value), -1) : 0;
}

/** The spread between the clear bins, which is less than the data's. */
function roughSd(counts: Float64Array, clear: readonly number[], people: number): number {
  const average = (f: (value: number) => number): number =>
    clear.reduce((sum, bin) => sum + counts[bin] * f((edgeOf(bin, -1) + edgeOf(bin, 1)) / 2), 0) /
    people;
  const mean = average((value) => value);
  return Math.sqrt(average((value) => (value - mean) ** 2));
}
