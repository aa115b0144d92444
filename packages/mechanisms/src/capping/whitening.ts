import { clamp } from '@dpboot/numeric';
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';

/**
 * A change of coordinates z = transform·x that gives z second moments near the identity. It is found
 * from noisy moments alone, in rounds, as in Biswas, Dong, Kamath and Ullman (2020). The first entry
 * of x is a constant, and stays as it is.
 */
export interface Whitening {
  /** Lower triangular. */
  readonly transform: Matrix;
  readonly inverse: Matrix;
  /** Added to the moments of z, to keep some directions from being stretched. */
  readonly ridge: Matrix;
  /** Matrices that the moments of z are at least, one from each round. */
  readonly seen: readonly Matrix[];
}

/** In deviations of the noise on a matrix's row: what hides an eigenvalue, and the most it adds. */
const EIGENVALUE_NOISE = { usual: 1.5, most: 2.5 };
/** One round stretches by at most 100. Where the noise drowns everything, it leaves things be. */
const FLOOR_RANGE = [1e-4, 0.8] as const;
/** Above any clipped moment of whitened data. It keeps the factor well conditioned. */
const LARGEST_MOMENT = 100;
/** All rounds together stretch by at most 1e7, so that round-off never looks like spread. */
const LEAST_RIDGE = 1e-14;

/** The identity, with a ridge on each entry of x. */
export function startWhitening(ridges: readonly number[]): Whitening {
  const identity = Matrix.eye(ridges.length);
  const ridge = Matrix.diag(ridges.map((value) => value + LEAST_RIDGE));
  return { transform: identity, inverse: identity, ridge, seen: [] };
}

/** The eigenvalue that noise of this deviation on each entry of a matrix could hide. */
export function eigenvalueFloor(size: number, noiseSd: number): number {
  return clamp(EIGENVALUE_NOISE.usual * Math.sqrt(size) * noiseSd, ...FLOOR_RANGE);
}

/**
 * One round, from the noisy clipped moments of z. Clipping hides the spread of a feature that few
 * people have, more so after each stretch. So no moment is taken to be less than was seen before.
 */
export function refineWhitening(whitening: Whitening, moments: Matrix, noiseSd: number): Whitening {
  const raised = whitening.seen.reduce(
    (matrix, least) => mapEigenvalues(Matrix.sub(least, matrix), (value) => value).add(matrix),
    moments,
  );
  const size = moments.rows;
  const doubt = Math.max(EIGENVALUE_NOISE.most * Math.sqrt(size) * noiseSd, FLOOR_RANGE[0]);
  const seen = [...whitening.seen, Matrix.sub(moments, Matrix.eye(size, size, doubt))];
  return whitenBy({ ...whitening, seen }, raised, noiseSd);
}

/** The coordinates in which these noisy moments of z, with the ridge, would be the identity. */
export function whitenBy(whitening: Whitening, moments: Matrix, noiseSd: number): Whitening {
  const floor = eigenvalueFloor(moments.rows, noiseSd);
  const metric = mapEigenvalues(moments, (value) => Math.hypot(value, floor)).add(whitening.ridge);
  const symmetric = Matrix.add(metric, metric.transpose()).div(2);
  const factor = new CholeskyDecomposition(symmetric).lowerTriangularMatrix.set(0, 0, 1);
  const step = invertLower(factor);
  return {
    transform: step.mmul(whitening.transform),
    inverse: whitening.inverse.mmul(factor),
    ridge: transformed(step, whitening.ridge),
    seen: whitening.seen.map((least) => transformed(step, least)),
  };
}

/** The second moments of W·x, from those of x. */
export function transformed(transform: Matrix, moments: Matrix): Matrix {
  return transform.mmul(moments).mmul(transform.transpose());
}

/** A symmetric matrix with its eigenvalues clamped to what moments can have, and then mapped. */
function mapEigenvalues(matrix: Matrix, map: (value: number) => number): Matrix {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  const values = realEigenvalues.map((value) => map(clamp(value, 0, LARGEST_MOMENT)));
  return eigenvectorMatrix.clone().mulRowVector(values).mmul(eigenvectorMatrix.transpose());
}

/** By substitution, which leaves exact zeros above the diagonal where pivoting would not. */
function invertLower(lower: Matrix): Matrix {
  const inverse = Matrix.zeros(lower.rows, lower.rows);
  for (let j = 0; j < lower.rows; j++) {
    for (let k = 0; k <= j; k++) {
      let rest = +(j === k);
      for (let i = k; i < j; i++) rest -= lower.get(j, i) * inverse.get(i, k);
      inverse.set(j, k, rest / lower.get(j, j));
    }
  }
  return inverse;
}
