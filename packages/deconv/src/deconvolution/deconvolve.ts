import { checkObject, checkPositive, DpbootError, invalidArgument } from '@dpboot/numeric';
import { binObservations } from './binning.js';
import { type Distribution, type GridMasses, toDistribution } from '../distribution.js';
import { evaluateModel } from './likelihood.js';
import { penalisedFit } from './penalised-fit.js';
import { naturalSplineBasis } from './spline-basis.js';

/** Options of {@link deconvolve}. */
export interface DeconvolveOptions {
  /** The standard deviation of the normal noise on each observation. */
  readonly noiseSd: number;
}

// As in the experiments of Wang, Cheng and Awan.
const GRID_POINTS = 1000;
const SPLINE_DEGREES = 5;
const GRID_REACH = 3;

/** Heavy ties would leave the grid with no width. In noise deviations. */
const LEAST_IQR = 1e-3;
/** In noise deviations. Past this, unit noise is lost in the round-off of the grid. */
const MAX_RANGE = 1e14;

let basis: Float64Array[] | undefined;

/**
 * Estimates the distribution of X from observations of X plus normal noise, by the g-modelling of
 * Efron (2016). It throws `NO_CONVERGENCE` rather than return a fit that has not converged.
 *
 * @example
 * ```ts
 * import { deconvolve } from '@dpboot/deconv';
 *
 * const observations = [9.1, 12.3, 10.2, 7.7, 10.9, 8.4, 11.6, 9.8, 13.0, 10.4];
 * console.log(deconvolve(observations, { noiseSd: 1 }).quantile(0.5));
 * ```
 */
export function deconvolve(
  observations: ArrayLike<number>,
  options: DeconvolveOptions,
): Distribution {
  const noiseSd = checkPositive('noiseSd', checkObject('options', options, ['noiseSd']).noiseSd);
  if (!(observations?.length >= 2) || !Array.from(observations).every(Number.isFinite)) {
    throw invalidArgument('observations', 'at least two finite numbers', observations);
  }
  return toDistribution(deconvolvedMasses(observations, noiseSd));
}

export function deconvolvedMasses(observations: ArrayLike<number>, noiseSd: number): GridMasses {
  const sorted = Float64Array.from(observations).sort();
  // A whole number of noise deviations, so that the shift leaves the bins' rounded range in place.
  const median = sorted[sorted.length >> 1];
  const origin = median - (median % noiseSd);
  const standard = sorted.map((value) => (value - origin) / noiseSd);
  if (!(standard[standard.length - 1] - standard[0] <= MAX_RANGE)) {
    const message = `the observations span more than ${MAX_RANGE} noise deviations, so there is no noise to remove`;
    throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'noiseSd' });
  }

  const [first, third] = [sampleQuantile(standard, 0.25), sampleQuantile(standard, 0.75)];
  const reach = GRID_REACH * Math.max(third - first, LEAST_IQR);
  const step = (third - first + 2 * reach) / (GRID_POINTS - 1);
  const grid = new Float64Array(GRID_POINTS).map((_, j) => first - reach + j * step);
  const bins = binObservations(standard, grid);
  const columns = (basis ??= naturalSplineBasis(GRID_POINTS, SPLINE_DEGREES)
    .transpose()
    .to2DArray()
    .map((column) => Float64Array.from(column)));
  const { masses } = penalisedFit((alpha) => evaluateModel(columns, bins, alpha), SPLINE_DEGREES);
  return { start: origin + grid[0] * noiseSd, step: step * noiseSd, masses };
}

/** R's default, type 7. */
function sampleQuantile(sorted: Float64Array, p: number): number {
  const position = (sorted.length - 1) * p;
  const index = Math.floor(position);
  return sorted[index] + (position - index) * (sorted[index + 1] - sorted[index]);
}
