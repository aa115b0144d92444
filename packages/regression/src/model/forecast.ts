import {
  CAP_ADVICE,
  type Centre,
  type Guesses,
  type Outlook,
  scaleOf,
  type Scales,
} from '@dpboot/mechanisms/internal';
import { clamp, dot } from '@dpboot/numeric';
import { inverse, Matrix } from 'ml-matrix';
import type { Basis, Coefficient } from './basis.js';
import type { Model } from './features.js';
import { type Moments, upperTriangle } from './moments.js';
import { times } from './vectors.js';

/** Keeps the matrix of an absurd guess invertible. */
const LEAST_VARIANCE = 1e-12;

/** The population that a forecast assumes: independent features as guessed, and no effects. */
export interface Assumed {
  /** How many there are. */
  readonly features: number;
  /** E[xxᵀ]. */
  readonly squares: Matrix;
  /** The outcome's deviation, on the scale [−1, 1] or as 0 and 1. */
  readonly outcomeSd: number;
  /** For each coefficient, √(aᵀ·E[xxᵀ]⁻¹·a). */
  readonly leverages: readonly number[];
  /** Whether the outcome's spread or share was guessed. */
  readonly isOutcomeGuessed: boolean;
  /** Whether every number's spread was. */
  readonly isGuessed: boolean;
  /** Whether it is a logistic fit with a categorical feature. */
  readonly hasLevelOdds: boolean;
  readonly assumption: string;
}

export function assume(
  { features, columns, bounds }: Model,
  basis: Basis,
  coefficients: readonly Coefficient[],
  { spreads, shares }: Guesses,
): Assumed {
  const { size, constant, terms } = basis;
  const varianceOf = (name: string, ends: readonly [number, number]): number =>
    clamp(((spreads?.[name] ?? NaN) / scaleOf(ends).halfWidth) ** 2 || 1 / 3, LEAST_VARIANCE, 1);
  const means = Matrix.zeros(size, 1).set(0, 0, constant);
  const squares = Matrix.zeros(size, size);
  terms.forEach((term, index) => {
    const feature = features[index];
    if (feature.type === 'number') {
      squares.set(term.at, term.at, constant ** 2 * varianceOf(feature.name, feature.bounds));
    } else if ('codes' in term) {
      const codes = new Matrix(term.codes);
      const guessed = shares?.[feature.name] ?? term.codes.map(() => 1);
      const chances = Matrix.rowVector(guessed).div(guessed.reduce((sum, share) => sum + share));
      const mean = chances.mmul(codes).transpose();
      const second = codes.transpose().mulRowVector(chances).mmul(codes);
      means.setSubMatrix(mean, term.at, 0);
      squares.setSubMatrix(second.sub(mean.mmul(mean.transpose())), term.at, term.at);
    }
  });
  squares.add(means.mmul(means.transpose()));

  const { name } = columns[0];
  const yes = clamp(shares?.[name]?.[0] ?? 1 / 2, LEAST_VARIANCE, 1 - LEAST_VARIANCE);
  const inverted = inverse(Matrix.eye(size, size, LEAST_VARIANCE ** 2).add(squares)).to2DArray();
  const isEven = !features.some((feature) => spreads?.[feature.name] ?? shares?.[feature.name]);
  const isOutcomeGuessed = (spreads?.[name] ?? shares?.[name]) !== undefined;
  const odds = isOutcomeGuessed ? 'as guessed for everyone' : 'near even';
  return {
    features: features.length,
    squares,
    outcomeSd: Math.sqrt(bounds ? varianceOf(name, bounds) : yes * (1 - yes)),
    leverages: coefficients.map(({ slopes }) => Math.sqrt(dot(slopes, times(inverted, slopes)))),
    isOutcomeGuessed,
    hasLevelOdds: !bounds && terms.some((term) => 'codes' in term),
    isGuessed: columns.every((spec) => spec.type !== 'number' || spreads?.[spec.name]),
    assumption:
      `the features are independent and spread ${isEven ? 'evenly' : 'as guessed or else evenly'}, ` +
      `and ${bounds ? 'their effects are small' : `the odds are ${odds}`}`,
  };
}

