import { checkInteger, checkProbability, clamp, DpbootError } from '@dpboot/numeric';
import { checkList } from '../curves/lists.js';
import { lossMoments } from './moments.js';
import { inclusionRate } from '../operations/multiplicity.js';
import { gaussianTradeoff } from '../curves/shift-families.js';
import { checkTradeoff, type Tradeoff } from '../curves/tradeoff.js';

/** A band round a Gaussian curve that holds the curve of a composition. */
export interface BerryEsseenBand {
  /** The μ of the Gaussian curve. */
  readonly mu: number;
  /** The band's half-width. From 1/2 up the band says nothing. */
  readonly gamma: number;
  /** G_μ(α + γ) − γ, or 0 where the theorem is silent. */
  lower(alpha: number): number;
  /** G_μ(α − γ) + γ, or 1 − α where that is less or the theorem is silent. */
  upper(alpha: number): number;
}

/** Shevtsova's (2010) constant for sums of terms that are not identically distributed. */
const BERRY_ESSEEN = 0.56;
/** The closed forms in the distinct curves together. Their moments take a few seconds. */
const MAX_COST = 500;

/**
 * The Berry–Esseen band for the composition of symmetric curves, each run `times` times (Dong,
 * Roth and Su 2022). It shows how near Gaussian a composition is; the accountant is far tighter.
 *
 * @example
 * ```ts
 * import { berryEsseenBand, laplaceTradeoff } from '@dpboot/fdp';
 *
 * const band = berryEsseenBand([laplaceTradeoff(0.01)], 10_000);
 * [band.lower(0.1), band.upper(0.1)];
 * ```
 */
export function berryEsseenBand(tradeoffs: readonly Tradeoff[], times = 1): BerryEsseenBand {
  checkInteger('times', times, 1);
  const counts = new Map<Tradeoff, number>();
  checkList('tradeoffs', tradeoffs).forEach((f, i) => {
    const name = `tradeoffs[${i}]`;
    if (!checkTradeoff(name, f).isSymmetric || f.delta(Infinity) > 0) {
      const message = `${name} must be symmetric with f(0) = 1, or the theorem does not apply`;
      throw new DpbootError('INVALID_ARGUMENT', message, { argument: name });
    }
    counts.set(f, times + (counts.get(f) ?? 0));
  });
  const cost = [...counts.keys()].reduce((sum, { profile }) => sum + profile.cost, 0);
  if (cost > MAX_COST) {
    const message = `tradeoffs must hold at most ${MAX_COST} distinct curves and parts of mixtures, got ${cost}`;
    throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'tradeoffs' });
  }

  let [mean, variance, third] = [0, 0, 0];
  for (const [f, count] of counts) {
    const { kl, kappa2, centredKappa3 } = lossMoments(f);
    mean += count * kl;
    variance += count * (kappa2 - kl * kl);
    third += count * centredKappa3;
  }
  // A loss with no variance in doubles is either no loss at all or beyond the theorem's reach.
  const mu = variance > 0 ? (2 * mean) / Math.sqrt(variance) : 0;
  const certain = mean < 1 ? 0 : Infinity;
  const gamma = variance ** 1.5 > 0 ? (BERRY_ESSEEN * third) / variance ** 1.5 : certain;
  const limit = gaussianTradeoff(mu);
  const applies = (alpha: number): boolean =>
    checkProbability('alpha', alpha) >= gamma && alpha + gamma <= 1;
  return {
    mu,
    gamma,
    lower: (alpha) => (applies(alpha) ? Math.max(0, limit.at(alpha + gamma) - gamma) : 0),
    upper: (alpha) => clamp(applies(alpha) ? limit.at(alpha - gamma) + gamma : 1, 0, 1 - alpha),
  };
}

/**
 * The price of bootstrapping in the limit (Wang, Cheng and Awan): as B grows, B bootstrap
 * estimates that are each (μ/√B)-GDP tend to (factor·μ)-GDP. The factor is
 * √((2 − 1/n)·(1 − (1 − 1/n)ⁿ)), and without `n` its limit √(2 − 2/e) ≈ 1.1244. It is no
 * guarantee: at any real B the loss is greater.
 */
export function bootstrapLimitFactor(n?: number): number {
  if (n === undefined) return Math.sqrt(2 - 2 / Math.E);
  return Math.sqrt((2 - 1 / checkInteger('n', n, 1)) * inclusionRate(n, n));
}
