import type { SeededRandom } from 'dpboot';
import type { Ends } from '../harness/summary.js';
import { clampedNormalMoments } from '../populations/clamped-normal.js';
import { covarianceOf, meanOf } from '../populations/population.js';
import { percentileInterval } from './non-private.js';

const SIMULATIONS = 1000;

/**
 * NoisyVar (Du et al. 2020) under μ-GDP, for the mean of data in [0, 1]. Each simulated mean is of
 * n clamped normals, and is drawn from the normal law with that mean's exact moments: at the
 * paper's n = 10,000 the two laws' quantiles agree to a thousandth of a standard deviation.
 */
export function noisyVar(x: Float64Array, mu: number, level: number, random: SeededRandom): Ends {
  const n = x.length;
  const noise = (): number => (Math.SQRT2 / (n * mu)) * random.normal();
  const centre = meanOf(x) + noise();
  const variance = Math.max(0, (covarianceOf(x, x) * n) / (n - 1) + noise());
  const model = clampedNormalMoments(centre, Math.sqrt(variance));
  const simulated = Array.from(
    { length: SIMULATIONS },
    () => model.mean + Math.sqrt(model.variance / n) * random.normal() + noise(),
  );
  const { lower, upper } = percentileInterval(simulated, level);
  return { lower: centre - (upper - lower) / 2, upper: centre + (upper - lower) / 2 };
}
