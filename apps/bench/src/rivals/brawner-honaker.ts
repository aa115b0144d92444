import { chiSquareQuantile, normalQuantile } from '@dpboot/numeric';
import { average, type Ends } from '../harness/summary.js';

/** The conservative interval of Brawner and Honaker (2018), from noisy full-size replicates. */
export function brawnerHonaker(
  replicates: readonly number[],
  noiseSd: number,
  level: number,
): Ends {
  const { mean, sd } = average(replicates);
  const df = replicates.length - 1;
  const noiseShare = chiSquareQuantile(1 - level, df) / df - 1 / replicates.length;
  const variance = Math.max(0, sd ** 2 - noiseShare * noiseSd ** 2);
  const radius = normalQuantile((1 + level) / 2) * Math.sqrt(variance);
  return { lower: mean - radius, upper: mean + radius };
}
