import type { Estimate, Interval } from '@dpboot/deconv';
import { checkObject, invalidArgument } from '@dpboot/numeric';
import { type Direction, leadingPower, toDigits, toPower } from './decimal.js';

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
}

/** The margin of error keeps two digits, so rounding outward widens it by a tenth at most. */
const MARGIN_DIGITS = 2;
/** With no margin to go by, the ends are those of the parameter's range, which a user typed. */
const RANGE_DIGITS = 6;
/** Odds ratios whose ends are further apart than this factor share no decimal place. */
const WIDE_RATIO = 10;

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
  const formatted = formatEstimate(interval, interval, marginWriter(interval, interval));
  const { oddsRatio, side } = interval;
  if (!oddsRatio) return formatted;
  const from = side === 'upper' ? oddsRatio.estimate : oddsRatio.lower;
  const to = side === 'lower' ? oddsRatio.estimate : oddsRatio.upper;
  const write: Write =
    to / from < WIDE_RATIO
      ? marginWriter(oddsRatio, interval)
      : (value, direction) => toDigits(value, MARGIN_DIGITS, direction);
  return { ...formatted, oddsRatio: formatEstimate(oddsRatio, interval, write) };
}

function marginWriter({ estimate, lower, upper }: Estimate, { side, resolved }: Interval): Write {
  const margins = [
    side === 'upper' ? 0 : estimate - lower,
    side === 'lower' ? 0 : upper - estimate,
  ];
  const margin = Math.max(0, ...margins.filter(Number.isFinite));
  if (margin === 0 || resolved === false) {
    return (value, direction) => toDigits(value, RANGE_DIGITS, direction);
  }
  return (value, direction) => toPower(value, leadingPower(margin) - MARGIN_DIGITS + 1, direction);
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
