import type { Release } from '@dpboot/mechanisms';
import { checkLevel } from '@dpboot/mechanisms/internal';
import {
  checkChoice,
  checkFinite,
  checkInteger,
  checkObject,
  checkOpenProbability,
  invalidArgument,
} from '@dpboot/numeric';

/**
 * How an interval is built. `'calibrated'` is this project's, and the other two are those of Wang,
 * Cheng and Awan. Quantiles have one method of their own, whichever is named.
 */
export type IntervalMethod = 'calibrated' | 'deconvolution' | 'asymptotic';

/** Which ends are bounded. With `'lower'` the upper end is the top of the parameter's range. */
export type IntervalSide = 'two-sided' | 'lower' | 'upper';

/**
 * What is covered: the value in the population that the people were drawn from, or the value in
 * these very people, which leaves sampling error out.
 */
export type IntervalScope = 'population' | 'sample';

/** Options of {@link confidenceIntervals}. */
export interface IntervalOptions {
  /** The confidence level. Default 0.95. */
  readonly level?: number;
  /** Default `'calibrated'`. */
  readonly method?: IntervalMethod;
  /** Default `'two-sided'`. */
  readonly side?: IntervalSide;
  /** Default `'population'`. Give `'sample'` when the data is the whole population. */
  readonly scope?: IntervalScope;
  /** Whether the level holds for all parameters together, by Bonferroni's rule. Default false. */
  readonly simultaneous?: boolean;
  /**
   * With `simultaneous`: how many intervals the level holds for, when some are of other releases.
   * By default, this release's number of parameters.
   */
  readonly familySize?: number;
  /**
   * What p-values test against. Default 0. Differences, comparisons, correlations and coefficients
   * are tested. In a release that has none of those, giving it tests every parameter.
   */
  readonly nullValue?: number;
  /**
   * For the asymptotic method: the part of 1 − level spent on the estimate, the rest going to its
   * variance. Default nine tenths of it. Choose it before you look at the release.
   */
  readonly omega?: number;
}

export const INTERVAL_KEYS = [
  'level',
  'method',
  'side',
  'scope',
  'simultaneous',
  'familySize',
  'nullValue',
  'omega',
];

const METHODS = ['calibrated', 'deconvolution', 'asymptotic'] as const;
/** The paper's experiments on the mean give ω this share of 1 − level. */
const OMEGA_SHARE = 0.9;
const MAX_FAMILY = 1e6;

/** Checks interval options and fills in the defaults, so that a mistake is found before spending. */
export function parseIntervalOptions(
  options: IntervalOptions,
): IntervalOptions & Required<Omit<IntervalOptions, 'familySize' | 'nullValue' | 'omega'>> {
  const given = checkObject('options', options, INTERVAL_KEYS);
  const method = checkChoice('method', given.method ?? 'calibrated', METHODS);
  const side = checkChoice('side', given.side ?? 'two-sided', ['two-sided', 'lower', 'upper']);
  const level = checkLevel(given.level, side !== 'two-sided');
  const scope = checkChoice('scope', given.scope ?? 'population', ['population', 'sample']);
  const simultaneous = checkChoice('simultaneous', given.simultaneous ?? false, [true, false]);
  const { familySize, nullValue, omega } = given;
  if (familySize !== undefined && !simultaneous) {
    throw invalidArgument('simultaneous', 'true to take familySize', simultaneous);
  }
  return {
    level,
    method,
    side,
    simultaneous,
    scope,
    ...(familySize !== undefined && {
      familySize: checkInteger('familySize', familySize, 1, MAX_FAMILY),
    }),
    ...(nullValue !== undefined && { nullValue: checkFinite('nullValue', nullValue) + 0 }),
    ...(omega !== undefined && { omega: checkOmega(omega, method, level) }),
  };
}

function checkOmega(given: unknown, method: IntervalMethod, level: number): number {
  const omega = checkOpenProbability('omega', given);
  if (method !== 'asymptotic') {
    throw invalidArgument('method', `'asymptotic' to take omega`, method);
  }
  if (omega + level >= 1) {
    throw invalidArgument('omega', `below 1 − level, for level ${level}`, omega);
  }
  return omega;
}

/** Checked options, as they apply to each interval of one release. */
export interface Request {
  readonly method: IntervalMethod;
  readonly side: IntervalSide;
  readonly scope: IntervalScope;
  /** How many intervals share 1 − level. */
  readonly familySize: number;
  /** The chance of a miss that each bounded end may take. */
  readonly tail: number;
  /** The share of that which the asymptotic method spends on the estimate. */
  readonly omegaShare: number;
}

export function requestOf(options: IntervalOptions, { parameters }: Release): Request {
  const { level, method, side, scope, simultaneous, omega, ...rest } =
    parseIntervalOptions(options);
  const familySize = simultaneous ? (rest.familySize ?? parameters.length) : 1;
  if (simultaneous && familySize < parameters.length) {
    const rule = `at least this release's ${parameters.length} parameters`;
    throw invalidArgument('familySize', rule, familySize);
  }
  const tail = (1 - level) / familySize / boundedEnds(side);
  const omegaShare = omega === undefined ? OMEGA_SHARE : omega / (1 - level);
  return { method, side, scope, familySize, tail, omegaShare };
}

export function boundedEnds(side: IntervalSide): 1 | 2 {
  return side === 'two-sided' ? 2 : 1;
}
