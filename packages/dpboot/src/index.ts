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
export { catalogue } from './built-in.js';
export { describeGuarantee } from './wording/describe-guarantee.js';
export { describeStatistic } from './wording/describe-statistic.js';
export { equivalentCode } from './recipes/equivalent-code.js';
export { equivalentCommand } from './recipes/equivalent-command.js';
export {
  formatInterval,
  type FormattedEstimate,
  type FormattedInterval,
} from './wording/format-interval.js';
export type { RecipeOptions } from './recipes/recipe.js';
export * from './report/index.js';
export * from './study/index.js';
