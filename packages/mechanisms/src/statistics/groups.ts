import { assemble } from '../assembly/assemble.js';
import type { BoundedColumn } from '../definitions/bounded-column.js';
import { describeStatistic } from '../definitions/catalogue.js';
import type { AutoBounds, Bounds, Category } from '../definitions/columns.js';
import { BOUNDED_COLUMN, BY, type CommonOptions, GROUPS } from '../definitions/settings.js';
import type { Statistic } from '../definitions/statistic.js';
import { defineMean } from './mean.js';

/** Options of {@link groupMeans} and {@link meanDifference}. */
export interface GroupOptions<Limits extends AutoBounds = Bounds>
  extends BoundedColumn<Limits>, CommonOptions {
  /** The column that says which group a person is in. */
  readonly by: string;
  /** The public list of groups. A person with any other value is in none of them. */
  readonly groups: readonly Category[];
}

const WAGE = { column: 'wage', bounds: [0, 2500] };

/**
 * {@link mean} with `by` and `groups`. Group sizes stay private. An empty or tiny group gets the
 * whole range and a warning.
 *
 * @example
 * ```ts
 * import { groupMeans } from '@dpboot/mechanisms';
 *
 * groupMeans({ column: 'wage', bounds: [0, 2500], by: 'region', groups: ['south', 'west'] });
 * ```
 */
export function groupMeans(options: GroupOptions<AutoBounds>): Statistic {
  return assemble(GROUP_MEANS, options);
}

const GROUP_MEANS = describeStatistic(groupMeans, {
  name: 'groupMeans',
  title: 'Group means',
  summary: 'the mean of a column in each group',
  settings: [...BOUNDED_COLUMN, BY, GROUPS],
  example: { ...WAGE, by: 'region', groups: ['northeast', 'midwest', 'south', 'west'] },
  describe: ({ column }) => `Mean of ${column}`,
  define: (options) => defineMean('groupMeans', options),
  toleratesWideBounds: true,
});

/**
 * The first group's mean less the second's, as in an A/B test.
 *
 * @example
 * ```ts
 * import { meanDifference } from '@dpboot/mechanisms';
 *
 * meanDifference({ column: 'bought', bounds: [0, 1], by: 'arm', groups: ['new', 'old'] });
 * ```
 */
export function meanDifference(options: GroupOptions<AutoBounds>): Statistic {
  return assemble(MEAN_DIFFERENCE, options);
}

const MEAN_DIFFERENCE = describeStatistic(meanDifference, {
  name: 'meanDifference',
  title: 'Difference of means',
  summary: "the difference between two groups' means, as in an A/B test",
  settings: [
    ...BOUNDED_COLUMN,
    BY,
    { ...GROUPS, help: "the two groups; the result is the first one's mean less the second's" },
  ],
  example: { ...WAGE, by: 'smsa', groups: ['yes', 'no'] },
  describe: ({ column }) => `Difference in mean ${column}`,
  define: (options) => defineMean('meanDifference', options),
  isDifference: true,
  toleratesWideBounds: true,
});
