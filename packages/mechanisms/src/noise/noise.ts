import { clamp } from '@dpboot/numeric';
import { type NoiseScale, SCALE_LIMIT } from '../planning/noise-scale.js';
import { RoundedNormal } from './exact-normal.js';
import type { RandomStream } from './random.js';

/**
 * Replaces each value by its noisy release.
 *
 * With j the value rounded to the lattice, the output is j + round(σN) = round(j + σN). That is a
 * function of the ideal Gaussian mechanism's output on j, so the accountant's Gaussian covers it
 * exactly, for vectors and groups too. Past 2^53 the addition rounds the exact sum, which is again
 * such a function, and the clamp that keeps j finite never moves two values apart.
 */
export function addNoise(values: Float64Array, scale: NoiseScale, random: RandomStream): void {
  const { lattice, noiseSd } = scale;
  const sampler = new RoundedNormal(random);
  for (let i = 0; i < values.length; i++) {
    const steps = Math.round(clamp(values[i] / lattice, -SCALE_LIMIT, SCALE_LIMIT));
    values[i] = (steps + sampler.draw(noiseSd / lattice)) * lattice;
  }
}
