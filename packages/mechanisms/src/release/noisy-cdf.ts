import {
  checkChoice,
  checkFinite,
  checkInteger,
  checkNonNegative,
  checkObject,
  checkOpenProbability,
  checkPositive,
  invalidArgument,
  showValue,
} from '@dpboot/numeric';
import { MAX_ROWS } from '../definitions/limits.js';
import { prefixCode } from '../cdf/prefix-code.js';

/** One noisy measurement of a distribution function. */
export interface CdfRound {
  /** How much it counts. The rounds' weights add up to 1. */
  readonly weight: number;
  /** Values of the column, in order. Some may be equal. */
  readonly points: readonly number[];
  /** The noisy share of people at or below each point. They need not rise, nor lie in [0, 1]. */
  readonly shares: readonly number[];
}

/** Noisy values of a distribution function, from which a quantile's interval is read. */
export interface NoisyCdf {
  /** Which quantile. */
  readonly probability: number;
  /** The measurements, in the order that they were made. */
  readonly rounds: readonly CdfRound[];
  /** The standard deviation of the noise on a weighted average of one share from each round. */
  readonly noiseSd: number;
  /** What the shares are shares of: n, or the noisy sum of weights over their limit. */
  readonly total: number;
  /** The size of the binomial sample that a share varies as: n, or a noisy effective number. */
  readonly people: number;
  /** Set if a reader rounded the column. Both limits hold, and `null` is no limit. */
  readonly rounding?: {
    /** On how far a value moved. */
    readonly absolute: number | null;
    /** On that over the value's size. */
    readonly relative: number | null;
  };
}

/** A comparison of two groups' quantiles. */
export interface Contrast {
  /** b − a, or b/a − 1. */
  readonly kind: 'difference' | 'relative';
  /** The places of b and a among the release's parameters. */
  readonly of: readonly [later: number, first: number];
}

const MAX_ROUNDS = 8;
const MAX_POINTS = 256;
/** Room for two platforms' sines and powers to differ. */
const ROUND_OFF = 1e-6;

export function readCdf(path: string, value: unknown): NoisyCdf {
  const given = checkObject(path, value);
  const rounds = listOf(`${path}.rounds`, given.rounds, MAX_ROUNDS).map((round, i) =>
    readRound(`${path}.rounds[${i}]`, round),
  );
  const weights = rounds.map(({ weight }) => weight);
  if (Math.abs(weights.reduce((sum, weight) => sum + weight) - 1) > ROUND_OFF) {
    throw invalidArgument(`${path}.rounds`, 'rounds whose weights add up to 1', weights);
  }
  return {
    probability: checkOpenProbability(`${path}.probability`, given.probability),
    rounds,
    noiseSd: checkSize(`${path}.noiseSd`, checkPositive(`${path}.noiseSd`, given.noiseSd)),
    total: checkPositive(`${path}.total`, given.total),
    people: checkInteger(`${path}.people`, given.people, 1, MAX_ROWS),
    ...(given.rounding !== undefined && {
      rounding: readRounding(`${path}.rounding`, given.rounding),
    }),
  };
}

function listOf(path: string, value: unknown, most: number): unknown[] {
  if (Array.isArray(value) && value.length >= 1 && value.length <= most) return Array.from(value);
  throw invalidArgument(path, `a list of 1 to ${most} entries`, value);
}

/** Keeps squares and sums of shares far from overflow. */
function checkSize(path: string, value: unknown): number {
  if (Math.abs(checkFinite(path, value)) <= 1e100) return value as number;
  throw invalidArgument(path, 'within ±1e100', value);
}

function readRound(path: string, value: unknown): CdfRound {
  const given = checkObject(path, value);
  const numbers = (key: string, check: typeof checkSize): number[] => {
    const name = `${path}.${key}`;
    return listOf(name, given[key], MAX_POINTS).map((entry) => check(name, entry));
  };
  const [points, shares] = [numbers('points', checkFinite), numbers('shares', checkSize)];
  if (points.some((point, j) => j > 0 && point < points[j - 1])) {
    throw invalidArgument(`${path}.points`, 'in rising order', points);
  }
  if (shares.length !== points.length) {
    throw invalidArgument(`${path}.shares`, `a list of ${points.length} numbers`, shares);
  }
  return { weight: checkPositive(`${path}.weight`, given.weight), points, shares };
}

function readRounding(path: string, value: unknown): NonNullable<NoisyCdf['rounding']> {
  const given = checkObject(path, value);
  const [absolute, relative] = ['absolute', 'relative'].map((key) =>
    given[key] === null ? null : checkNonNegative(`${path}.${key}`, given[key]),
  );
  return { absolute, relative };
}

/** `place` is the comparison's own, which comes after the two that it compares. */
export function readContrast(path: string, value: unknown, place: number): Contrast {
  const given = checkObject(path, value);
  const of = Array.isArray(given.of) ? (given.of as unknown[]) : [];
  const [later, first] = [0, 1].map((i) => checkInteger(`${path}.of[${i}]`, of[i], 0, place - 1));
  return {
    kind: checkChoice(`${path}.kind`, given.kind, ['difference', 'relative']),
    of: [later, first],
  };
}

/** The part of a release that says how much noise its quantiles have. */
interface Stated {
  readonly n: number;
  readonly noise: readonly { readonly noiseSd: number }[];
  readonly missing: unknown;
  readonly statistic: { readonly settings: Readonly<Record<string, unknown>> };
}

/** Each claim of a distribution function that does not fit its release. */
export function cdfProblems(name: string, cdf: NoisyCdf, release: Stated): string[] {
  const { n, noise, missing } = release;
  const { where, by, weight, probabilities = [0.5] } = release.statistic.settings;
  const problems = [];
  // The rounds are the last steps, but for the one that sums squared weights.
  const steps = noise.filter((_, i) => !weight || i !== noise.length - 2).slice(-cdf.rounds.length);
  const parts = cdf.rounds.map(
    (round, i) => round.weight * prefixCode(round.points.length).gain * steps[i]?.noiseSd,
  );
  if (!(cdf.noiseSd * cdf.total >= Math.hypot(...parts) * n * (1 - ROUND_OFF))) {
    problems.push(`The noise stated for ${showValue(name)} is less than the noise of its event.`);
  }
  const isEverybody = !where && !by && !weight && missing !== 'exclude';
  if (cdf.people > n || (isEverybody && cdf.total !== n)) {
    problems.push(`The number of people stated for ${showValue(name)} does not fit n.`);
  }
  if (!Array.isArray(probabilities) || !probabilities.includes(cdf.probability)) {
    problems.push(`${showValue(name)} is not a quantile that its settings ask for.`);
  }
  return problems;
}
