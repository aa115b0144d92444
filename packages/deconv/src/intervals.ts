import {
  parseRelease,
  privacyWarnings,
  type Release,
  type ReleasedParameter,
} from '@dpboot/mechanisms';
import { isEffect } from '@dpboot/mechanisms/internal';
import { clamp } from '@dpboot/numeric';
import { infer } from './infer.js';
import { type Ends, type Inference, limitsOf } from './inference.js';
import {
  boundedEnds,
  type IntervalMethod,
  type IntervalOptions,
  type IntervalScope,
  type IntervalSide,
  parseIntervalOptions,
  type Request,
  requestOf,
} from './options.js';
import { agreeWithInterval, invertInterval } from './p-value.js';
import { boundWarnings, slipWarnings } from './slips.js';

/** An estimate and the ends of its interval. An open end is infinite, which JSON writes as `null`. */
export interface Estimate {
  /** The estimate, within the parameter's range. */
  readonly estimate: number;
  /** The lower end. */
  readonly lower: number;
  /** The upper end. */
  readonly upper: number;
}

/** A confidence interval that covers both sampling error and privacy noise. */
export interface Interval extends Estimate {
  /** The parameter. */
  readonly name: string;
  /** The confidence level. */
  readonly level: number;
  /** How it was built. */
  readonly method: IntervalMethod;
  /** Which ends are bounded. */
  readonly side: IntervalSide;
  /** Whether the level holds for all the release's parameters, or a larger family, together. */
  readonly simultaneous: boolean;
  /** Whether it covers the population's value or the sample's. */
  readonly scope: IntervalScope;
  /**
   * The estimate's standard deviation, from sampling and noise together. The interval also allows
   * for the error in this, so it can be wider than z of them. `null` if not resolved.
   */
  readonly standardError: number | null;
  /**
   * Below 1 − level exactly when the interval leaves `nullValue` out, so it follows `side` and
   * `simultaneous`. It stops at 1e-6. Only a tested parameter has one: see the option `nullValue`.
   */
  readonly pValue?: number;
  /** What `pValue` tests against. */
  readonly nullValue?: number;
  /**
   * False when the noise hides the parameter. The interval is then the whole range, `estimate` is
   * only a placeholder within it, and a warning says what would help.
   */
  readonly resolved: boolean;
  /**
   * A 90% range for the part of the width that privacy adds. `null` if the release does not tell,
   * because the noise hides the sampling error or the parameter.
   */
  readonly privacyShare: {
    /** The least. */
    readonly lower: number;
    /** The most. */
    readonly upper: number;
  } | null;
  /**
   * A point estimate of where the width comes from, before clipping. The two add up to 1. It can be
   * far off: `privacyShare` says how far. `null` if not resolved.
   */
  readonly widthShares: {
    /** The part that an interval with no privacy would have too, as far as the release shows. */
    readonly sampling: number;
    /** The part that the noise adds. */
    readonly privacy: number;
  } | null;
  /** For a logistic coefficient, its exponential. */
  readonly oddsRatio?: Estimate;
  /** What a reader should know, as sentences. */
  readonly warnings: readonly string[];
}

/** A range for privacy's share that is wider than this says too little to act on. */
const WIDEST_SHARE_RANGE = 0.6;

const UNSURE_BASE =
  "The first group's quantile cannot be told from zero, so a relative change could be anything. " +
  'Compare by difference, or use more people or a larger budget.';

/**
 * An interval for each parameter of a release. It sees only the release, so it is free: at any
 * level, any number of times, on any machine.
 *
 * @example
 * ```ts
 * import { confidenceIntervals } from '@dpboot/deconv';
 * import { privateBootstrap, proportion } from '@dpboot/mechanisms';
 *
 * const smoker = Array.from({ length: 5000 }, (_, i) => i % 5 === 0);
 * const release = privateBootstrap({ smoker }, proportion({ column: 'smoker' }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 * });
 * const [{ lower, upper }] = confidenceIntervals(release, { level: 0.9 });
 * ```
 */
export function confidenceIntervals(release: Release, options: IntervalOptions = {}): Interval[] {
  const { level, method, side, simultaneous, scope, nullValue } = parseIntervalOptions(options);
  const checked = parseRelease(release);
  const request = requestOf(options, checked);
  const cautions = [...privacyWarnings(checked), ...methodWarnings(checked, request)];
  const effects = checked.parameters.map((parameter) => isEffect(checked, parameter));
  const testsAll = nullValue !== undefined && !effects.includes(true);

  return checked.parameters.map((parameter, index): Interval => {
    const inference = infer(checked, parameter, request);
    const limits = limitsOf(parameter);
    const { estimate, lower, upper } = locate(inference, limits, request);
    const [odds, least, most] = [estimate, lower, upper].map(Math.exp);
    const test = (value: number): Pick<Interval, 'pValue' | 'nullValue'> => {
      const p = invertInterval(inference, limits, value, request);
      const pValue = agreeWithInterval(p, level, value < lower || value > upper);
      return { pValue, nullValue: value };
    };
    return {
      name: parameter.name,
      estimate,
      lower,
      upper,
      level,
      method,
      side,
      simultaneous,
      scope,
      standardError: inference && inference.standardError,
      ...((testsAll || effects[index]) && test(nullValue ?? 0)),
      resolved: inference !== null,
      ...sharesOfWidth(inference, request),
      ...(parameter.scale === 'log-odds' && {
        oddsRatio: { estimate: odds, lower: least, upper: most },
      }),
      warnings: [...ownWarnings(checked, parameter, inference, request), ...cautions],
    };
  });
}

function ownWarnings(
  release: Release,
  parameter: ReleasedParameter,
  inference: Inference | null,
  { side, tail }: Request,
): string[] {
  const { warnings, cdf, contrast } = parameter;
  if (!inference) return [...warnings, ...(contrast ? [UNSURE_BASE] : [])];
  if (!cdf) return [...warnings, ...slipWarnings(release, parameter)];
  const [lower, upper] = inference.ends(tail);
  const ends: Ends = [side === 'upper' ? NaN : lower, side === 'lower' ? NaN : upper];
  return [...warnings, ...boundWarnings(parameter, ends, inference.estimate)];
}

function methodWarnings({ replicates }: Release, { method, side, tail }: Request): string[] {
  const isEnough = replicates * tail * boundedEnds(side) >= 2 - 1e-9;
  if (method !== 'deconvolution' || replicates === 0 || isEnough) return [];
  return [
    `${replicates} replicates are too few to deconvolve at this level. Use the calibrated method.`,
  ];
}

function locate(inference: Inference | null, [low, high]: Ends, { side, tail }: Request): Estimate {
  if (!inference) {
    const middle = Number.isFinite(low + high) ? low / 2 + high / 2 : clamp(0, low, high);
    return { estimate: middle, lower: low, upper: high };
  }
  const [from, to] = inference.ends(tail);
  return {
    estimate: inference.estimate,
    lower: side === 'upper' ? low : clamp(from, low, high),
    upper: side === 'lower' ? high : clamp(to, low, high),
  };
}

function sharesOfWidth(
  inference: Inference | null,
  { tail }: Request,
): Pick<Interval, 'privacyShare' | 'widthShares'> {
  if (!inference) return { privacyShare: null, widthShares: null };
  const { estimate, lower, upper } = inference.samplingShare(tail);
  return {
    privacyShare:
      upper - lower > WIDEST_SHARE_RANGE ? null : { lower: 1 - upper, upper: 1 - lower },
    widthShares: { sampling: estimate, privacy: 1 - estimate },
  };
}
