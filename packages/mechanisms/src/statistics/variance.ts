import { invalidArgument } from '@dpboot/numeric';
import { assemble } from '../assembly/assemble.js';
import { type BoundedColumn, boundedColumn } from '../definitions/bounded-column.js';
import { describeStatistic } from '../definitions/catalogue.js';
import { type AutoBounds, type NumberColumnSpec, scaleOf } from '../definitions/columns.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import type { Guesses } from '../definitions/outlook.js';
import type { Centre, Linearisation } from '../definitions/procedure.js';
import { BOUNDED_COLUMN, type CommonOptions } from '../definitions/settings.js';
import type { Statistic } from '../definitions/statistic.js';
import { functionOfMeans } from './function-of-means.js';

/**
 * The weight c on squares, which cuts their noise for free.
 *
 * Let x = (1, u) have D entries in [−1, 1], and let a row contribute the products x_i·x_j for
 * i < j and c·u_i². The squared distance between two rows' vectors is
 * (‖x‖⁴ + ‖x'‖⁴)/2 − (x·x')² + (c² − 1/2)·Σ(u_i² − u'_i²)². Without the middle term it is convex
 * in the squares, so it is largest when each is 0 or 1. There it is at most D² if c² ≤ D/2 + 1.
 * So the diameter is D.
 */
export const SQUARE_WEIGHT = Math.SQRT2;

/** Above this, a variance overflows. */
const MAX_VARIANCE_BOUND = 1e150;

/** The mean of c·u² for a column in mid-range: with this deviation, or else spread evenly. */
export function typicalSquare({ name, bounds }: NumberColumnSpec, { spreads }: Guesses): number {
  const sd = spreads?.[name];
  return (
    SQUARE_WEIGHT * (sd === undefined ? 1 / 3 : Math.min(1, sd / scaleOf(bounds).halfWidth) ** 2)
  );
}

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

/** The variance of a scaled column from its two means, and its gradient in them. */
export function scaledVariance(first: number, weightedSecond: number) {
  return {
    value: weightedSecond / SQUARE_WEIGHT - first * first,
    gradient: [-2 * first, 1 / SQUARE_WEIGHT],
  };
}

function defineSpread(options: Record<string, unknown>, isRoot: boolean): Statistic {
  const spec = boundedColumn(options);
  const { halfWidth } = scaleOf(spec.bounds);
  if (halfWidth > MAX_VARIANCE_BOUND || halfWidth < MAX_VARIANCE_BOUND ** -0.5) {
    const rule = 'of a width whose square double precision can hold';
    throw invalidArgument('bounds', rule, spec.bounds, 'Rescale the column');
  }
  return functionOfMeans({
    name: isRoot ? 'standardDeviation' : 'variance',
    settings: { column: spec.name, bounds: spec.bounds },
    columns: [spec],
    parameters: [{ name: spec.name, range: [0, isRoot ? halfWidth : halfWidth ** 2] }],
    kernel: portableKernel(import.meta.url, varianceKernel, 2, null),
    diameter: 2,
    // u is within 1 of 0, and c·u² within c/2 of c/2.
    origin: [0, SQUARE_WEIGHT / 2],
    radius: Math.hypot(1, SQUARE_WEIGHT / 2),
    magnitude: SQUARE_WEIGHT,
    steepness: 2 * SQUARE_WEIGHT,
    rowCost: 3,
    linearise(centre) {
      const squared = readVariance(centre, halfWidth);
      return [isRoot ? rootOf(squared, centre) : squared];
    },
    typical(guesses) {
      const spread = guesses.sd === undefined ? guesses.spreads?.[spec.name] : undefined;
      const assumed = [
        'the mean is in mid-range',
        isRoot && 'the spread is even or as guessed',
        spread && "the tails are a normal law's",
      ];
      return {
        means: [0, typicalSquare(spec, guesses)],
        sd: spread && (isRoot ? spread * Math.SQRT1_2 : Math.SQRT2 * spread ** 2),
        assumption: assumed.filter(Boolean).join(', and '),
      };
    },
  });
}

function readVariance({ values, noiseSd, n }: Centre, halfWidth: number): Linearisation {
  const { value, gradient } = scaledVariance(values[0], values[1]);
  const unit = (halfWidth ** 2 * n) / (n - 1);
  // The squared noise in the first mean has mean σ² and standard deviation √2·σ².
  const squaredNoise = noiseSd ** 2;
  return {
    value: unit * (value + squaredNoise),
    gradient: gradient.map((slope) => unit * slope),
    extraSd: unit * Math.SQRT2 * squaredNoise,
  };
}

/**
 * √v − √V = (v − V)/(√v + √V), so the slope is a chord's. It is taken down to a V one standard
 * error e below v, where the root is steeper. |√v − √V| ≤ √|v − V| always, so it need not pass 1/√e.
 */
function rootOf({ value, gradient, extraSd = 0 }: Linearisation, centre: Centre): Linearisation {
  const slopes = Array.from(gradient);
  const spread = centre.spread?.(slopes) ?? centre.noiseSd * Math.hypot(...slopes);
  const error = Math.hypot(spread, extraSd);
  const [root, lower] = [value, value - error].map((v) => Math.sqrt(Math.max(v, 0)));
  const chord = 1 / Math.max(root + lower, Math.sqrt(error));
  return { value: root, gradient: slopes.map((slope) => chord * slope), extraSd: chord * extraSd };
}

/**
 * The variance of a column, clamped to its bounds.
 *
 * @example
 * ```ts
 * import { variance } from '@dpboot/mechanisms';
 *
 * variance({ column: 'wage', bounds: [0, 2500] });
 * ```
 */
export function variance(options: BoundedColumn<AutoBounds> & CommonOptions): Statistic {
  return assemble(VARIANCE, options);
}

const VARIANCE = describeStatistic(variance, {
  name: 'variance',
  title: 'Variance',
  summary: 'the variance of a column',
  settings: BOUNDED_COLUMN,
  example: { column: 'wage', bounds: [0, 2500] },
  describe: ({ column }) => `Variance of ${column}`,
  define: (options) => defineSpread(options, false),
});

/**
 * The standard deviation of a column, clamped to its bounds.
 *
 * @example
 * ```ts
 * import { standardDeviation } from '@dpboot/mechanisms';
 *
 * standardDeviation({ column: 'wage', bounds: [0, 2500] });
 * ```
 */
export function standardDeviation(options: BoundedColumn<AutoBounds> & CommonOptions): Statistic {
  return assemble(STANDARD_DEVIATION, options);
}

const STANDARD_DEVIATION = describeStatistic(standardDeviation, {
  name: 'standardDeviation',
  title: 'Standard deviation',
  summary: 'the standard deviation of a column',
  settings: BOUNDED_COLUMN,
  example: { column: 'wage', bounds: [0, 2500] },
  describe: ({ column }) => `Standard deviation of ${column}`,
  define: (options) => defineSpread(options, true),
});
