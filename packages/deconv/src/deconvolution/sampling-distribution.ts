import { type Design, type ParameterValues, parseRelease, type Release } from '@dpboot/mechanisms';
import { checkChoice, checkObject } from '@dpboot/numeric';
import { deconvolvedMasses } from './deconvolve.js';
import { blur, type Distribution, moments, toDistribution } from '../distribution.js';

/** Options of {@link samplingDistribution}. */
export interface SamplingDistributionOptions {
  /** The parameter's name. By default, the first. */
  readonly parameter?: string;
}

/**
 * A parameter's sampling distribution, with the replicates' noise taken out by deconvolution. The
 * `'deconvolution'` interval runs between two of its quantiles. It costs no privacy. To draw a
 * curve above an interval of any method, use {@link confidenceDistribution}.
 *
 * With m < n or a separate centre, its spread is scaled by √(m/n), it is moved to the estimate, and
 * the estimate's own noise is added. It is `null` for a quantile, and for a parameter that the
 * release could not resolve.
 *
 * @example
 * ```ts
 * import { samplingDistribution } from '@dpboot/deconv';
 * import { privateBootstrap, proportion } from '@dpboot/mechanisms';
 *
 * const smoker = Array.from({ length: 5000 }, (_, i) => i % 5 === 0);
 * const release = privateBootstrap({ smoker }, proportion({ column: 'smoker' }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 * });
 * console.log(samplingDistribution(release)?.cdf(0.21));
 * ```
 */
export function samplingDistribution(
  release: Release,
  options: SamplingDistributionOptions = {},
): Distribution | null {
  const checked = parseRelease(release);
  const names = checked.parameters.map(({ name }) => name);
  const { parameter = names[0] } = checkObject('options', options, ['parameter']);
  const { values } = checked.parameters[names.indexOf(checkChoice('parameter', parameter, names))];
  return values && parameterDistribution(checked, values);
}

export function parameterDistribution(
  design: Omit<Design, 'noise' | 'privacy'>,
  values: ParameterValues,
): Distribution {
  const { n, resampleSize, replicates, centre } = design;
  const fit = deconvolvedMasses(values.replicates, values.noiseSd);
  if (resampleSize === n && centre === 'replicates') {
    return toDistribution(values.extraSd > 0 ? blur(fit, values.extraSd) : fit);
  }
  const { mean, sd } = moments(fit);
  const shrink = Math.sqrt(resampleSize / n);
  const resamplingSd = centre === 'replicates' ? sd / Math.sqrt(replicates) : 0;
  const rescaled = {
    start: values.estimate + (fit.start - mean) * shrink,
    step: fit.step * shrink,
    masses: fit.masses,
  };
  return toDistribution(
    blur(rescaled, Math.hypot(values.centreNoiseSd, resamplingSd, values.extraSd)),
  );
}
