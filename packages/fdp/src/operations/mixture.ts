import { DpbootError, invalidArgument } from '@dpboot/numeric';
import { checkList, checkWeights } from '../curves/lists.js';
import type { Profile } from '../curves/profile.js';
import { checkTradeoff, fromHalves, type Tradeoff } from '../curves/tradeoff.js';

/** With more closed forms than this in one curve, sampling it takes many seconds. */
const MAX_COST = 4096;

/**
 * mix(p, f) of Wang, Cheng and Awan: the guarantee of running mechanism i with probability
 * `weights[i]`, even if the choice is revealed. It averages the points at which the curves have
 * the same slope, so it is not their pointwise average.
 *
 * @example
 * ```ts
 * import { gaussianTradeoff, mixtureTradeoff } from '@dpboot/fdp';
 *
 * const curves = [1, 2, 3].map((mu) => gaussianTradeoff(mu));
 * mixtureTradeoff(curves, [1 / 3, 1 / 3, 1 / 3]).at(0.1);
 * ```
 */
export function mixtureTradeoff(
  tradeoffs: readonly Tradeoff[],
  weights: ArrayLike<number>,
): Tradeoff {
  const parts = checkList('tradeoffs', tradeoffs).map((f, i) =>
    checkTradeoff(`tradeoffs[${i}]`, f),
  );
  const shares = checkWeights('weights', weights);
  if (shares.length !== parts.length) {
    throw invalidArgument('weights', `one for each of the ${parts.length} tradeoffs`, shares);
  }
  const cost = parts.reduce((sum, { profile }) => sum + profile.cost, 0);
  if (cost > MAX_COST) {
    const message = `a mixture must have at most ${MAX_COST} curves in all, got ${cost}`;
    throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'tradeoffs' });
  }
  const mix = (curves: Tradeoff[]): Profile => mixProfiles(curves, shares);
  if (parts.every(({ isSymmetric }) => isSymmetric)) return fromHalves(mix(parts));
  return fromHalves(mix(parts), mix(parts.map((f) => f.inverse())));
}

/** Matching slopes is matching ε, so in dual form the mixture is a weighted sum. */
function mixProfiles(curves: readonly Tradeoff[], shares: readonly number[]): Profile {
  const parts = curves.map(({ profile }) => profile).filter((_, i) => shares[i] > 0);
  const weights = shares.filter((share) => share > 0);
  const sum = (term: (part: Profile) => number): number => {
    let total = 0;
    for (let i = 0; i < parts.length; i++) {
      // No term is above 1, so one whose weight vanishes in the sum need not be computed.
      if (total + weights[i] > total) total += weights[i] * term(parts[i]);
    }
    return total;
  };
  return {
    infinite: Math.min(
      1,
      sum((part) => part.infinite),
    ),
    maxLoss: Math.max(...parts.map(({ maxLoss }) => maxLoss)),
    kinks: [...new Set(parts.flatMap(({ kinks }) => kinks))],
    cost: parts.reduce((total, { cost }) => total + cost, 0),
    excess: (epsilon) => sum((part) => part.excess(epsilon)),
    decline: (epsilon) => sum((part) => part.decline(epsilon)),
  };
}
