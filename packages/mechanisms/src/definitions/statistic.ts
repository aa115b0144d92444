import { DpbootError, invalidArgument, showValue } from '@dpboot/numeric';
import type { ColumnSpec, Units } from './columns.js';
import type { MissingPolicy } from './missing-policy.js';
import type { Guesses, Outlook } from './outlook.js';
import type { Procedure, Steering } from './procedure.js';
import { meanSensitivity, type Shape } from './shape.js';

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
  /** Set for a difference, a comparison, a correlation or a coefficient, which gets a p-value. */
  readonly effect?: true;
  /** With `by`, its group, or the comparison such as `new - old`. */
  readonly group?: string;
  /** With `by`, the name that it would have without groups. */
  readonly term?: string;
  /** Set when it compares two groups. */
  readonly comparison?: 'difference' | 'relative';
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
  /** The share of the statistic's μ² for all of those together. */
  readonly share: number;
  readonly dimension: number;
  /** On all n rows. */
  readonly sensitivity: number;
  /** For a mean over people. Filters, weights and groups need it. */
  readonly shape?: Shape;
  /** Whether a person counts with the square of their survey weight. */
  readonly squared?: true;
}

/** A pilot that is the mean of n vectors of this shape. */
export function meanPilot(
  shape: Shape,
  n: number,
  use: Pick<Pilot, 'times' | 'share' | 'squared'>,
) {
  const pilot: Pilot = {
    ...use,
    shape,
    dimension: shape.dimension,
    sensitivity: meanSensitivity(shape, n),
  };
  return pilot;
}

/** How a statistic that is not linear may be estimated by the mean of smaller resamples. */
export interface Averaging {
  /** The least size at which that is sound. */
  leastSize(n: number): number;
  /** Whether to do so, at that size, when the user leaves the plan open. */
  isPreferred(n: number, mu: number): boolean;
  /** The allowance for its bias. */
  bias(estimate: number, replicates: readonly number[]): number;
}

/** How a statistic is computed. Nothing in it depends on the data. */
export interface Method {
  readonly units: Units;
  /** The length of the vector that follows the pilots. */
  readonly dimension: number;
  /** Whether that vector is a mean over rows, so that a small resample has no bias. */
  readonly isLinear: boolean;
  /** For such a mean, with a kernel that is linear in the sample's weights. */
  readonly shape?: Shape;
  /** Set when the vector is released once and not bootstrapped. */
  readonly isDirect?: true;
  readonly averaging?: Averaging;
  /** The work for one drawn row, in units of one draw for a plain mean (about a nanosecond). */
  readonly rowCost: number;
  /** The ℓ2 sensitivity of the vector as computed on this many rows, round-off included. */
  sensitivity(rows: number): number;
  /** `mu` is the statistic's whole budget, as one Gaussian mechanism. */
  pilots?(n: number, mu: number): readonly Pilot[];
  outlook(guesses: Guesses & { readonly n: number }): Outlook;
  /** Runs the pilots, and settles what to release after them. */
  start(size: { readonly n: number; readonly mu: number }): Steering;
  /** The parameters' ranges, where they depend on the number of people. */
  ranges?(n: number): readonly ParameterSpec['range'][];
  /** The same statistic, when the last column says who counts. */
  excluding?(): Statistic;
  /** The same statistic within the bounds that its pilots found. */
  within?(found: NonNullable<Procedure['foundBounds']>): Statistic;
}

export function checkStatistic(statistic: Statistic): Statistic {
  if (typeof (statistic as Partial<Statistic> | undefined)?.method?.start === 'function') {
    return statistic;
  }
  const rule = 'a statistic such as mean({ column, bounds }), or one from defineStatistic';
  throw invalidArgument('statistic', rule, statistic);
}

/** The statistic as it is computed under a policy for missing values. */
export function underPolicy(statistic: Statistic, missing: MissingPolicy): Statistic {
  const { method, settings, name } = checkStatistic(statistic);
  const refuse = (message: string): never => {
    throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'missing' });
  };
  // Each can make a value missing by a test of the data, and n would then count who passes it.
  const preparing = ['where', 'derive', 'person'].find((key) => settings[key] !== undefined);
  if (missing === 'drop' && preparing) {
    refuse(
      `missing: 'drop' cannot go with ${preparing}, since n would show how many that leaves out. Use 'exclude'`,
    );
  }
  if (missing !== 'exclude') return statistic;
  return (
    method.excluding?.() ??
    refuse(
      `missing: 'exclude' cannot go with ${showValue(name)}, whose sensitivity rests on the number of rows. Give a fill`,
    )
  );
}

/** The parameters of a release for n people, in the bounds that it found if it looked for any. */
export function parametersAt(
  statistic: Statistic,
  n: number,
  found?: Procedure['foundBounds'],
): ParameterSpec[] {
  const { parameters, method } = (found && statistic.method.within?.(found)) ?? statistic;
  const ranges = method.ranges?.(n);
  return parameters.map((spec, index) => (ranges ? { ...spec, range: ranges[index] } : spec));
}
