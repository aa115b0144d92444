/**
 * Linear, logistic and quantile regression, as statistics for the private bootstrap.
 *
 * @module @dpboot/regression
 */
export { DpbootError, type ErrorCode } from '@dpboot/numeric';
export type { CategoricalFeature, Features } from './model/features.js';
export { linearRegression, type LinearRegressionOptions } from './statistics/linear.js';
export { logisticRegression, type LogisticRegressionOptions } from './statistics/logistic.js';
export { quantileRegression, type QuantileRegressionOptions } from './statistics/quantile.js';
