// The built-in statistics of this package. Commands, forms and study files are derived from it.
export { linearRegression, type LinearRegressionOptions } from './linear.js';
export { logisticRegression, type LogisticRegressionOptions } from './logistic.js';
export { quantileRegression, type QuantileRegressionOptions } from './quantile.js';
