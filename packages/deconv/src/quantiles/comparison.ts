import type { Contrast } from '@dpboot/mechanisms';
import { findRoot, normalCdf, normalQuantile } from '@dpboot/numeric';
import { type Ends, type Inference, spreadOfEnds } from '../inference.js';
import type { IntervalSide } from '../options.js';
import type { QuantileInference } from './inversion.js';

/** A ratio is reported only if the interval of its base is clear of 0 with this chance of a miss. */
const SIGN_TAIL = 0.001;

/**
 * Compares two groups by the hull of b − a, or b/a − 1, over the pairs of values whose two scores
 * lie in a disc. On smooth data that is the interval of Zou and Donner (2008), whose own formula
 * misses far too often on heaps. It is `null` for a relative change whose base may be 0.
 */
export function comparedInference(
  kind: Contrast['kind'],
  later: QuantileInference,
  first: QuantileInference,
  side: IntervalSide,
): Inference | null {
  const isRelative = kind === 'relative';
  const compare = (b: number, a: number): number => (isRelative ? b / a - 1 : b - a);
  const estimate = compare(later.estimate, first.estimate);
  const [least, most] = first.ends(SIGN_TAIL);
  if (isRelative && ((least <= 0 && 0 <= most) || !Number.isFinite(estimate))) return null;

  const within = (radius: number): Ends => {
    let [lower, upper] = [estimate, estimate];
    for (const a of first.reaches) {
      if (a.score > radius) continue;
      if (isRelative && Math.sign(a.value) !== Math.sign(least)) return [-Infinity, Infinity];
      for (const b of later.reaches) {
        if (a.score ** 2 + b.score ** 2 > radius ** 2) continue;
        lower = Math.min(lower, compare(b.value, a.value));
        upper = Math.max(upper, compare(b.value, a.value));
      }
    }
    return [lower, upper];
  };
  return {
    estimate,
    standardError: spreadOfEnds((tail) => within(-normalQuantile(tail))),
    ends: (tail) => within(radiusFor(tail, side)),
    samplingShare: (tail) => pooledShare([later, first], [1, isRelative ? estimate + 1 : 1], tail),
  };
}

/**
 * The pairs with the true contrast form a rising curve through the truth, and the interval misses
 * when the two scores are further than the radius from it. Smooth data makes the curve straight.
 * Heaps can bend it to a right angle, which is the worst, so the radius is set for that.
 */
function radiusFor(tail: number, side: IntervalSide): number {
  const outside = (r: number): number => normalCdf(-r) + Math.exp((-r * r) / 2) / 4;
  const miss = (r: number): number =>
    side === 'two-sided' ? (outside(r) + normalCdf(-r) ** 2) / 2 : outside(r);
  return miss(0) <= tail ? 0 : findRoot((r) => Math.log(miss(r) / tail), 0, 20);
}

/** The groups' shares of their widths, each counted by its part in the comparison's variance. */
function pooledShare(groups: readonly Inference[], slopes: readonly number[], tail: number) {
  const parts = groups.map((group, i) => {
    const [lower, upper] = group.ends(tail);
    return { width: slopes[i] * (upper - lower), ...group.samplingShare(tail) };
  });
  const whole = Math.hypot(...parts.map(({ width }) => width));
  const [estimate, lower, upper] = (['estimate', 'lower', 'upper'] as const).map((key) =>
    whole > 0 && whole < Infinity
      ? Math.hypot(...parts.map((part) => part.width * part[key])) / whole
      : parts[0][key],
  );
  return { estimate, lower, upper };
}
