import { invalidArgument } from '@dpboot/numeric';
import type { Units } from '../tables/cells.js';
import type { ColumnSpec } from './columns.js';
import type { Kernel } from './kernel.js';

/** Plain JSON data. */
export type Json =
  null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** One quantity that a statistic estimates. */
export interface ParameterSpec {
  /** Its name in releases and intervals. */
  readonly name: string;
  /** The values that it can take. `null` is an open end. */
  readonly range: readonly [low: number | null, high: number | null];
  /** Set when its exponential is an odds ratio. */
  readonly scale?: 'log-odds';
}

/** What to estimate, from `mean`, `defineStatistic` or another such function. It holds no data. */
export interface Statistic {
  /** The name of the function that made it, or the user's own name for it. */
  readonly name: string;
  /** The options that it was made from. They are public, and go into the release. */
  readonly settings: Readonly<Record<string, Json>>;
  /** The columns that it reads. */
  readonly columns: readonly ColumnSpec[];
  /** What it estimates. */
  readonly parameters: readonly ParameterSpec[];
  /** Cautions that every one of its intervals carries. */
  readonly warnings: readonly string[];
  /** @internal It may change in any release. */
  readonly method: Method;
}

/** A vector of the whole data, released with noise before the bootstrap to steer it. */
export interface Pilot {
  /** How often it is released. The event counts every one, whether or not it is run. */
  readonly times: number;
  /** The share of the budget's μ² for all of those together. */
  readonly share: number;
  readonly dimension: number;
  /** On all n rows. */
  readonly sensitivity: number;
}

/** A vector that has had its noise. Anything computed from it alone is free. */
export interface NoisyVector {
  readonly values: Float64Array;
  readonly noiseSd: number;
}

/** The released estimate of the kernel's vector. */
export interface Centre extends NoisyVector {
  readonly n: number;
  /** How far a public grid may have moved any input, on the scale [−1, 1]. */
  readonly rounding: number;
}

/** A parameter as a linear function of the vector near the centre, in the user's units. */
export interface Linearisation {
  readonly value: number;
  readonly gradient: ArrayLike<number>;
  /** The standard deviation of any error that the vector's own spread does not show. */
  readonly extraSd?: number;
  /** A bound on systematic error, added to the radius. */
  readonly bias?: number;
}

/** A parameter that the release cannot locate. Its interval is its whole range. */
export interface Unresolved {
  /** Why, and what would help. */
  readonly warning: string;
}

/** What is bootstrapped, and how to read the result. */
export interface Procedure {
  readonly kernel: Kernel;
  /** One entry a parameter. It must use public and released values only. */
  linearise(centre: Centre): readonly (Linearisation | Unresolved)[];
}

/** What a forecast of the width needs to know before there is data. */
interface Outlook {
  /** For each parameter, the norm of its gradient. */
  readonly gains: readonly number[];
  /** A parameter's standard deviation per row, over the one that the user guesses. Default 1. */
  readonly sdFactor?: number;
  /** What was assumed about the data, if the gains depend on it. */
  readonly assumption?: string;
}

/** How a statistic is computed. Nothing in it depends on the data. */
export interface Method {
  readonly units: Units;
  /** The length of the bootstrapped vector. */
  readonly dimension: number;
  /** Whether that vector is a mean over rows, so that a small resample has no bias. */
  readonly isLinear: boolean;
  /** Whether ties can put kinks in the vector, as heaps in the data do for a quantile. */
  readonly isKinked?: boolean;
  /** The work for one drawn row, in units of one draw for a plain mean (about a nanosecond). */
  readonly rowCost: number;
  /** The ℓ2 sensitivity of the vector as computed on this many rows, round-off included. */
  sensitivity(rows: number): number;
  /** `mu` is the whole budget, as one Gaussian mechanism. */
  pilots?(n: number, mu: number): readonly Pilot[];
  outlook(): Outlook;
  /** Runs the pilots, by their index, and settles what to bootstrap. */
  start(releasePilot: (index: number, kernel: Kernel) => NoisyVector, n: number): Procedure;
}

export function checkStatistic(statistic: Statistic): Statistic {
  if (typeof (statistic as Partial<Statistic> | undefined)?.method?.start === 'function') {
    return statistic;
  }
  const rule = 'a statistic such as mean({ column, bounds }), or one from defineStatistic';
  throw invalidArgument('statistic', rule, statistic);
}
