import { RUN_LENGTH, type Sample } from '@dpboot/mechanisms/internal';
import { addScaled, dot } from '@dpboot/numeric';
import type { Basis } from './basis.js';

/** A scratch array with one entry for each row of a block. */
export const blockArray = (): Float64Array => new Float64Array(RUN_LENGTH);

/**
 * A short run of a sample's rows in a basis, held by column. It stays in the cache, and every loop
 * over it is a plain one whatever the number of features.
 */
export class RowBlock {
  /** One array for each entry of x. */
  readonly x: Float64Array[];
  readonly outcome = blockArray();
  readonly weights = blockArray();
  /** x·θ, after {@link predict}. */
  readonly fitted = blockArray();
  length = 0;
  private readonly scaled = blockArray();
  /** For each entry of x that codes a level, its value at each level. */
  private readonly codes: Float64Array[] = [];

  /** `columns` are the outcome, then the features. */
  constructor(
    private readonly columns: readonly Float64Array[],
    private readonly basis: Basis,
  ) {
    this.x = Array.from({ length: basis.size }, blockArray);
    this.x[0].fill(basis.constant);
    for (const term of basis.terms) {
      if (!('codes' in term)) continue;
      for (let j = 0; j < term.width; j++) {
        this.codes[term.at + j] = Float64Array.from(term.codes, (code) => code[j]);
      }
    }
  }

  /** Takes as many of the sample's entries as fit, from index `from` on. */
  load({ rows, weights, length: end }: Sample, from: number): void {
    const length = (this.length = Math.min(RUN_LENGTH, end - from));
    const { columns, x } = this;
    const { terms } = this.basis;
    gatherOutcome(columns[0], rows, weights, from, this);
    for (let index = 0; index < terms.length; index++) {
      const term = terms[index];
      const values = columns[index + 1];
      if ('codes' in term) {
        for (let j = term.at; j < term.at + term.width; j++) {
          const column = x[j];
          const codes = this.codes[j];
          for (let i = 0; i < length; i++) column[i] = codes[values[rows[from + i]] | 0];
        }
      } else {
        const { shift, scale } = term;
        const column = x[term.at];
        for (let i = 0; i < length; i++) column[i] = shift + scale * values[rows[from + i]];
      }
    }
  }

  predict(theta: Float64Array): void {
    const { x, fitted, length } = this;
    fitted.fill(this.basis.constant * theta[0], 0, length);
    for (let j = 1; j < x.length; j++) addScaled(fitted, theta[j], x[j], length);
  }

  /** Adds Σ factor·x to the first entries of `sums`. */
  addFirstMoments(factors: Float64Array, sums: Float64Array): void {
    const { x, length } = this;
    for (let j = 0; j < x.length; j++) sums[j] += dot(factors, x[j], length);
  }

  /** Adds the upper triangle of Σ factor·xxᵀ, row by row, after the first moments in `sums`. */
  addSecondMoments(factors: Float64Array, sums: Float64Array): void {
    const { x, scaled, length } = this;
    let at = x.length;
    for (const column of x) sums[at++] += this.basis.constant * dot(factors, column, length);
    for (let j = 1; j < x.length; j++) {
      const column = x[j];
      for (let i = 0; i < length; i++) scaled[i] = factors[i] * column[i];
      let k = j;
      for (; k + 3 <= x.length; k += 3, at += 3) addThreeDots(scaled, x, k, length, sums, at);
      for (; k < x.length; k++) sums[at++] += dot(scaled, x[k], length);
    }
  }
}

/** Adds a·x[k] and the next two to `sums` from index `at` on, in one pass over a. */
function addThreeDots(
  a: Float64Array,
  x: readonly Float64Array[],
  k: number,
  length: number,
  sums: Float64Array,
  at: number,
): void {
  const u = x[k];
  const v = x[k + 1];
  const w = x[k + 2];
  let first = 0;
  let second = 0;
  let third = 0;
  for (let i = 0; i < length; i++) {
    first += a[i] * u[i];
    second += a[i] * v[i];
    third += a[i] * w[i];
  }
  sums[at] += first;
  sums[at + 1] += second;
  sums[at + 2] += third;
}

function gatherOutcome(
  values: Float64Array,
  rows: Uint32Array,
  counts: Float64Array,
  from: number,
  { outcome, weights, length }: RowBlock,
): void {
  for (let i = 0; i < length; i++) {
    outcome[i] = values[rows[from + i]];
    weights[i] = counts[from + i];
  }
}
