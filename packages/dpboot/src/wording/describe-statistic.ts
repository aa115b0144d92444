import type { Release, Statistic } from '@dpboot/mechanisms';
import { checkObject } from '@dpboot/numeric';
import { type BuiltInName, rebuildStatistic } from '../built-in.js';
import type { Published } from '../published.js';
import { isStudyRelease } from '../study/release/study-release.js';
import { counted, listed } from './decimal.js';

type Title = (columns: readonly string[], statistic: Statistic) => string;

const regression =
  (kind: string): Title =>
  (columns, { settings }) => {
    const outcome = settings.outcome as string;
    const features = columns.filter((name) => name !== outcome);
    const name = settings.penalty ? `Penalised ${kind.toLowerCase()}` : kind;
    const quantile = typeof settings.tau === 'number' ? ` (τ = ${settings.tau})` : '';
    return `${name} regression${quantile} of ${outcome} on ${listed(features) || 'a constant'}`;
  };

const TITLES: Record<BuiltInName, Title> = {
  mean: ([column]) => `Mean of ${column}`,
  proportion: ([column], { settings: { value = 'true' } }) =>
    `Proportion of rows where ${column} is ${value as string}`,
  groupMeans: ([column, by]) => `Mean of ${column} by ${by}`,
  meanDifference: ([column, by]) => `Difference in mean ${column} by ${by}`,
  ratio: ([top, bottom]) => `Ratio of mean ${top} to mean ${bottom}`,
  variance: ([column]) => `Variance of ${column}`,
  correlation: ([x, y]) => `Correlation of ${x} and ${y}`,
  linearRegression: regression('Linear'),
  logisticRegression: regression('Logistic'),
  quantileRegression: regression('Quantile'),
};

/**
 * A title for a statistic, or for the `statistic` of a release. A user's own keeps its name.
 *
 * @example
 * ```ts
 * import { describeStatistic, mean } from 'dpboot';
 *
 * console.log(describeStatistic(mean({ column: 'wage', bounds: [0, 2500] }))); // Mean of wage
 * ```
 */
export function describeStatistic(statistic: Release['statistic']): string {
  checkObject('statistic', statistic);
  const builtIn = rebuildStatistic(statistic);
  if (!builtIn) return statistic.name;
  return TITLES[builtIn.name](
    builtIn.columns.map(({ name }) => name),
    builtIn,
  );
}

/** The title of a release of either kind. */
export function describePublished(published: Published): string {
  if (!isStudyRelease(published)) return describeStatistic(published.statistic);
  return published.title ?? `Study of ${counted(published.questions.length, 'question')}`;
}
