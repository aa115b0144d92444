/**
 * From a release to its sampling distribution and confidence intervals. Nothing here sees the data.
 *
 * @module @dpboot/deconv
 */
export { DpbootError, type ErrorCode } from '@dpboot/numeric';
export { paperReplicates, type PaperReplicatesOptions } from '@dpboot/mechanisms';
export {
  confidenceDistribution,
  type ConfidenceDistributionOptions,
} from './confidence-distribution.js';
export { deconvolve, type DeconvolveOptions } from './deconvolution/deconvolve.js';
export {
  samplingDistribution,
  type SamplingDistributionOptions,
} from './deconvolution/sampling-distribution.js';
export type { Distribution } from './distribution.js';
export { confidenceIntervals, type Estimate, type Interval } from './intervals.js';
export {
  type IntervalMethod,
  type IntervalOptions,
  type IntervalScope,
  type IntervalSide,
  parseIntervalOptions,
} from './options.js';
export {
  type CumulativeCurve,
  cumulativeCurves,
  type CumulativePoint,
} from './quantiles/cumulative-curves.js';
