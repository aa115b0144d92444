import { checkObject } from '@dpboot/numeric';
import { type BoundedColumn, boundedColumn } from '../definitions/bounded-column.js';
import {
  type Category,
  checkLevels,
  checkName,
  type ColumnSpec,
  scaleOf,
} from '../definitions/columns.js';
import { functionOfMeans } from './function-of-means.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import type { Statistic } from '../definitions/statistic.js';

/** Options of {@link proportion}. */
export interface ProportionOptions {
  /** A column of 0 and 1 or of booleans, or with `value` any categorical column. */
  readonly column: string;
  /** Count the rows that have this value. */
  readonly value?: Category;
}

/**
 * With `isLevel`, the mean of "this row has the first level".
 *
 * @public Worker threads load it by name.
 */
export function columnKernel([values]: readonly Float64Array[], isLevel: boolean): Evaluator {
  return { kind: 'column', values: isLevel ? values.map((code) => +(code === 0)) : values };
}

/**
 * The mean of a column, clamped to public bounds.
 *
 * @example
 * ```ts
 * import { mean } from '@dpboot/mechanisms';
 *
 * const statistic = mean({ column: 'wage', bounds: [0, 2500] });
 * ```
 */
export function mean(options: BoundedColumn): Statistic {
  const spec = boundedColumn(checkObject('options', options, ['column', 'bounds']));
  const { middle, halfWidth } = scaleOf(spec.bounds);
  return functionOfMeans({
    name: 'mean',
    settings: { column: spec.name, bounds: spec.bounds },
    columns: [spec],
    parameters: [{ name: spec.name, range: spec.bounds }],
    kernel: portableKernel(import.meta.url, columnKernel, 1, false),
    // A scaled value lies in [−1, 1].
    diameter: 2,
    magnitude: 1,
    steepness: 1,
    rowCost: 1,
    linearise: ({ values }) => [{ value: middle + halfWidth * values[0], gradient: [halfWidth] }],
    typical: { means: [0] },
  });
}

/**
 * The share of rows that are true, or that have a given value.
 *
 * @example
 * ```ts
 * import { proportion } from '@dpboot/mechanisms';
 *
 * const partTime = proportion({ column: 'parttime' });
 * const inTheSouth = proportion({ column: 'region', value: 'south' });
 * ```
 */
export function proportion(options: ProportionOptions): Statistic {
  const { column, value } = checkObject('options', options, ['column', 'value']);
  const name = checkName('column', column);
  const levels = value === undefined ? undefined : checkLevels('value', [value], 1);
  const spec: ColumnSpec = levels
    ? { type: 'category', name, levels, unlisted: 'allowed' }
    : { type: 'binary', name };
  return functionOfMeans({
    name: 'proportion',
    settings: { column: name, ...(levels && { value: levels[0] }) },
    columns: [spec],
    parameters: [{ name: levels ? `${name}=${levels[0]}` : name, range: [0, 1] }],
    kernel: portableKernel(import.meta.url, columnKernel, 1, levels !== undefined),
    // A row contributes 0 or 1.
    diameter: 1,
    magnitude: 1,
    steepness: 0,
    rowCost: 1,
    linearise: ({ values }) => [{ value: values[0], gradient: [1] }],
    typical: { means: [0.5] },
  });
}
