/** The most terms that are added plainly before the partial sum joins a compensated total. */
export const RUN_LENGTH = 1024;

/**
 * The error of a computed mean, relative to the largest term. A plain run loses at most
 * RUN_LENGTH·2^−53 and the compensated total 2^−52 (Higham 2002, chapter 4). The other half of
 * this bound, about a thousand ulps, is left for computing each term.
 */
const RELATIVE_ERROR = 2 * RUN_LENGTH * 2 ** -53;

/**
 * The ℓ2 sensitivity of a computed mean of vectors on `rows` rows, when two rows' vectors are at
 * most `diameter` apart and no coordinate exceeds `magnitude`. Both neighbours have round-off.
 */
export function meanSensitivity(
  vectors: { readonly diameter: number; readonly magnitude: number; readonly dimension: number },
  rows: number,
): number {
  const { diameter, magnitude, dimension } = vectors;
  return diameter / rows + 2 * Math.sqrt(dimension) * magnitude * RELATIVE_ERROR;
}

/** Sums whose error does not grow with the number of rows (Neumaier 1974). */
export class CompensatedSums {
  /** The current run, which callers add to. */
  readonly run: Float64Array;
  private readonly totals: Float64Array;
  private readonly errors: Float64Array;

  constructor(dimension: number) {
    this.run = new Float64Array(dimension);
    this.totals = new Float64Array(dimension);
    this.errors = new Float64Array(dimension);
  }

  endRun(): void {
    const { run, totals, errors } = this;
    for (let j = 0; j < run.length; j++) {
      const total = totals[j] + run[j];
      const added = total - totals[j];
      errors[j] += totals[j] - (total - added) + (run[j] - added);
      totals[j] = total;
      run[j] = 0;
    }
  }

  /** Writes the means and starts again from zero. */
  takeMeans(size: number, out: Float64Array): void {
    this.endRun();
    const { totals, errors } = this;
    for (let j = 0; j < totals.length; j++) {
      out[j] = (totals[j] + errors[j]) / size;
      totals[j] = errors[j] = 0;
    }
  }
}
