import { checkObject, clamp, invalidArgument, showValue } from '@dpboot/numeric';
import { type BoundedColumn, boundedColumn, columnPair } from '../definitions/bounded-column.js';
import { scaleOf } from '../definitions/columns.js';
import { functionOfMeans, isClearOfZero } from './function-of-means.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import type { Statistic } from '../definitions/statistic.js';

/** Options of {@link correlation}. */
export interface CorrelationOptions {
  /** One column. */
  readonly x: BoundedColumn;
  /** The other column. */
  readonly y: BoundedColumn;
}

/**
 * The weight c on squares, which cuts their noise for free.
 *
 * Let x = (1, u) have D entries in [−1, 1], and let a row contribute the products x_i·x_j for
 * i < j and c·u_i². The squared distance between two rows' vectors is
 * (‖x‖⁴ + ‖x'‖⁴)/2 − (x·x')² + (c² − 1/2)·Σ(u_i² − u'_i²)². Without the middle term it is convex
 * in the squares, so it is largest when each is 0 or 1. There it is at most D² if c² ≤ D/2 + 1.
 * So the diameter is D.
 */
const SQUARE_WEIGHT = Math.SQRT2;

/** Above this, a variance overflows. */
const MAX_VARIANCE_BOUND = 1e150;

/** The mean of u² when u is uniform on [−1, 1]. */
const UNIFORM_SQUARE = SQUARE_WEIGHT / 3;

/**
 * The vector (u, c·u²).
 *
 * @public Worker threads load it by name.
 */
export function varianceKernel([values]: readonly Float64Array[]): Evaluator {
  return {
    kind: 'means',
    add({ rows, weights, length }, sums) {
      let first = 0;
      let second = 0;
      for (let i = 0; i < length; i++) {
        const u = values[rows[i]];
        first += weights[i] * u;
        second += weights[i] * u * u;
      }
      sums[0] += first;
      sums[1] += SQUARE_WEIGHT * second;
    },
  };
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

/** The variance of a scaled column from its two means, and its gradient in them. */
function scaledVariance(first: number, weightedSecond: number) {
  return {
    value: weightedSecond / SQUARE_WEIGHT - first * first,
    gradient: [-2 * first, 1 / SQUARE_WEIGHT],
  };
}

/**
 * The variance of a column, clamped to public bounds.
 *
 * @example
 * ```ts
 * import { variance } from '@dpboot/mechanisms';
 *
 * variance({ column: 'wage', bounds: [0, 2500] });
 * ```
 */
export function variance(options: BoundedColumn): Statistic {
  const spec = boundedColumn(checkObject('options', options, ['column', 'bounds']));
  const { halfWidth } = scaleOf(spec.bounds);
  if (halfWidth > MAX_VARIANCE_BOUND || halfWidth < MAX_VARIANCE_BOUND ** -0.5) {
    const rule = 'of a width whose square double precision can hold';
    throw invalidArgument('bounds', rule, spec.bounds, 'Rescale the column');
  }
  return functionOfMeans({
    name: 'variance',
    settings: { column: spec.name, bounds: spec.bounds },
    columns: [spec],
    parameters: [{ name: spec.name, range: [0, halfWidth ** 2] }],
    kernel: portableKernel(import.meta.url, varianceKernel, 2, null),
    diameter: 2,
    magnitude: SQUARE_WEIGHT,
    steepness: 2 * SQUARE_WEIGHT,
    rowCost: 3,
    linearise({ values, noiseSd, n }) {
      const { value, gradient } = scaledVariance(values[0], values[1]);
      const unit = (halfWidth ** 2 * n) / (n - 1);
      // The squared noise in the first mean has mean σ² and standard deviation √2·σ².
      const squaredNoise = noiseSd ** 2;
      return [
        {
          value: unit * (value + squaredNoise),
          gradient: gradient.map((slope) => unit * slope),
          extraSd: unit * Math.SQRT2 * squaredNoise,
        },
      ];
    },
    typical: { means: [0, UNIFORM_SQUARE], assumption: 'the mean is in mid-range' },
  });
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
export function correlation(options: CorrelationOptions): Statistic {
  const { columns, settings } = columnPair(options, ['x', 'y']);
  return functionOfMeans({
    name: 'correlation',
    settings,
    columns,
    parameters: [{ name: `${columns[0].name}, ${columns[1].name}`, range: [-1, 1] }],
    kernel: portableKernel(import.meta.url, correlationKernel, 5, null),
    diameter: 3,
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
    typical: {
      means: [0, UNIFORM_SQUARE, 0, UNIFORM_SQUARE, 0],
      assumption: 'both columns are spread evenly over their bounds, and uncorrelated',
    },
  });
}
