import { DpbootError } from '@dpboot/numeric';

/** The scale of one Gaussian mechanism, in the units of the vector that it releases. */
export interface NoiseScale {
  /** The ℓ2 sensitivity, with every rounding error counted. */
  readonly sensitivity: number;
  /** The standard deviation of the noise on each coordinate. */
  readonly noiseSd: number;
  /** The power of two that every noisy value is a multiple of. */
  readonly lattice: number;
}

/** Rounding to the lattice adds about a millionth to the sensitivity. */
const LATTICE_BITS = 20;
const MAX_SIGMA = 2 ** 46;
/** Far enough inside the doubles that no product or quotient of scales overflows or underflows. */
export const SCALE_LIMIT = 1e290;

/** The lattice and the noise that make a vector of this ℓ2 sensitivity `mu`-GDP. */
export function noiseScale(exactSensitivity: number, dimension: number, mu: number): NoiseScale {
  const wanted = exactSensitivity / mu;
  const finest = Math.min(exactSensitivity / Math.sqrt(dimension), wanted) / 2 ** LATTICE_BITS;
  // For a tiny μ the lattice coarsens, so that the noise stays a safe integer.
  const lattice = 2 ** Math.floor(Math.log2(Math.max(finest, (4 * wanted) / MAX_SIGMA)));
  // Rounding moves each coordinate of each neighbour by at most half a step.
  const sensitivity = (exactSensitivity + lattice * Math.sqrt(dimension)) * (1 + 2 ** -48);
  const sigma = Math.ceil(sensitivity / mu / lattice) + 1;
  if (!(sigma <= MAX_SIGMA && lattice >= 1 / SCALE_LIMIT && sigma * lattice <= SCALE_LIMIT)) {
    throw new DpbootError(
      'LIMIT_EXCEEDED',
      `noise for a sensitivity of ${exactSensitivity} at μ = ${mu} is beyond double precision. ` +
        'Rescale the statistic, or give a less extreme budget',
      { argument: 'privacy' },
    );
  }
  return { sensitivity, noiseSd: sigma * lattice, lattice };
}
