/**
 * Linear, logistic and quantile regression, as statistics for the private bootstrap.
 *
 * @module @dpboot/regression
 */
export { DpbootError, type ErrorCode } from '@dpboot/numeric';
export type { CategoricalFeature, Features } from './features.js';
export { linearRegression, type LinearRegressionOptions } from './linear.js';
export { logisticRegression, type LogisticRegressionOptions } from './logistic.js';
export { quantileRegression, type QuantileRegressionOptions } from './quantile.js';