/** The vector when b = 0 and A is this matrix. */
export function vectorAt({ basis, weights }: Moments, matrix: Matrix): Float64Array {
  const values = new Float64Array(weights.length);
  upperTriangle(basis.size).forEach(([j, k], entry) => {
    values[basis.size + entry] = weights[basis.size + entry] * matrix.get(j, k);
  });
  return values;
}

/** A reading whose noisy score also holds a pilot's error, of `ratio` times that noise. */
export function withPilotError<Result>(
  read: (centre: Centre) => Result,
  { size }: Basis,
  ratio: number,
): (centre: Centre) => Result {
  const factor = Math.hypot(1, ratio);
  return (centre) =>
    read({ ...centre, values: centre.values.map((x, j) => (j < size ? factor * x : x)) });
}

/** The cap over a typical person's score, as found on wages: for least squares, and for the others. */
const TYPICAL_CAP = { skewed: 6, bounded: 3.3 };

/** In deviations of one coordinate of the score. */
export function typicalCap({ terms }: Basis, scores: keyof typeof TYPICAL_CAP): number {
  return TYPICAL_CAP[scores] * Math.sqrt(terms.length + 1);
}

/** What a forecast needs to know of a fit. */
interface Foreseen {
  /** The score's deviation over its mean curvature: a coefficient's, per person and leverage. */
  readonly unit: number;
  /** Of the bootstrapped vector. */
  readonly diameter: number;
  /** The cap that it would get, if it has none. */
  readonly cap?: number;
}

/**
 * The count of a level's rarer outcome at which about half of simulated releases give up, over the
 * noise on a count: with the cap, and without it for each unit of the longest row's norm.
 */
const LEAST_EVENTS = { capped: 5, plain: 4 };
/** Below this share of the people, so few events are no surprise. */
const NOTABLE_EVENTS = 0.001;

/** A forecast assumes no effects, so it cannot foresee a level in which an outcome is rare. */
function eventAdvice(features: number, isCapped: boolean, { n, noiseSd }: Scales): string[] {
  const least = isCapped ? LEAST_EVENTS.capped : LEAST_EVENTS.plain * Math.sqrt(features + 1);
  const events = Number((least * n * noiseSd).toPrecision(1));
  if (events < Math.max(NOTABLE_EVENTS * n, 2)) return [];
  return [
    `A level in which fewer than about ${events.toLocaleString('en-US')} people have one of the ` +
      'two outcomes will probably get no interval.',
  ];
}

/**
 * Adds what the guesses imply. The cap is advised if the noise is more than the sampling error, unless
 * the guesses show that the data fills its bounds.
 */
export function withGuesses(
  outlook: Outlook,
  { features, leverages, isGuessed, isOutcomeGuessed, hasLevelOdds, assumption }: Assumed,
  { unit, diameter, cap }: Foreseen,
  { sd }: Guesses,
): Outlook {
  const logs = outlook.gains.map((gain, j) => Math.log(gain / (unit * leverages[j])));
  const gain = Math.exp(logs.reduce((sum, log) => sum + log) / logs.length);
  // A capped vector has the diameter 2.
  const wouldHelp = cap !== undefined && (!isGuessed || gain * diameter > 2 * cap);
  return {
    ...outlook,
    ...(isOutcomeGuessed && sd === undefined && { sd: unit, sdFactors: leverages }),
    assumption,
    advice: (scales) => [
      ...(hasLevelOdds ? eventAdvice(features, cap === undefined, scales) : []),
      ...(wouldHelp && gain * scales.noiseSd > 1 / Math.sqrt(scales.n) ? [`${CAP_ADVICE}.`] : []),
    ],
  };
}
