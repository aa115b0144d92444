// The built-in statistics of this package. Commands, forms and study files are derived from it.
export { correlation, type CorrelationOptions } from './correlation.js';
export { count } from './count.js';
export { groupMeans, type GroupOptions, meanDifference } from './groups.js';
export { mean, total } from './mean.js';
export { proportion, type ProportionOptions } from './proportion.js';
export { median, quantiles, type QuantilesOptions } from './quantiles.js';
export { ratio, type RatioOptions } from './ratio.js';
export { shares, type SharesOptions } from './shares.js';
export { standardDeviation, variance } from './variance.js';
