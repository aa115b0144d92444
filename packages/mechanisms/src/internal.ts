// What the other dpboot packages share with this one. It is no public API, and may change in any
// release, which is why the packages are versioned together.
export { DEFAULT_DELTA } from './planning/allocation.js';
export {
  checkBounds,
  checkDistinct,
  checkLevels,
  checkName,
  rangeOf,
  scaleOf,
} from './definitions/columns.js';
export { encodeData } from './tables/encode.js';
export { evaluateWhole } from './running/evaluation.js';
export { functionOfMeans, isClearOfZero, roundingBias } from './statistics/function-of-means.js';
export { checkBootstrapOptions } from './running/job.js';
export { type Evaluator, type Kernel, portableKernel, type Sample } from './definitions/kernel.js';
export { checkLevel } from './definitions/limits.js';
export { MAX_RELEASE_BYTES } from './release/parse-release.js';
export { radiusRule } from './planning/radius.js';
export { sampleVariance } from './release/sample-variance.js';
export type {
  Centre,
  Linearisation,
  Method,
  NoisyVector,
  Pilot,
  Procedure,
  Unresolved,
} from './definitions/statistic.js';
export { CompensatedSums, meanSensitivity, RUN_LENGTH } from './running/summation.js';
export { unknownColumn } from './tables/table.js';
export {
  estimateVariance,
  MAX_VARIANCE,
  rawVariance,
  type VarianceModel,
} from './planning/variance-model.js';
