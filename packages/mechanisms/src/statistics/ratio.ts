import { showValue } from '@dpboot/numeric';
import { assemble } from '../assembly/assemble.js';
import { type BoundedColumn, columnPair, pairNames } from '../definitions/bounded-column.js';
import { describeStatistic } from '../definitions/catalogue.js';
import { type AutoBounds, type Bounds, rangeOf, scaleOf } from '../definitions/columns.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import { isClearOfZero } from '../definitions/linearising.js';
import type { CommonOptions } from '../definitions/settings.js';
import type { ParameterSpec, Statistic } from '../definitions/statistic.js';
import { functionOfMeans } from './function-of-means.js';

/** Options of {@link ratio}. */
export interface RatioOptions<Limits extends AutoBounds = Bounds> extends CommonOptions {
  /** The column whose mean is divided. */
  readonly numerator: BoundedColumn<Limits>;
  /** The column whose mean divides. */
  readonly denominator: BoundedColumn<Limits>;
}

/** @public Worker threads load it by name. */
export function ratioKernel([top, bottom]: readonly Float64Array[]): Evaluator {
  return {
    kind: 'means',
    add({ rows, weights, length }, sums) {
      let topSum = 0;
      let bottomSum = 0;
      for (let i = 0; i < length; i++) {
        topSum += weights[i] * top[rows[i]];
        bottomSum += weights[i] * bottom[rows[i]];
      }
      sums[0] += topSum;
      sums[1] += bottomSum;
    },
  };
}

/**
 * One column's mean over another's, such as revenue per visit. A denominator that cannot be told
 * from zero gives the whole range and a warning.
 *
 * @example
 * ```ts
 * import { ratio } from '@dpboot/mechanisms';
 *
 * ratio({
 *   numerator: { column: 'revenue', bounds: [0, 500] },
 *   denominator: { column: 'visits', bounds: [1, 30] },
 * });
 * ```
 */
export function ratio(options: RatioOptions<AutoBounds>): Statistic {
  return assemble(RATIO, options);
}

const RATIO = describeStatistic(ratio, {
  name: 'ratio',
  title: 'Ratio',
  summary: "one column's mean over another's",
  settings: [
    { key: 'numerator', kind: 'boundedColumn', label: 'Numerator', help: 'the column to divide' },
    {
      key: 'denominator',
      kind: 'boundedColumn',
      label: 'Denominator',
      help: 'the column to divide by',
    },
  ],
  example: {
    numerator: { column: 'wage', bounds: [0, 2500] },
    denominator: { column: 'education', bounds: [0, 18] },
  },
  describe: (settings) =>
    `Ratio of mean ${pairNames(settings, ['numerator', 'denominator']).join(' to mean ')}`,
  define: defineRatio,
});

function defineRatio(options: Record<string, unknown>): Statistic {
  const { columns, settings } = columnPair(options, ['numerator', 'denominator']);
  const [top, bottom] = columns.map(({ bounds }) => scaleOf(bounds));
  const [low, high] = columns[1].bounds;
  const hasBothSigns = low < 0 && high > 0;
  const warning =
    `The mean of ${showValue(columns[1].name)} cannot be told from zero, so the interval is the ` +
    'whole range. Tighter bounds, more rows or a larger budget would help.';

  return functionOfMeans({
    name: 'ratio',
    settings,
    columns,
    parameters: [
      {
        name: `${columns[0].name} / ${columns[1].name}`,
        range: quotientRange(columns[0].bounds, columns[1].bounds),
      },
    ],
    kernel: portableKernel(import.meta.url, ratioKernel, 2, null),
    // The diagonal of the square [−1, 1]².
    diameter: 2 * Math.SQRT2,
    radius: Math.SQRT2,
    magnitude: 1,
    steepness: 1,
    rowCost: 3,
    linearise({ values, noiseSd, n }) {
      const divisor = bottom.middle + bottom.halfWidth * values[1];
      // Values of both signs can cancel, so sampling alone can carry their mean across zero.
      const spread = Math.hypot(noiseSd, hasBothSigns ? 1 / Math.sqrt(n) : 0);
      const size =
        (hasBothSigns ? Math.abs(divisor) : divisor * Math.sign(bottom.middle)) / bottom.halfWidth;
      if (!isClearOfZero(size, spread, 2, n)) return [{ warning }];
      const value = (top.middle + top.halfWidth * values[0]) / divisor;
      return [
        { value, gradient: [top.halfWidth / divisor, -value * (bottom.halfWidth / divisor)] },
      ];
    },
    typical: {
      means: [0, hasBothSigns ? Math.sign(bottom.middle || 1) / 2 : 0],
      assumption: 'both means are in mid-range, and the denominator is well away from zero',
    },
  });
}

function quotientRange(top: Bounds, [low, high]: Bounds): ParameterSpec['range'] {
  if (low < 0 && high > 0) return [null, null];
  // A zero end is approached from inside the bounds, which its sign records.
  const corners = [low, high === 0 ? -0 : high].flatMap((divisor) =>
    top.map((dividend) => (dividend === 0 ? 0 : dividend / divisor)),
  );
  return rangeOf(Math.min(...corners), Math.max(...corners));
}
