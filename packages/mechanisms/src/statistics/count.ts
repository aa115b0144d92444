import { DpbootError } from '@dpboot/numeric';
import { assemble } from '../assembly/assemble.js';
import { describeStatistic } from '../definitions/catalogue.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import type { CommonOptions } from '../definitions/settings.js';
import type { Statistic } from '../definitions/statistic.js';
import { functionOfMeans } from './function-of-means.js';

/**
 * A count is the sum of 1, for which the weights alone are enough.
 *
 * @public Worker threads load it by name.
 */
export function emptyKernel(): Evaluator {
  return { kind: 'means', add() {} };
}

/**
 * How many people pass a filter, or are in each group. With `weight`, how many they stand for.
 * Without, its sampling error is that of another sample of the same size.
 *
 * @example
 * ```ts
 * import { count } from '@dpboot/mechanisms';
 *
 * count({ where: 'region == "south" and education >= 12' });
 * ```
 */
export function count(options: CommonOptions): Statistic {
  return assemble(COUNT, options);
}

const COUNT = describeStatistic(count, {
  name: 'count',
  title: 'Count',
  summary: 'how many pass a filter or are in each group, with any survey weights',
  settings: [],
  example: { where: 'education >= 16' },
  describe: ({ weight }) => (weight ? 'Weighted count' : 'Count'),
  define(_, { isPartial }) {
    if (!isPartial) {
      const message =
        'a count needs where, by or weight. The number of people is public, and every release states it';
      throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'where' });
    }
    return functionOfMeans({
      name: 'count',
      settings: {},
      columns: [],
      parameters: [{ name: 'count', range: [0, 1] }],
      kernel: portableKernel(import.meta.url, emptyKernel, 0, null),
      ...{ diameter: 0, radius: 0, magnitude: 0, steepness: 0, rowCost: 0 },
      linearise: () => [{ value: 1, gradient: [] }],
      typical: ({ sd }) => ({ means: [], sds: sd === undefined ? [0] : undefined }),
    });
  },
  isSum: true,
});
