/**
 * From a release to its sampling distribution and confidence intervals. Nothing here sees the data.
 *
 * @module @dpboot/deconv
 */
export { DpbootError, type ErrorCode } from '@dpboot/numeric';
export { paperReplicates, type PaperReplicatesOptions } from '@dpboot/mechanisms';
export { deconvolve, type DeconvolveOptions } from './deconvolve.js';
export type { Distribution } from './distribution.js';
export {
  parseIntervalOptions,
  confidenceIntervals,
  type Estimate,
  type Interval,
  type IntervalMethod,
  type IntervalOptions,
  type IntervalSide,
} from './intervals.js';
export { samplingDistribution, type SamplingDistributionOptions } from './sampling-distribution.js';
