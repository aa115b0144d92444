/** The relative error of one rounded operation. */
export const ROUNDING = 2 ** -53;

/** A square matrix as its rows. Plain data, for worker threads. */
export type Rows = readonly (readonly number[])[];

/** M·v, over as many entries of v as M has columns. */
export function times(matrix: Rows, v: Float64Array): Float64Array {
  return Float64Array.from(matrix, (row) => row.reduce((sum, x, k) => sum + x * v[k], 0));
}

/** Mᵀ·v. */
export function timesTransposed(matrix: Rows, v: Float64Array): Float64Array {
  return Float64Array.from(matrix, (_, k) =>
    matrix.reduce((sum, row, j) => sum + row[k] * v[j], 0),
  );
}
