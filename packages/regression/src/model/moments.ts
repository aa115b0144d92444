import type { Evaluator } from '@dpboot/mechanisms/internal';
import { Matrix } from 'ml-matrix';
import type { Basis } from './basis.js';
import { RowBlock } from './row-block.js';
import type { Rows } from './vectors.js';

/**
 * The means behind equations Aθ = b, as one vector: b, then the upper triangle of A row by row.
 * Each is multiplied by its weight before it gets noise, so a larger weight means less noise.
 */
export interface Moments {
  readonly basis: Basis;
  /** A weight of 0 marks an entry that is known to be 1. */
  readonly weights: Float64Array;
  /** The rows of a matrix that takes b to A's coordinates, if it was released in others. */
  readonly scoreTransform?: Rows;
}

/** The row and column of each entry of A, in the vector's order. */
export function upperTriangle(size: number): [row: number, column: number][] {
  return Array.from({ length: size }, (_, j) =>
    Array.from({ length: size - j }, (_, k): [number, number] => [j, j + k]),
  ).flat();
}

/** The moments with weight 1 on b, and the given weight on each entry of A. */
export function momentsOf(basis: Basis, weight: (row: number, column: number) => number): Moments {
  const entries = upperTriangle(basis.size).map(([j, k]) => weight(j, k));
  return { basis, weights: Float64Array.from([...Array<number>(basis.size).fill(1), ...entries]) };
}

/** The symmetric matrix whose upper triangle follows the first `size` entries of `values`. */
export function matrixOf(values: Float64Array, size: number): Matrix {
  const matrix = new Matrix(size, size);
  for (let j = 0, at = size; j < size; j++) {
    for (let k = j; k < size; k++, at++) matrix.set(j, k, values[at]).set(k, j, values[at]);
  }
  return matrix;
}

/** The evaluator of the weighted vector, from a function that adds up a block's plain moments. */
export function momentEvaluator(
  columns: readonly Float64Array[],
  { basis, weights }: Moments,
  addBlock: (block: RowBlock, sums: Float64Array) => void,
): Evaluator {
  const block = new RowBlock(columns, basis);
  const plain = new Float64Array(weights.length);
  return {
    kind: 'means',
    add(sample, sums) {
      block.load(sample, 0);
      addBlock(block, plain);
      for (let j = 0; j < plain.length; j++) {
        sums[j] += weights[j] * plain[j];
        plain[j] = 0;
      }
    },
  };
}

/** The work for one row, in draws of a plain mean: about one for each product and each gather. */
export function momentCost({ basis, weights }: Moments): number {
  return 4 + 3 * basis.size + weights.length;
}
