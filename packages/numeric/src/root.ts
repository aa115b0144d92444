import { checkFinite, checkNonNegative } from './checks.js';
import { DpbootError } from './error.js';

/** Enough to halve the widest bracket of doubles down to the narrowest, three steps a halving. */
const MAX_STEPS = 6400;

/**
 * A root of `f` between `a` and `b`, where its signs differ, by Chandrupatla's (1997) mix of
 * bisection and inverse quadratic interpolation.
 *
 * The result is within `tolerance` (plus rounding) of a sign change, and always on `a`'s side of
 * it: `f` has the sign there that it has at `a`, or is 0. Pass the safe end first. `a` may be the
 * larger end, and `f` may be infinite or jump.
 *
 * @example
 * ```ts
 * import { findRoot } from '@dpboot/numeric';
 *
 * findRoot((x) => x * x - 2, 0, 2); // √2, from below
 * ```
 */
export function findRoot(f: (x: number) => number, a: number, b: number, tolerance = 0): number {
  checkNonNegative('tolerance', tolerance);
  let [x1, x2] = [checkFinite('a', a), checkFinite('b', b)];
  let [f1, f2] = [evaluate(f, a), evaluate(f, b)];
  if (f1 === 0) return a;
  if (f2 === 0) return b;
  const startsNegative = f1 < 0;
  if (f2 < 0 === startsNegative) {
    throw new DpbootError('INVALID_ARGUMENT', `f must change sign between ${a} and ${b}`);
  }

  let t = 0.5;
  for (let step = 0; step < MAX_STEPS; step++) {
    const x = (1 - t) * x1 + t * x2;
    const fx = evaluate(f, x);
    if (fx === 0) return x;
    let [x3, f3] = [x1, f1];
    if (fx < 0 !== f1 < 0) [x3, f3, x2, f2] = [x2, f2, x1, f1];
    [x1, f1] = [x, fx];

    const resolution = 2 * Number.EPSILON * Math.abs(x1) + tolerance / 2 + Number.MIN_VALUE;
    const margin = resolution / Math.abs(x2 - x1);
    if (margin >= 0.5) return f1 < 0 === startsNegative ? x1 : x2;

    const xi = (x1 - x2) / (x3 - x2);
    const phi = (f1 - f2) / (f3 - f2);
    const isSmooth = phi * phi < xi && (1 - phi) ** 2 < 1 - xi;
    t = isSmooth
      ? ((f1 / (f2 - f1)) * f3) / (f2 - f3) +
        (((((x3 - x1) / (x2 - x1)) * f1) / (f3 - f1)) * f2) / (f3 - f2)
      : 0.5;
    t = Number.isFinite(t) ? Math.min(1 - margin, Math.max(margin, t)) : 0.5;
  }
  throw new DpbootError('NO_CONVERGENCE', `found no root between ${a} and ${b}`);
}

function evaluate(f: (x: number) => number, x: number): number {
  const value = f(x);
  if (Number.isNaN(value)) throw new DpbootError('NO_CONVERGENCE', `f is NaN at ${x}`);
  return value;
}
