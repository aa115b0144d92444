// What the other dpboot packages share with this one. It is no public API, and may change in any
// release, which is why the packages are versioned together.
export { assemble } from './assembly/assemble.js';
export * from './capping/index.js';
export { basicStatistics } from './catalogue.js';
export * from './cdf/index.js';
export { catalogueOf, type Context, describeStatistic } from './definitions/catalogue.js';
export {
  checkBounds,
  checkDistinct,
  checkLevels,
  checkName,
  rangeOf,
  scaleOf,
  WHERE_COLUMN,
} from './definitions/columns.js';
export { type Evaluator, type Kernel, portableKernel, type Sample } from './definitions/kernel.js';
export { checkLevel } from './definitions/limits.js';
export { isClearOfZero, roundingBias } from './definitions/linearising.js';
export { checkMissingPolicy } from './definitions/missing-policy.js';
export type { Guesses, Outlook, Prospect, Scales } from './definitions/outlook.js';
export {
  type Centre,
  type Linearisation,
  type NoisyVector,
  type PilotRequest,
  type Procedure,
  steer,
  type Steering,
  type Unresolved,
  withoutPilots,
} from './definitions/procedure.js';
export { boundsSetting, COMMON_SETTINGS } from './definitions/settings.js';
export { meanSensitivity, RUN_LENGTH, type Shape } from './definitions/shape.js';
export {
  type Averaging,
  meanPilot,
  type Method,
  type Pilot,
  underPolicy,
} from './definitions/statistic.js';
export * from './people/index.js';
export { DEFAULT_DELTA } from './planning/allocation.js';
export type { Part } from './planning/design.js';
export { planTogether } from './planning/plan.js';
export { radiusRule } from './planning/radius.js';
export {
  estimateVariance,
  MAX_VARIANCE,
  rawVariance,
  rawVarianceError,
  type VarianceModel,
} from './planning/variance-model.js';
export { MAX_RELEASE_BYTES, readGuarantee } from './release/parse-release.js';
export { sampleVariance } from './release/sample-variance.js';
export { verifyTogether } from './release/verify.js';
export { isEffect } from './release/versions.js';
export { evaluateWhole } from './running/evaluation.js';
export { checkBootstrapOptions } from './running/job.js';
export { CompensatedSums } from './running/summation.js';
export {
  checkTogether,
  columnsTogether,
  releaseTogether,
  releaseTogetherAsync,
} from './running/together.js';
export { functionOfMeans, rehearse, type Typical } from './statistics/function-of-means.js';
export { encodeData } from './tables/encode.js';
export { unknownColumn } from './tables/table.js';
