import { addScaled, dot } from '@dpboot/numeric';

/** A part this small outside the span, squared, of a vector of norm at least 1 is round-off. */
const NEGLIGIBLE = 1e-26;

/**
 * The QR factors of a short list of independent vectors, as vectors come and go. Each change takes
 * a time that is quadratic in their length (Golub and Van Loan 2013, section 6.5).
 */
export class OrthogonalFactor {
  count = 0;
  /** After {@link split}: the combination of the list that is nearest to the vector. */
  readonly multipliers: Float64Array;
  /** After {@link split}: what is left of the vector, which is orthogonal to the list. */
  readonly rest: Float64Array;
  private readonly projections: Float64Array;
  private readonly q: Float64Array[];
  /** `r[k]` holds vector k of the list in the basis q. */
  private readonly r: Float64Array[];

  constructor(private readonly size: number) {
    const vector = (): Float64Array => new Float64Array(size);
    this.multipliers = vector();
    this.rest = vector();
    this.projections = vector();
    this.q = Array.from({ length: size }, vector);
    this.r = Array.from({ length: size }, vector);
  }

  /** Splits the vector at `values[from]`. Returns the squared norm of the rest, or 0 in the span. */
  split(values: Float64Array, from: number): number {
    const { size, count, q, r, rest, projections, multipliers } = this;
    for (let j = 0; j < size; j++) rest[j] = values[from + j];
    for (let k = 0; k < count; k++) projections[k] = 0;
    // A second round of Gram–Schmidt restores the orthogonality that cancellation loses.
    for (let round = count < size ? 2 : 1; round > 0; round--) {
      for (let k = 0; k < count; k++) {
        const projection = dot(q[k], rest, size);
        projections[k] += projection;
        addScaled(rest, -projection, q[k], size);
      }
    }
    for (let k = 0; k < count; k++) multipliers[k] = projections[k];
    for (let k = count - 1; k >= 0; k--) {
      multipliers[k] /= r[k][k];
      addScaled(multipliers, -multipliers[k], r[k], k);
    }
    const square = count < size ? dot(rest, rest, size) : 0;
    return square > NEGLIGIBLE ? square : 0;
  }

  /** Appends the vector that was last split, given what {@link split} returned. */
  append(square: number): void {
    const { size, count, rest, projections } = this;
    const length = Math.sqrt(square);
    for (let j = 0; j < size; j++) this.q[count][j] = rest[j] / length;
    for (let k = 0; k < count; k++) this.r[count][k] = projections[k];
    this.r[count][count] = length;
    this.count++;
  }

  /** Takes a vector out, and makes r triangular again by Givens rotations. */
  remove(index: number): void {
    const { size, q, r } = this;
    const count = --this.count;
    const spare = r[index];
    for (let k = index; k < count; k++) r[k] = r[k + 1];
    r[count] = spare;
    for (let k = index; k < count; k++) {
      const length = Math.sqrt(r[k][k] ** 2 + r[k][k + 1] ** 2);
      const cos = r[k][k] / length;
      const sin = r[k][k + 1] / length;
      for (let later = k; later < count; later++) rotate(r[later], k, r[later], k + 1, cos, sin);
      for (let j = 0; j < size; j++) rotate(q[k], j, q[k + 1], j, cos, sin);
    }
  }
}

function rotate(a: Float64Array, i: number, b: Float64Array, j: number, cos: number, sin: number) {
  const first = a[i];
  a[i] = cos * first + sin * b[j];
  b[j] = cos * b[j] - sin * first;
}
