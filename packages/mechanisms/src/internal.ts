// What the other dpboot packages share with this one. It is no public API, and may change in any
// release, which is why the packages are versioned together.
export { DEFAULT_DELTA } from './allocation.js';
export { checkBounds, checkDistinct, checkLevels, checkName, rangeOf, scaleOf } from './columns.js';
export { encodeData } from './encode.js';
export { evaluateWhole } from './evaluation.js';
export { functionOfMeans, isClearOfZero, roundingBias } from './function-of-means.js';
export { checkBootstrapOptions } from './job.js';
export { type Evaluator, type Kernel, portableKernel, type Sample } from './kernel.js';
export { checkLevel } from './limits.js';
export { MAX_RELEASE_BYTES } from './parse-release.js';
export { radiusRule } from './radius.js';
export { sampleVariance } from './sample-variance.js';
export type {
  Centre,
  Linearisation,
  Method,
  NoisyVector,
  Pilot,
  Procedure,
  Unresolved,
} from './statistic.js';
export { CompensatedSums, meanSensitivity, RUN_LENGTH } from './summation.js';
export { unknownColumn } from './table.js';
export {
  estimateVariance,
  MAX_VARIANCE,
  rawVariance,
  type VarianceModel,
} from './variance-model.js';
