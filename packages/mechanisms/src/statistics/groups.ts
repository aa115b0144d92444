import { checkObject, invalidArgument, showValue } from '@dpboot/numeric';
import { type BoundedColumn, boundedColumn } from '../definitions/bounded-column.js';
import {
  checkDistinct,
  checkLevels,
  checkName,
  type Category,
  scaleOf,
} from '../definitions/columns.js';
import { type FunctionOfMeans, functionOfMeans, isClearOfZero } from './function-of-means.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import type { Centre, Linearisation, Statistic, Unresolved } from '../definitions/statistic.js';

/** Options of {@link groupMeans} and {@link meanDifference}. */
export interface GroupOptions extends BoundedColumn {
  /** The column that says which group a row is in. */
  readonly by: string;
  /** The public list of groups. A row with any other value is in none of them. */
  readonly groups: readonly Category[];
}

/**
 * A row with value u in group g contributes 1 at place 2g and u at place 2g + 1.
 *
 * @public Worker threads load it by name.
 */
export function groupKernel([values, groups]: readonly Float64Array[]): Evaluator {
  return {
    kind: 'means',
    add({ rows, weights, length }, sums) {
      for (let i = 0; i < length; i++) {
        const place = 2 * (groups[rows[i]] | 0);
        if (place < 0) continue;
        sums[place] += weights[i];
        sums[place + 1] += weights[i] * values[rows[i]];
      }
    },
  };
}

function defineGroups(options: GroupOptions, least: number) {
  const checked = checkObject('options', options, ['column', 'bounds', 'by', 'groups']);
  const spec = boundedColumn(checked);
  const by = checkName('by', checked.by);
  checkDistinct('column and by', [spec.name, by]);
  const groups = checkLevels('groups', checked.groups, least);
  const { middle, halfWidth } = scaleOf(spec.bounds);

  const linearise = ({ values, noiseSd, n }: Centre): (Linearisation | Unresolved)[] =>
    groups.map((group, index) => {
      const share = values[2 * index];
      if (!isClearOfZero(share, noiseSd, 1, n)) {
        return {
          warning:
            `Group ${showValue(group)} is empty or too small for this budget, so the interval is ` +
            'the whole range. Check its spelling, merge small groups, or use more rows or a larger budget.',
        };
      }
      const scaledMean = values[2 * index + 1] / share;
      const gradient = new Float64Array(values.length);
      gradient[2 * index] = (-halfWidth * scaledMean) / share;
      gradient[2 * index + 1] = halfWidth / share;
      return { value: middle + halfWidth * scaledMean, gradient };
    });

  const shared: Omit<FunctionOfMeans, 'name' | 'parameters'> = {
    settings: { column: spec.name, bounds: spec.bounds, by, groups },
    columns: [spec, { type: 'category', name: by, levels: groups, unlisted: 'allowed' }],
    kernel: portableKernel(import.meta.url, groupKernel, 2 * groups.length, null),
    // Within a group u moves by at most 2. Between groups, two orthogonal vectors of norm at most
    // √2 are at most 2 apart. So the number of groups does not matter.
    diameter: 2,
    magnitude: 1,
    steepness: 1,
    rowCost: 4,
    linearise,
    typical: {
      means: groups.flatMap(() => [1 / groups.length, 0]),
      assumption: 'the groups are equal in size, hold all rows, and have means in mid-range',
      sdFactor: Math.sqrt(groups.length),
    },
  };
  return { shared, groups, bounds: spec.bounds };
}

/**
 * The mean of a column in each of a public list of groups. Group sizes stay private. An empty or
 * tiny group gets the whole range and a warning.
 *
 * @example
 * ```ts
 * import { groupMeans } from '@dpboot/mechanisms';
 *
 * groupMeans({ column: 'wage', bounds: [0, 2500], by: 'region', groups: ['south', 'west'] });
 * ```
 */
export function groupMeans(options: GroupOptions): Statistic {
  const { shared, groups, bounds } = defineGroups(options, 1);
  const parameters = groups.map((name) => ({ name, range: bounds }));
  return functionOfMeans({ ...shared, name: 'groupMeans', parameters });
}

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
export function meanDifference(options: GroupOptions): Statistic {
  const { shared, groups, bounds } = defineGroups(options, 2);
  if (groups.length !== 2) throw invalidArgument('groups', 'a list of exactly 2 values', groups);
  const width = bounds[1] - bounds[0];
  return functionOfMeans({
    ...shared,
    name: 'meanDifference',
    parameters: [{ name: groups.join(' - '), range: [-width, width] }],
    linearise(centre) {
      const [first, second] = shared.linearise(centre);
      if ('warning' in first) return [first];
      if ('warning' in second) return [second];
      const gradient = Array.from(first.gradient, (slope, j) => slope - second.gradient[j]);
      return [{ value: first.value - second.value, gradient }];
    },
    typical: { ...shared.typical, sdFactor: 2 },
  });
}
