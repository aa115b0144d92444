/**
 * Linear, logistic and quantile regression, as statistics for the private bootstrap.
 *
 * @module @dpboot/regression
 */
export { DpbootError, type ErrorCode } from '@dpboot/numeric';
export type { CategoricalFeature, Features } from './model/features.js';
export * from './statistics/list.js';
