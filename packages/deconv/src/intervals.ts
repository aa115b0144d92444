import {
  parseRelease,
  privacyWarnings,
  type Release,
  type ReleasedParameter,
} from '@dpboot/mechanisms';
import { checkLevel } from '@dpboot/mechanisms/internal';
import {
  checkChoice,
  checkObject,
  checkOpenProbability,
  clamp,
  invalidArgument,
} from '@dpboot/numeric';
import { gatherEvidence, METHODS, type Risk, samplingRadius } from './methods.js';

/**
 * How an interval is built. `'calibrated'` is this project's, and the other two are those of Wang,
 * Cheng and Awan.
 */
export type IntervalMethod = 'calibrated' | 'deconvolution' | 'asymptotic';

/** Which ends are bounded. With `'lower'` the upper end is the top of the parameter's range. */
export type IntervalSide = 'two-sided' | 'lower' | 'upper';

/** Options of {@link confidenceIntervals}. */
export interface IntervalOptions {
  /** The confidence level. Default 0.95. */
  readonly level?: number;
  /** Default `'calibrated'`. */
  readonly method?: IntervalMethod;
  /** Default `'two-sided'`. */
  readonly side?: IntervalSide;
  /** Whether the level holds for all parameters together, by Bonferroni's rule. Default false. */
  readonly simultaneous?: boolean;
  /**
   * For the asymptotic method: the part of 1 − level spent on the estimate, the rest going to its
   * variance. Default nine tenths of it. Choose it before you look at the release.
   */
  readonly omega?: number;
}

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
  /** Whether the level holds for all the release's parameters together. */
  readonly simultaneous: boolean;
  /**
   * False when the noise hides the parameter. The interval is then the whole range, `estimate` is
   * only a placeholder within it, and a warning says what would help.
   */
  readonly resolved: boolean;
  /** Where the width comes from, before clipping. The two add up to 1. `null` if not resolved. */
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

/** The paper's experiments on the mean give ω this share of 1 − level. */
const OMEGA_SHARE = 0.9;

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
  const { omega, ...settings } = parseIntervalOptions(options);
  const checked = parseRelease(release);
  const count = settings.simultaneous ? checked.parameters.length : 1;
  const alpha = (1 - settings.level) / count;
  const risk: Risk = {
    alpha,
    ends: settings.side === 'two-sided' ? 2 : 1,
    omega: omega === undefined ? OMEGA_SHARE * alpha : omega / count,
  };
  const cautions = privacyWarnings(checked);
  if (settings.method === 'deconvolution' && checked.replicates * alpha < 2 - 1e-9) {
    cautions.push(
      `${checked.replicates} replicates are too few to deconvolve at this level. Use the calibrated method.`,
    );
  }

  return checked.parameters.map((parameter): Interval => {
    const { estimate, lower, upper, widthShares } = locate(checked, parameter, settings, risk);
    const [odds, least, most] = [estimate, lower, upper].map(Math.exp);
    return {
      name: parameter.name,
      estimate,
      lower,
      upper,
      ...settings,
      resolved: parameter.values !== null,
      widthShares,
      ...(parameter.scale === 'log-odds' && {
        oddsRatio: { estimate: odds, lower: least, upper: most },
      }),
      warnings: [...parameter.warnings, ...cautions],
    };
  });
}

/** Checks interval options and fills in the defaults, so that a mistake is found before spending. */
export function parseIntervalOptions(
  options: IntervalOptions,
): Required<Omit<IntervalOptions, 'omega'>> & Pick<IntervalOptions, 'omega'> {
  const given = checkObject('options', options, [
    'level',
    'method',
    'side',
    'simultaneous',
    'omega',
  ]);
  const methods = ['calibrated', 'deconvolution', 'asymptotic'] as const;
  const method = checkChoice('method', given.method ?? 'calibrated', methods);
  const side = checkChoice('side', given.side ?? 'two-sided', ['two-sided', 'lower', 'upper']);
  const level = checkLevel(given.level, side !== 'two-sided');
  const simultaneous = checkChoice('simultaneous', given.simultaneous ?? false, [true, false]);
  if (given.omega === undefined) return { level, method, side, simultaneous };
  const omega = checkOpenProbability('omega', given.omega);
  if (method !== 'asymptotic')
    throw invalidArgument('method', `'asymptotic' to take omega`, method);
  if (omega + level >= 1)
    throw invalidArgument('omega', `below 1 − level, for level ${level}`, omega);
  return { level, method, side, simultaneous, omega };
}

function locate(
  release: Release,
  { range, values }: ReleasedParameter,
  { method, side }: Pick<Interval, 'method' | 'side'>,
  risk: Risk,
): Estimate & Pick<Interval, 'widthShares'> {
  const [low, high] = [range[0] ?? -Infinity, range[1] ?? Infinity];
  if (!values) {
    const middle = Number.isFinite(low + high) ? low / 2 + high / 2 : clamp(0, low, high);
    return { estimate: middle, lower: low, upper: high, widthShares: null };
  }
  const evidence = gatherEvidence(release, values);
  const [from, to] = METHODS[method](evidence, risk);
  const sampling = Math.min(1, samplingRadius(evidence, risk) / (to / 2 - from / 2)) || 0;
  const estimate = clamp(values.estimate, low, high);
  // Noise can carry the whole interval out of the range, where clipping alone would leave one point
  // and look like certainty. So the inner end moves in with the estimate, which only adds coverage.
  const shift = estimate - values.estimate;
  return {
    estimate,
    lower: side === 'upper' ? low : clamp(from - values.bias + Math.min(shift, 0), low, high),
    upper: side === 'lower' ? high : clamp(to + values.bias + Math.max(shift, 0), low, high),
    widthShares: { sampling, privacy: 1 - sampling },
  };
}
