import { checkProbability } from './checks.js';
import { erfc, erfcinv, erfcx } from './special-functions.js';

/** The standard normal density. */
export function normalPdf(x: number): number {
  return Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);
}

/**
 * The standard normal distribution function Φ. The lower tail keeps its relative accuracy down
 * to underflow, so write an upper tail as `normalCdf(-x)`.
 */
export function normalCdf(x: number): number {
  return 0.5 * erfc(-x * Math.SQRT1_2);
}

/** log Φ(x), accurate also where Φ(x) underflows. */
export function normalLogCdf(x: number): number {
  if (x > 0) return Math.log1p(-normalCdf(-x));
  return Math.log(0.5 * erfcx(-x * Math.SQRT1_2)) - 0.5 * x * x;
}

/** Mills' ratio Φ(−x)/φ(x), for differences of tails that would cancel or underflow. */
export function millsRatio(x: number): number {
  return Math.sqrt(Math.PI / 2) * erfcx(x * Math.SQRT1_2);
}

/** The inverse of {@link normalCdf}: −∞ at 0 and ∞ at 1. */
export function normalQuantile(p: number): number {
  checkProbability('p', p);
  return p < 0.5 ? -Math.SQRT2 * erfcinv(2 * p) : Math.SQRT2 * erfcinv(2 * (1 - p));
}
