import { clamp, showValue } from '@dpboot/numeric';
import { assemble } from '../assembly/assemble.js';
import { type BoundedColumn, columnPair, pairNames } from '../definitions/bounded-column.js';
import { describeStatistic } from '../definitions/catalogue.js';
import type { AutoBounds, Bounds } from '../definitions/columns.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import { isClearOfZero } from '../definitions/linearising.js';
import type { CommonOptions } from '../definitions/settings.js';
import type { Statistic } from '../definitions/statistic.js';
import { functionOfMeans } from './function-of-means.js';
import { scaledVariance, SQUARE_WEIGHT, typicalSquare } from './variance.js';

/** Options of {@link correlation}. */
export interface CorrelationOptions<Limits extends AutoBounds = Bounds> extends CommonOptions {
  /** One column. */
  readonly x: BoundedColumn<Limits>;
  /** The other column. */
  readonly y: BoundedColumn<Limits>;
}

/**
 * The vector (u, c·u², w, c·w², u·w).
 *
 * @public Worker threads load it by name.
 */
export function correlationKernel([x, y]: readonly Float64Array[]): Evaluator {
  return {
    kind: 'means',
    add({ rows, weights, length }, sums) {
      for (let i = 0; i < length; i++) {
        const u = x[rows[i]];
        const w = y[rows[i]];
        const weight = weights[i];
        sums[0] += weight * u;
        sums[1] += weight * SQUARE_WEIGHT * u * u;
        sums[2] += weight * w;
        sums[3] += weight * SQUARE_WEIGHT * w * w;
        sums[4] += weight * u * w;
      }
    },
  };
}

/**
 * Pearson's correlation of two clamped columns. A column whose variance cannot be told from zero
 * gives the whole range and a warning.
 *
 * @example
 * ```ts
 * import { correlation } from '@dpboot/mechanisms';
 *
 * correlation({
 *   x: { column: 'education', bounds: [0, 18] },
 *   y: { column: 'wage', bounds: [0, 2500] },
 * });
 * ```
 */
export function correlation(options: CorrelationOptions<AutoBounds>): Statistic {
  return assemble(CORRELATION, options);
}

const CORRELATION = describeStatistic(correlation, {
  name: 'correlation',
  title: 'Correlation',
  summary: 'the correlation of two columns',
  settings: [
    { key: 'x', kind: 'boundedColumn', label: 'One column', help: 'one column' },
    { key: 'y', kind: 'boundedColumn', label: 'The other column', help: 'the other column' },
  ],
  example: {
    x: { column: 'education', bounds: [0, 18] },
    y: { column: 'wage', bounds: [0, 2500] },
  },
  describe: (settings) => `Correlation of ${pairNames(settings, ['x', 'y']).join(' and ')}`,
  define: defineCorrelation,
});

function defineCorrelation(options: Record<string, unknown>): Statistic {
  const { columns, settings } = columnPair(options, ['x', 'y']);
  return functionOfMeans({
    name: 'correlation',
    settings,
    columns,
    parameters: [{ name: `${columns[0].name}, ${columns[1].name}`, range: [-1, 1], effect: true }],
    kernel: portableKernel(import.meta.url, correlationKernel, 5, null),
    diameter: 3,
    // Three entries are within 1 of 0, and two within c/2 of c/2.
    origin: [0, SQUARE_WEIGHT / 2, 0, SQUARE_WEIGHT / 2, 0],
    radius: 2,
    magnitude: SQUARE_WEIGHT,
    steepness: 2 * SQUARE_WEIGHT,
    rowCost: 5,
    linearise({ values: [u, uu, w, ww, uw], noiseSd, n }) {
      const [x, y] = [scaledVariance(u, uu), scaledVariance(w, ww)];
      const flat = [x, y].findIndex(
        ({ value, gradient }) => !isClearOfZero(value, noiseSd * Math.hypot(...gradient), 1, n),
      );
      if (flat >= 0) {
        const warning =
          `The variance of ${showValue(columns[flat].name)} cannot be told from zero, so the ` +
          'interval is the whole range. Tighter bounds, more rows or a larger budget would help.';
        return [{ warning }];
      }
      const scale = 1 / Math.sqrt(x.value * y.value);
      const value = (uw - u * w) * scale;
      const r = clamp(value, -1, 1);
      const [byX, byY] = [-r / (2 * x.value), -r / (2 * y.value)];
      const gradient = [
        byX * x.gradient[0] - w * scale,
        byX * x.gradient[1],
        byY * y.gradient[0] - u * scale,
        byY * y.gradient[1],
        scale,
      ];
      return [{ value, gradient }];
    },
    typical: (guesses) => ({
      means: [...columns.flatMap((spec) => [0, typicalSquare(spec, guesses)]), 0],
      assumption:
        'both columns are spread evenly over their bounds or as guessed, and uncorrelated',
    }),
  });
}
