import { invalidArgument } from '@dpboot/numeric';
import { assemble } from '../assembly/assemble.js';
import { type BoundedColumn, boundedColumn } from '../definitions/bounded-column.js';
import { type Context, describeStatistic } from '../definitions/catalogue.js';
import { type AutoBounds, checkDistinct, type NumberColumnSpec } from '../definitions/columns.js';
import { BOUNDED_COLUMN, type CommonOptions } from '../definitions/settings.js';
import { meanSensitivity } from '../definitions/shape.js';
import type { Method, Statistic } from '../definitions/statistic.js';
import { cumulativeShape } from '../quantiles/cumulative-kernel.js';
import { percentName, quantileOutlook } from '../quantiles/forecast.js';
import { dimensionFor, pilotsOf } from '../quantiles/rounds.js';
import { steerQuantiles } from '../quantiles/steering.js';

/** Options of {@link quantiles}. */
export interface QuantilesOptions extends BoundedColumn<AutoBounds>, CommonOptions {
  /** Which quantiles, each between 0 and 1, such as `[0.25, 0.5, 0.75]`. At most 99. */
  readonly probabilities: readonly number[];
}

const MAX_QUANTILES = 99;
/** Nearer to 0 or 1, no table that can be read has anybody beyond the quantile. */
const LEAST_PROBABILITY = 1e-12;
/** A binary search, in draws of a plain mean. */
const ROW_COST = 15;

/**
 * The median of a column. Its interval covers for any distribution, and loose bounds cost little.
 *
 * @example
 * ```ts
 * import { median } from '@dpboot/mechanisms';
 *
 * median({ column: 'wage', bounds: [0, 100_000], by: 'region', groups: ['south', 'west'] });
 * ```
 */
export function median(options: BoundedColumn<AutoBounds> & CommonOptions): Statistic {
  return assemble(MEDIAN, options);
}

const MEDIAN = describeStatistic(median, {
  name: 'median',
  title: 'Median',
  summary: 'the median of a column',
  settings: BOUNDED_COLUMN,
  example: { column: 'wage', bounds: [0, 2500] },
  describe: ({ column }) => `Median of ${column}`,
  define(options, context) {
    const spec = boundedColumn(options);
    return {
      ...invertedCdf(spec, [0.5], context),
      name: 'median',
      settings: { column: spec.name, bounds: spec.bounds },
      parameters: [{ name: spec.name, range: spec.bounds }],
    };
  },
  toleratesWideBounds: true,
});

/**
 * Quantiles of a column, which share one budget and come out in order. The quantile at p is the
 * least value with a share p of people at or below it, as by R's `quantile(type = 1)`.
 *
 * @example
 * ```ts
 * import { quantiles } from '@dpboot/mechanisms';
 *
 * quantiles({ column: 'wage', bounds: [0, 100_000], probabilities: [0.1, 0.5, 0.9] });
 * ```
 */
export function quantiles(options: QuantilesOptions): Statistic {
  return assemble(QUANTILES, options);
}

const QUANTILES = describeStatistic(quantiles, {
  name: 'quantiles',
  title: 'Quantiles',
  summary: 'quantiles of a column, such as its quartiles or deciles',
  settings: [
    ...BOUNDED_COLUMN,
    {
      key: 'probabilities',
      kind: 'numbers',
      placeholder: 'p,q,r',
      label: 'Probabilities',
      help: 'which quantiles, each between 0 and 1, such as 0.25,0.5,0.75',
    },
  ],
  example: { column: 'wage', bounds: [0, 2500], probabilities: [0.1, 0.25, 0.5, 0.75, 0.9] },
  plot: 'curve',
  describe: ({ column }) => `Quantiles of ${column}`,
  define(options, context) {
    const spec = boundedColumn(options);
    const probabilities = checkProbabilities(options.probabilities);
    const names = checkDistinct('probabilities', probabilities.map(percentName));
    return {
      ...invertedCdf(spec, probabilities, context),
      name: 'quantiles',
      settings: { column: spec.name, bounds: spec.bounds, probabilities },
      parameters: names.map((name) => ({ name, range: spec.bounds })),
    };
  },
  toleratesWideBounds: true,
});

function checkProbabilities(given: unknown): number[] {
  const list: unknown[] = Array.isArray(given) ? Array.from(given) : [];
  const isProbability = (p: unknown): p is number =>
    typeof p === 'number' && Math.min(p, 1 - p) >= LEAST_PROBABILITY;
  if (list.length >= 1 && list.length <= MAX_QUANTILES && list.every(isProbability)) return list;
  const percent = list.find((p): p is number => typeof p === 'number' && p > 1 && p < 100);
  const advice =
    percent === undefined ? undefined : `For ${percent}%, give ${+(percent / 100).toPrecision(12)}`;
  const rule = `a list of 1 to ${MAX_QUANTILES} numbers strictly between 0 and 1`;
  throw invalidArgument('probabilities', rule, given, advice);
}

/**
 * A quantile has no useful sensitivity, but the share of people at or below a point has. So every
 * stage releases such shares, and the interval is read off them (Woodruff 1952).
 */
function invertedCdf(
  spec: NumberColumnSpec,
  probabilities: readonly number[],
  context: Context,
): Pick<Statistic, 'columns' | 'warnings' | 'method'> {
  const dimension = dimensionFor(probabilities.length);
  const shape = cumulativeShape(dimension, context.groups > 1);
  const question = { bounds: spec.bounds, probabilities, dimension, context };
  const method: Method = {
    units: 'original',
    dimension,
    isLinear: true,
    isDirect: true,
    shape,
    rowCost: ROW_COST,
    sensitivity: (rows) => meanSensitivity(shape, rows),
    pilots: (n, mu) => pilotsOf(shape, n, mu, context),
    outlook: ({ sd, spreads }) => quantileOutlook(question, spreads?.[spec.name] ?? sd),
    start: ({ n, mu }) => steerQuantiles(question, pilotsOf(shape, n, mu, context), n),
  };
  return { columns: [{ ...spec, fine: true }], warnings: [], method };
}
