import type { Tradeoff } from 'dpboot';
import { mostRate } from '../../harness/binomial.js';

/** The tests that are judged, by the log likelihood ratio above which each says "the second". */
export const THRESHOLDS = [-2, -1, -0.5, 0, 0.5, 1, 2];

/** One test's error rates: as seen, and at most. */
export interface Errors {
  readonly alpha: number;
  readonly beta: number;
  readonly mostAlpha: number;
  readonly mostBeta: number;
}

/**
 * The error rates of each test, from the ratios under the first source and under the second. All
 * the bounds hold together but for a chance `miss`, since the thresholds were fixed beforehand.
 */
export function errorRates(
  first: readonly number[],
  second: readonly number[],
  miss: number,
): Errors[] {
  if ([...first, ...second].some(Number.isNaN)) throw new Error('a likelihood ratio is NaN');
  const each = miss / (2 * THRESHOLDS.length);
  return THRESHOLDS.map((threshold) => {
    const alarms = first.filter((ratio) => ratio > threshold).length;
    const misses = second.filter((ratio) => ratio <= threshold).length;
    return {
      alpha: alarms / first.length,
      beta: misses / second.length,
      mostAlpha: mostRate(alarms, first.length, each),
      mostBeta: mostRate(misses, second.length, each),
    };
  });
}

/** Whether some test errs less than the guarantee says that any can. The curve is symmetric. */
export function isRefuted(certified: Tradeoff, tests: readonly Errors[]): boolean {
  return tests.some(({ mostAlpha, mostBeta }) => mostBeta < certified.at(mostAlpha));
}
