import type { Contrast, NoisyCdf } from '../release/noisy-cdf.js';
import type { Bounds } from './columns.js';
import type { Kernel } from './kernel.js';

/** A vector of means that has had its noise. Anything computed from it alone is free. */
export interface NoisyVector {
  readonly values: Float64Array;
  readonly noiseSd: number;
  /** The number of people. With a filter, weights or groups, the noisy sum of their weights. */
  readonly n: number;
  /**
   * With a filter, weights or groups, the noisy mean weight over everybody, kept above 0. Then
   * (values − origin)·mean has independent Gaussian noise of noiseSd·mean on each coordinate.
   */
  readonly weight?: { readonly mean: number; readonly noiseSd: number };
}

/** How a reader rounded a column: by at most step/2, and by at most relative·|x|. */
export interface Grid {
  /** In the column's own units. 0 if it was not rounded. */
  readonly step: number;
  /** `Infinity` for a grid of constant step. */
  readonly relative: number;
}

/** The released estimate of the kernel's vector. */
export interface Centre extends NoisyVector {
  /** How far a public grid may have moved any input, on the scale [−1, 1]. */
  readonly rounding: number;
  /** One for each column. */
  readonly grids?: readonly Grid[];
  /** A generous standard error of gradient·values, sampling included, from the noisy replicates. */
  readonly spread?: (gradient: ArrayLike<number>) => number;
}

/** A parameter as a linear function of the vector near the centre, in the user's units. */
export interface Linearisation {
  readonly value: number;
  readonly gradient: ArrayLike<number>;
  /** The standard deviation of any error that the vector's own spread does not show. */
  readonly extraSd?: number;
  /** A bound on systematic error, added to the radius. */
  readonly bias?: number;
  /** The estimate to report, if `value` breaks a constraint that ties the parameters together. */
  readonly point?: number;
  readonly warnings?: readonly string[];
}

/** A parameter that the release cannot locate. Its interval is its whole range. */
export interface Unresolved {
  /** Why, and what would help. */
  readonly warning: string;
}

/** A parameter that is read off a noisy distribution function, or a comparison of two such. */
type Inversion = ({ readonly cdf: NoisyCdf } | { readonly contrast: Contrast }) & {
  readonly warnings?: readonly string[];
};

export type Reading = Linearisation | Unresolved | Inversion;

/** The bounds that a release found for a column. */
export interface FoundBounds {
  /** Where its values were clamped. */
  readonly bounds: Bounds;
  /** A noisy estimate of the share of the people counted whose value lay outside them. */
  readonly clamped: number;
  /** The standard deviation of the noise on that share. */
  readonly clampedSd: number;
}

/** What is released after the pilots, and how to read the result. */
export interface Procedure {
  readonly kernel: Kernel;
  /** One entry a parameter. It must use public and released values only. */
  linearise(centre: Centre): readonly Reading[];
  /** Sentences on what the pilots found, such as what was capped. */
  readonly notes?: readonly string[];
  readonly foundBounds?: Readonly<Record<string, FoundBounds | null>>;
}

/** Asks for one release of a pilot. Indices never go down. */
export interface PilotRequest {
  readonly index: number;
  readonly kernel: Kernel;
}

/** Asks for pilots one by one, is handed each with its noise, and settles on a result. */
export type Steering<Result = Procedure> = Generator<PilotRequest, Result, NoisyVector>;

/** The steering of a statistic that has no pilots. */
export function* withoutPilots(procedure: Procedure): Steering {
  yield* [];
  return procedure;
}

/** Answers each request until the steering ends. */
export function steer<Result>(
  steering: Steering<Result>,
  answer: (request: PilotRequest) => NoisyVector,
): Result {
  let step = steering.next();
  while (!step.done) step = steering.next(answer(step.value));
  return step.value;
}
