import type { Estimate, Interval } from '@dpboot/deconv';
import { checkObject, invalidArgument } from '@dpboot/numeric';
import { type Direction, exactly, leadingPower, toDigits, toPower } from './decimal.js';

/** An estimate and the ends of its interval, as text. An open end is `'-∞'` or `'∞'`. */
export interface FormattedEstimate {
  /** The estimate, or `'unknown'` when the noise hides the parameter. */
  readonly estimate: string;
  /** The lower end, rounded down. */
  readonly lower: string;
  /** The upper end, rounded up. */
  readonly upper: string;
  /** The interval in words, such as `'590.4 to 599.8'` or `'at least 591.1'`. */
  readonly range: string;
}

/** An interval as text, from {@link formatInterval}. */
export interface FormattedInterval extends FormattedEstimate {
  /** For a logistic coefficient, its exponential. */
  readonly oddsRatio?: FormattedEstimate;
  /** The standard error to two digits, unless the noise hides the parameter. */
  readonly standardError?: string;
  /** For a parameter that is tested and resolved, such as `'0.032'` or `'< 0.001'`. */
  readonly pValue?: string;
}

/** The margin of error keeps two digits, so rounding outward widens it by a tenth at most. */
const MARGIN_DIGITS = 2;
/** With no margin to go by, the ends are those of the parameter's range, which a user typed. */
const RANGE_DIGITS = 6;
/** Odds ratios whose ends are further apart than this factor share no decimal place. */
const WIDE_RATIO = 10;
/** Further out, a p-value rests more on the normal approximation than on the data. */
const LEAST_P_VALUE = 0.001;

type Write = (value: number, direction: Direction) => string;

/**
 * Rounds an interval to the precision that it deserves: two digits of its margin of error. The
 * ends are rounded outward, so the text covers whatever the interval covers.
 *
 * @example
 * ```ts
 * import { confidenceIntervals, formatInterval, privateBootstrap, proportion } from 'dpboot';
 *
 * const smoker = Array.from({ length: 5000 }, (_, i) => i % 5 === 0);
 * const release = privateBootstrap({ smoker }, proportion({ column: 'smoker' }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 * });
 * const { estimate, range } = formatInterval(confidenceIntervals(release)[0]);
 * console.log(`${estimate} (${range})`);
 * ```
 */
export function formatInterval(interval: Interval): FormattedInterval {
  const { estimate, lower, upper } = checkObject('interval', interval);
  if ([estimate, lower, upper].some((value) => typeof value !== 'number' || Number.isNaN(value))) {
    throw invalidArgument('interval', 'one of the results of confidenceIntervals', interval);
  }
  const { oddsRatio, side, standardError, pValue, level, resolved } = interval;
  const formatted = {
    ...formatEstimate(interval, interval, marginWriter(interval, interval, interval.nullValue)),
    ...(typeof standardError === 'number' && { standardError: writeError(standardError) }),
    ...(pValue !== undefined && resolved && { pValue: writePValue(pValue, level) }),
  };
  if (!oddsRatio) return formatted;
  const from = side === 'upper' ? oddsRatio.estimate : oddsRatio.lower;
  const to = side === 'lower' ? oddsRatio.estimate : oddsRatio.upper;
  const write: Write =
    to / from < WIDE_RATIO
      ? marginWriter(
          oddsRatio,
          interval,
          interval.nullValue === undefined ? undefined : Math.exp(interval.nullValue),
        )
      : (value, direction) => toDigits(value, MARGIN_DIGITS, direction);
  return { ...formatted, oddsRatio: formatEstimate(oddsRatio, interval, write) };
}

function writeError(error: number): string {
  if (error === 0 || !Number.isFinite(error)) return toDigits(error, MARGIN_DIGITS);
  return toPower(error, leadingPower(error) - MARGIN_DIGITS + 1, 'nearest');
}

/** Rounding never carries it across 1 − level, where it would seem to contradict the interval. */
function writePValue(p: number, level: number): string {
  const alpha = Number((1 - level).toPrecision(12));
  const least = Math.min(LEAST_P_VALUE, alpha);
  if (p < least) return `< ${exactly(least)}`;
  const write = (direction: Direction): string => toPower(p, leadingPower(p) - 1, direction);
  const isBelow = p < 1 - level;
  if (Number(write('nearest')) < alpha === isBelow) return write('nearest');
  return write(isBelow ? 'down' : 'up');
}

function marginWriter(
  { estimate, lower, upper }: Estimate,
  { side, resolved }: Interval,
  tested = NaN,
): Write {
  const margins = [
    side === 'upper' ? 0 : estimate - lower,
    side === 'lower' ? 0 : upper - estimate,
  ];
  // A quantile's interval may run to a far bound, which must not round away its other end.
  const nearEnd = side === 'two-sided' && Math.abs(margins[0] < margins[1] ? lower : upper);
  const most = nearEnd ? 10 * Math.max(nearEnd, Math.min(...margins)) : Infinity;
  const margin = Math.min(most, Math.max(0, ...margins.filter(Number.isFinite)));
  if (margin === 0 || resolved === false) {
    return (value, direction) => toDigits(value, RANGE_DIGITS, direction);
  }
  const coarsest = leadingPower(margin) - MARGIN_DIGITS + 1;
  // An interval that just leaves the tested value out gets the digits that show it.
  const hidesTest = (power: number): boolean =>
    (lower > tested && Number(toPower(lower, power, 'down')) <= tested) ||
    (upper < tested && Number(toPower(upper, power, 'up')) >= tested);
  const power = [coarsest, coarsest - 1].find((each) => !hidesTest(each)) ?? coarsest - 2;
  return (value, direction) => toPower(value, power, direction);
}

function formatEstimate(
  values: Estimate,
  { side, resolved }: Interval,
  write: Write,
): FormattedEstimate {
  const [lower, upper] = [write(values.lower, 'down'), write(values.upper, 'up')];
  const hasLower = side !== 'upper' && lower !== '-∞';
  const hasUpper = side !== 'lower' && upper !== '∞';
  let range = 'any value';
  if (hasLower && hasUpper) range = `${lower} to ${upper}`;
  else if (hasLower) range = `at least ${lower}`;
  else if (hasUpper) range = `at most ${upper}`;
  const estimate = resolved === false ? 'unknown' : write(values.estimate, 'nearest');
  return { estimate, lower, upper, range };
}
