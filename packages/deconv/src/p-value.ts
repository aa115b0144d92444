import { clamp, normalCdf, normalQuantile } from '@dpboot/numeric';
import type { Ends, Inference } from './inference.js';
import { boundedEnds, type Request } from './options.js';

/** The complement of the highest level on offer. A smaller p-value is reported as this. */
const LEAST_P = 1e-6;
/**
 * Ends are read at multiples of this many normal deviations, and are nearly straight in between.
 * Fixed rungs let all parameters and releases of one design share their calibrations.
 */
const RUNG = 1 / 16;

/** The least 1 − level at which the interval leaves `nullValue` out. */
export function invertInterval(
  inference: Inference | null,
  [low, high]: Ends,
  nullValue: number,
  { side, familySize }: Request,
): number {
  if (nullValue < low || nullValue > high) return LEAST_P;
  if (!inference) return 1;
  const shares = familySize * boundedEnds(side);
  const leastTail = LEAST_P / shares;
  const below = leastMiss((tail) => inference.ends(tail)[0] - nullValue, leastTail);
  const above = leastMiss((tail) => nullValue - inference.ends(tail)[1], leastTail);
  // Past a half, one end of an interval is the other end at the complement.
  const tail = {
    'two-sided': Math.min(below, above),
    lower: below < 0.5 ? below : 1 - above,
    upper: above < 0.5 ? above : 1 - below,
  }[side];
  return clamp(tail * shares, LEAST_P, 1);
}

/** The least tail, up to a half, at which an end is clear of the null. */
function leastMiss(clearance: (tail: number) => number, leastTail: number): number {
  const at = (rung: number): number => clearance(normalCdf(-rung * RUNG));
  let [inner, outer] = [0, Math.ceil(-normalQuantile(leastTail) / RUNG)];
  if (!(at(inner) > 0)) return 0.5;
  if (at(outer) > 0) return 0;
  while (outer - inner > 1) {
    const middle = (inner + outer) >> 1;
    if (at(middle) > 0) inner = middle;
    else outer = middle;
  }
  const [clear, short] = [at(inner), at(outer)];
  return normalCdf(-(inner + (clear / (clear - short) || 0)) * RUNG);
}

/**
 * Puts a p-value on the side of 1 − level that the interval itself is on. It moves only one that
 * lies between the same two rungs as the level.
 */
export function agreeWithInterval(p: number, level: number, isExcluded: boolean): number {
  // 1 − 0.95 is not 0.05 in binary, and a reader may compare with either.
  const [under, over] = [1 - 1e-9, 1 + 1e-9].map((factor) => factor * (1 - level));
  return isExcluded ? Math.min(p, under) : Math.max(p, over);
}
