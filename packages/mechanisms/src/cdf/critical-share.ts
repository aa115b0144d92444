import { normalCdf, normalQuantile } from '@dpboot/numeric';
import { memoize } from '../planning/memo.js';

/** A noisy share: Binomial(people, probability)/people, plus normal noise. */
export interface ShareLaw {
  readonly people: number;
  readonly probability: number;
  readonly noiseSd: number;
}

/** Up to this variance the binomial is summed. Past it, the allowance for its skew is under 1%. */
const MOST_SUMMED_VARIANCE = 1e5;
/** A normal or a binomial has mass below 1e-18 beyond this many deviations and counts. */
const REACH = { deviations: 9, counts: 30 };
/** Enough to place a share within one person of the largest table. */
const HALVINGS = 50;

/**
 * How many normal deviations a share lies below the law: the z for which the law is at or below
 * that share with chance Φ(−z). It is 0 from the law's median up.
 */
export function shortfall({ people, probability, noiseSd }: ShareLaw): (share: number) => number {
  const mean = people * probability;
  const variance = mean * (1 - probability);
  const noise = noiseSd * people;
  if (variance > MOST_SUMMED_VARIANCE) {
    const spread = Math.sqrt(variance + noise * noise);
    // Solves mean − count = z·spread + (z² + 1)/6 + 1/2: the most that the Cornish–Fisher term can
    // be, and half a count for the steps.
    return (share) => {
      const gap = mean - share * people - 2 / 3;
      return gap > 0 ? (2 * gap) / (spread + Math.sqrt(spread ** 2 + (2 * gap) / 3)) : 0;
    };
  }
  const { first, masses } = binomialMasses(people, probability);
  return (share) => {
    const chance = chanceBelow(masses, share * people - first, noise);
    return chance < 0.5 ? -normalQuantile(chance) : 0;
  };
}

/** The shares that the law falls below, and rises above, with chance at most `tail` each. */
export const criticalShares = memoize(
  ({ tail, ...law }: ShareLaw & { tail: number }): readonly [below: number, above: number] => [
    lowerQuantile(law, tail),
    1 - lowerQuantile({ ...law, probability: 1 - law.probability }, tail),
  ],
);

function lowerQuantile(law: ShareLaw, tail: number): number {
  const [z, score] = [-normalQuantile(tail), shortfall(law)];
  const reach = REACH.deviations * law.noiseSd + 1 / law.people;
  let [rejected, accepted] = [-reach, 1 + reach];
  for (let step = 0; step < HALVINGS; step++) {
    const middle = (rejected + accepted) / 2;
    if (score(middle) > z) rejected = middle;
    else accepted = middle;
  }
  return rejected;
}

function binomialMasses(people: number, p: number): { first: number; masses: Float64Array } {
  const mode = Math.min(people, Math.floor((people + 1) * p));
  const reach = Math.ceil(REACH.deviations * Math.sqrt(people * p * (1 - p))) + REACH.counts;
  const [first, last] = [Math.max(0, mode - reach), Math.min(people, mode + reach)];
  const masses = new Float64Array(last - first + 1);
  const ratio = (count: number): number => ((people - count) * p) / ((count + 1) * (1 - p));
  masses[mode - first] = 1;
  for (let c = mode; c < last; c++) masses[c + 1 - first] = masses[c - first] * ratio(c);
  for (let c = mode; c > first; c--) masses[c - 1 - first] = masses[c - first] / ratio(c - 1);
  const total = masses.reduce((sum, mass) => sum + mass);
  return { first, masses: masses.map((mass) => mass / total) };
}

function chanceBelow(masses: Float64Array, x: number, noise: number): number {
  const reach = REACH.deviations * noise;
  let sum = 0;
  for (let i = 0; i < masses.length && i <= x + reach; i++) {
    sum += i < x - reach ? masses[i] : masses[i] * normalCdf((x - i) / noise);
  }
  return sum;
}

/** The share of people that rounding outward adds to an interval, in noises and sampling errors. */
const ROUNDING = { noise: 0.9, sampling: 0.07 };

/** What rounding both ends outward adds on average, as a share of people. Fitted to simulations. */
export function roundingLoss(noiseSd: number, samplingSd: number): number {
  return ROUNDING.noise * noiseSd + ROUNDING.sampling * samplingSd;
}
