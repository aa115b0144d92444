import type { Release } from '@dpboot/mechanisms';
import { checkObject } from '@dpboot/numeric';
import { entryOf, rebuildStatistic } from '../built-in.js';
import type { Published } from '../published.js';
import { isStudyRelease } from '../study/release/study-release.js';
import { counted } from './decimal.js';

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
  return (builtIn && entryOf(builtIn.name)?.describe(builtIn.settings)) ?? statistic.name;
}

/** The title of a release of either kind. */
export function describePublished(published: Published): string {
  if (!isStudyRelease(published)) return describeStatistic(published.statistic);
  return published.title ?? `Study of ${counted(published.questions.length, 'question')}`;
}
