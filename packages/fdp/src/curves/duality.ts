import { checkNonNegative, checkObject, checkProbability } from '@dpboot/numeric';
import { knots } from './knots.js';
import { checkList } from './lists.js';
import type { ProfilePoint } from './profile.js';
import { checkTradeoff, type Tradeoff } from './tradeoff.js';
import { fromGuarantees, symmetricHull } from './symmetry.js';

/** A few thousand points, which overstate ε by under a part in 10^4 however often composed. */
const RESOLUTION = { tolerance: 2e-5, limit: 10_000 };

/**
 * The symmetric curve that says the same as being (ε, δ)-DP for each of these points: the
 * greatest of their curves. For samples of a profile δ(ε) it is nowhere above the true curve.
 *
 * @example
 * ```ts
 * import { tradeoffFromProfile } from '@dpboot/fdp';
 *
 * const f = tradeoffFromProfile([
 *   { epsilon: 0.5, delta: 0.01 },
 *   { epsilon: 2, delta: 1e-6 },
 * ]);
 * f.at(0.1); // 0.825
 * ```
 */
export function tradeoffFromProfile(points: readonly ProfilePoint[]): Tradeoff {
  const checked = checkList('points', points).map((point, i) => {
    const { epsilon, delta } = checkObject(`points[${i}]`, point, ['epsilon', 'delta']);
    return {
      epsilon: checkNonNegative(`points[${i}].epsilon`, epsilon),
      delta: checkProbability(`points[${i}].delta`, delta),
    };
  });
  return fromGuarantees(checked);
}

/**
 * A list of (ε, δ) guarantees that holds for both f and its inverse, for storing or drawing a
 * curve. {@link tradeoffFromProfile} turns it back into a curve that is close to f and not above it.
 */
export function profilePoints(f: Tradeoff): ProfilePoint[] {
  const { profile } = symmetricHull(checkTradeoff('f', f));
  return knots(profile, RESOLUTION).map(({ epsilon, delta }) => ({
    epsilon,
    delta: Math.min(1, profile.infinite + delta),
  }));
}
