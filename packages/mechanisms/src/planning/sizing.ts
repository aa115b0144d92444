import type { PrivacyTarget } from '@dpboot/accountant';
import { checkObject, checkPositive, DpbootError, findRoot } from '@dpboot/numeric';
import { MAX_ROWS } from '../definitions/limits.js';
import { FORECAST_KEYS, type ForecastOptions, type Plan, planRelease } from './plan.js';
import type { Statistic } from '../definitions/statistic.js';

/** Options of {@link requiredRows}. */
export interface RequiredRowsOptions extends ForecastOptions {
  /** The width wanted for the widest parameter: on average if `sd` is given, and else at worst. */
  readonly width: number;
  /** The budget. */
  readonly privacy: PrivacyTarget;
}

/** Options of {@link requiredEpsilon}. */
export interface RequiredEpsilonOptions extends ForecastOptions {
  /** The width wanted for the widest parameter: on average if `sd` is given, and else at worst. */
  readonly width: number;
  /** The number of rows. */
  readonly n: number;
  /** The budget's δ. */
  readonly delta: number;
}

const EPSILON_RANGE = [0.001, 100] as const;
/** Plans change in steps, so a finer answer than 1% would mean nothing. */
const LOG_TOLERANCE = 0.01;

/**
 * The number of rows, to about 1%, at which the default interval has the wanted width.
 *
 * @example
 * ```ts
 * import { proportion, requiredRows } from '@dpboot/mechanisms';
 *
 * const privacy = { epsilon: 1, delta: 1e-6 };
 * console.log(requiredRows(proportion({ column: 'smoker' }), { width: 0.02, privacy }));
 * ```
 */
export function requiredRows(statistic: Statistic, options: RequiredRowsOptions): number {
  checkObject('options', options, ['width', 'privacy', ...FORECAST_KEYS]);
  const { width, ...rest } = options;
  const plan = (n: number): Plan => planRelease(statistic, { ...rest, n });
  const advice = 'Ask for a wider interval, or give tighter bounds';
  return leastSufficient(
    plan,
    Math.round,
    [2, MAX_ROWS],
    10_000,
    width,
    `with ${MAX_ROWS} rows`,
    advice,
  );
}

/**
 * The ε, to about 1%, at which the default interval has the wanted width. It throws if sampling
 * error alone is wider.
 *
 * @example
 * ```ts
 * import { proportion, requiredEpsilon } from '@dpboot/mechanisms';
 *
 * const options = { width: 0.025, n: 10_000, delta: 1e-6 };
 * console.log(requiredEpsilon(proportion({ column: 'smoker' }), options));
 * ```
 */
export function requiredEpsilon(statistic: Statistic, options: RequiredEpsilonOptions): number {
  checkObject('options', options, ['width', 'n', 'delta', ...FORECAST_KEYS]);
  const { width, delta, ...rest } = options;
  const plan = (epsilon: number): Plan =>
    planRelease(statistic, { ...rest, privacy: { epsilon, delta } });
  const round = (epsilon: number): number => +epsilon.toPrecision(3);
  const advice = 'That is nearly all sampling error, so only more rows would help';
  return leastSufficient(
    plan,
    round,
    EPSILON_RANGE,
    1,
    width,
    `at ε = ${EPSILON_RANGE[1]}`,
    advice,
  );
}

/** Steps tenfold from `start` to a bracket, and returns a value whose own plan is narrow enough. */
function leastSufficient(
  plan: (value: number) => Plan,
  round: (value: number) => number,
  [least, most]: readonly [number, number],
  start: number,
  width: number,
  atMost: string,
  advice: string,
): number {
  checkPositive('width', width);
  const widthAt = (value: number): number =>
    Math.max(...plan(value).widths.map(({ expected, worst }) => expected ?? worst));

  let enough = start;
  while (widthAt(enough) > width) {
    if (enough === most) {
      const reached = widthAt(most).toPrecision(3);
      const message = `a width of ${width} is out of reach: ${atMost} it is ${reached}. ${advice}`;
      throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'width' });
    }
    enough = Math.min(most, round(enough * 10));
  }
  let tooLittle = enough;
  while (widthAt(tooLittle) <= width) {
    if (tooLittle === least) return least;
    enough = tooLittle;
    tooLittle = Math.max(least, round(tooLittle / 10));
  }
  const excess = (log: number): number => Math.log(widthAt(round(Math.exp(log))) / width);
  return round(Math.exp(findRoot(excess, Math.log(enough), Math.log(tooLittle), LOG_TOLERANCE)));
}
