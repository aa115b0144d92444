/**
 * Confidence intervals under differential privacy: the whole library under one import.
 *
 * @module dpboot
 */
export * from '@dpboot/accountant';
export * from '@dpboot/data';
export * from '@dpboot/deconv';
export * from '@dpboot/fdp';
export * from '@dpboot/mechanisms';
export * from '@dpboot/regression';
export { describeGuarantee } from './describe-guarantee.js';
export { describeStatistic } from './describe-statistic.js';
export { equivalentCode } from './equivalent-code.js';
export { equivalentCommand } from './equivalent-command.js';
export {
  formatInterval,
  type FormattedEstimate,
  type FormattedInterval,
} from './format-interval.js';
export type { RecipeOptions } from './recipe.js';
export { htmlReport } from './report/html-report.js';
