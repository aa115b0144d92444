import {
  checkInteger,
  checkNonNegative,
  checkObject,
  checkOpenProbability,
  checkPositive,
} from '@dpboot/numeric';
import { MAX_REPLICATES } from '../definitions/limits.js';
import { MAX_VARIANCE } from './variance-model.js';

/** Public values for {@link paperReplicates}. */
export interface PaperReplicatesOptions {
  /** The number of rows. */
  readonly n: number;
  /** The budget, as μ-GDP. */
  readonly mu: number;
  /** The confidence level. Default 0.95. */
  readonly level?: number;
  /** A guess at the standard deviation as a share of the range. Default 0.5, its largest value. */
  readonly relativeSd?: number;
}

/** The factor on μ² that full-size resamples cost in the limit. */
export const BOOTSTRAP_PRICE = 2 - 2 / Math.E;

/**
 * The rule of thumb of Wang, Cheng and Awan for the number of full-size replicates: the most whose
 * signal-to-noise ratio is at least 1, and never fewer than 2/(1 − level).
 *
 * @example
 * ```ts
 * import { paperReplicates } from '@dpboot/mechanisms';
 *
 * paperReplicates({ n: 10_000, mu: 0.3 }); // 177
 * ```
 */
export function paperReplicates(options: PaperReplicatesOptions): number {
  const given = checkObject('options', options, ['n', 'mu', 'level', 'relativeSd']);
  const n = checkInteger('n', given.n, 2);
  const mu = checkPositive('mu', given.mu);
  const level = checkOpenProbability('level', given.level ?? 0.95);
  const sd = checkNonNegative('relativeSd', given.relativeSd ?? 0.5);
  const most = ((n - 1) * mu ** 2 * Math.min(sd ** 2, MAX_VARIANCE)) / BOOTSTRAP_PRICE;
  // The small term keeps 2/(1 − 0.9) at 20 despite round-off.
  const least = Math.ceil(2 / (1 - level) - 1e-9);
  return Math.min(MAX_REPLICATES, Math.max(Math.floor(most), least));
}
