import { assemble } from '../assembly/assemble.js';
import { describeStatistic } from '../definitions/catalogue.js';
import { type Category, checkLevels, checkName, type ColumnSpec } from '../definitions/columns.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import type { CommonOptions } from '../definitions/settings.js';
import type { Statistic } from '../definitions/statistic.js';
import { functionOfMeans } from './function-of-means.js';

/** Options of {@link proportion}. */
export interface ProportionOptions extends CommonOptions {
  /** A column of 0 and 1 or of booleans, or with `value` any categorical column. */
  readonly column: string;
  /** Count the people who have this value. */
  readonly value?: Category;
}

/**
 * With `isLevel`, the mean of "this person has the first level".
 *
 * @public Worker threads load it by name.
 */
export function indicatorKernel([values]: readonly Float64Array[], isLevel: boolean): Evaluator {
  return { kind: 'column', values: isLevel ? values.map((code) => +(code === 0)) : values };
}

/**
 * The share of people for whom a column is true, or has a given value.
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
  return assemble(PROPORTION, options);
}

const PROPORTION = describeStatistic(proportion, {
  name: 'proportion',
  title: 'Proportion',
  summary: 'the share of rows that are true, or that have a value',
  settings: [
    { key: 'column', kind: 'column', holds: 'any', label: 'Column', help: 'the column' },
    {
      key: 'value',
      kind: 'level',
      of: 'column',
      label: 'Value',
      help: 'count this value (default: the column is yes/no, true/false or 1/0)',
      optional: true,
    },
  ],
  example: { column: 'region', value: 'south' },
  describe: ({ column, value, person }) =>
    `Proportion of ${person ? 'people' : 'rows'} where ${column} is ${value ?? 'true'}`,
  define({ column, value }) {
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
      kernel: portableKernel(import.meta.url, indicatorKernel, 1, levels !== undefined),
      // A person contributes 0 or 1.
      diameter: 1,
      origin: [0.5],
      radius: 0.5,
      magnitude: 1,
      steepness: 0,
      rowCost: 1,
      linearise: ({ values }) => [{ value: values[0], gradient: [1] }],
      typical: ({ shares }) => {
        const p = shares?.[name]?.[0];
        return { means: [p ?? 0.5], sd: p && Math.sqrt(p * (1 - p)) };
      },
    });
  },
});
