/** Where the vector that one person adds to a mean can lie, whatever their values. */
export interface Shape {
  readonly dimension: number;
  /** The largest ℓ2 distance between two people's vectors. */
  readonly diameter: number;
  /** The largest ℓ2 distance of a vector from `origin`. */
  readonly radius: number;
  /** The largest absolute value of a coordinate. */
  readonly magnitude: number;
  /** A point amid the vectors, by default 0. A central one makes filters and groups cheaper. */
  readonly origin?: readonly number[];
}

/** The most terms that are added plainly before the partial sum joins a compensated total. */
export const RUN_LENGTH = 1024;

/**
 * The error of a computed mean, relative to the largest term. A plain run loses at most
 * RUN_LENGTH·2^−53 and the compensated total 2^−52 (Higham 2002, chapter 4). The other half of
 * this bound, about a thousand ulps, is left for computing each term.
 */
const RELATIVE_ERROR = 2 * RUN_LENGTH * 2 ** -53;

/** The ℓ2 sensitivity of a computed mean of `rows` such vectors. Both neighbours have round-off. */
export function meanSensitivity(shape: Omit<Shape, 'radius'>, rows: number): number {
  const { diameter, magnitude, dimension } = shape;
  return diameter / rows + 2 * Math.sqrt(dimension) * magnitude * RELATIVE_ERROR;
}
