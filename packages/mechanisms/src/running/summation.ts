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
