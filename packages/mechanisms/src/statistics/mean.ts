import { assemble } from '../assembly/assemble.js';
import { type BoundedColumn, boundedColumn } from '../definitions/bounded-column.js';
import { describeStatistic } from '../definitions/catalogue.js';
import { type AutoBounds, scaleOf } from '../definitions/columns.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import { BOUNDED_COLUMN, type CommonOptions } from '../definitions/settings.js';
import type { Statistic } from '../definitions/statistic.js';
import { functionOfMeans } from './function-of-means.js';

/** @public Worker threads load it by name. */
export function columnKernel([values]: readonly Float64Array[]): Evaluator {
  return { kind: 'column', values };
}

/** The mean of a column, under the name of a statistic that is built on it. */
export function defineMean(name: string, options: Record<string, unknown>): Statistic {
  const spec = boundedColumn(options);
  const { middle, halfWidth } = scaleOf(spec.bounds);
  return functionOfMeans({
    name,
    settings: { column: spec.name, bounds: spec.bounds },
    columns: [spec],
    parameters: [{ name: spec.name, range: spec.bounds }],
    kernel: portableKernel(import.meta.url, columnKernel, 1, null),
    // A scaled value lies in [−1, 1].
    diameter: 2,
    radius: 1,
    magnitude: 1,
    steepness: 1,
    // A relative grid moves x by at most ρ|x|, and |x| ≤ ±x + 2·(the bounds' reach past 0 the other way).
    meanRounding({ values, grids }) {
      const relative = grids?.[0]?.relative ?? Infinity;
      if (relative === Infinity) return Infinity;
      const [value, [low, high]] = [middle + halfWidth * values[0], spec.bounds];
      const size = Math.min(value + 2 * Math.max(-low, 0), 2 * Math.max(high, 0) - value);
      return (relative * Math.abs(size)) / (1 - relative) / halfWidth;
    },
    rowCost: 1,
    linearise: ({ values }) => [{ value: middle + halfWidth * values[0], gradient: [halfWidth] }],
    typical: ({ spreads }) => ({ means: [0], sd: spreads?.[spec.name] }),
  });
}

/**
 * The mean of a column, clamped to its bounds.
 *
 * @example
 * ```ts
 * import { mean } from '@dpboot/mechanisms';
 *
 * const everybody = mean({ column: 'wage', bounds: [0, 2500] });
 * const graduates = mean({ column: 'wage', bounds: [0, 'auto'], where: 'education >= 16' });
 * ```
 */
export function mean(options: BoundedColumn<AutoBounds> & CommonOptions): Statistic {
  return assemble(MEAN, options);
}

const MEAN = describeStatistic(mean, {
  name: 'mean',
  title: 'Mean',
  summary: 'the mean of a column',
  settings: BOUNDED_COLUMN,
  example: { column: 'wage', bounds: [0, 2500] },
  describe: ({ column }) => `Mean of ${column}`,
  define: (options) => defineMean('mean', options),
  toleratesWideBounds: true,
});

/**
 * The sum of a column, clamped to its bounds. With `weight` it is the weighted total of a survey.
 * Without, its sampling error is that of another sample of the same size.
 *
 * @example
 * ```ts
 * import { total } from '@dpboot/mechanisms';
 *
 * total({ column: 'spend', bounds: [0, 500], weight: { column: 'w', max: 5000 } });
 * ```
 */
export function total(options: BoundedColumn<AutoBounds> & CommonOptions): Statistic {
  return assemble(TOTAL, options);
}

const TOTAL = describeStatistic(total, {
  name: 'total',
  title: 'Total',
  summary: 'the sum of a column, with any survey weights',
  settings: BOUNDED_COLUMN,
  example: { column: 'wage', bounds: [0, 2500] },
  describe: ({ column }) => `Total of ${column}`,
  define: (options) => defineMean('total', options),
  isSum: true,
  toleratesWideBounds: true,
});
