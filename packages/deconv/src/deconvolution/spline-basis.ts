import { Matrix } from 'ml-matrix';

const DEGREE = 3;

/**
 * The natural cubic spline basis that R's `ns(x, df)` builds on `points` evenly spaced values,
 * with each column centred and scaled to norm 1.
 *
 * The deconvolution's penalty is a norm in this basis, so another basis of the same space would
 * give another fit. Hence the construction follows R's to the letter: B-splines without the first,
 * turned by the Householder reflections that isolate the two boundary conditions.
 */
export function naturalSplineBasis(points: number, df: number): Matrix {
  const inner = Array.from({ length: df + 1 }, (_, i) => i / df);
  const knots = [0, 0, 0, ...inner, 1, 1, 1];
  const row = (x: number, derivative: number): number[] =>
    Array.from({ length: df + 2 }, (_, i) => bSpline(knots, i + 1, DEGREE, x, derivative));

  let basis = new Matrix(Array.from({ length: points }, (_, i) => row(i / (points - 1), 0)));
  let curvatures = new Matrix([row(0, 2), row(1, 2)]);
  for (const index of [0, 1]) {
    const reflection = householder(curvatures.getRow(index), index);
    curvatures = curvatures.mmul(reflection);
    basis = basis.mmul(reflection);
  }
  const natural = basis.subMatrix(0, points - 1, 2, df + 1).center('column');
  const norms = Array.from({ length: df }, (_, j) => natural.getColumnVector(j).norm());
  return natural.divRowVector(norms);
}

/** The reflection that zeroes `vector` after `index`, with LINPACK's choice of sign. */
function householder(vector: number[], index: number): Matrix {
  const axis = Matrix.columnVector(vector.map((value, i) => (i < index ? 0 : value)));
  axis.set(index, 0, vector[index] + (vector[index] < 0 ? -1 : 1) * axis.norm());
  const outer = axis.mmul(axis.transpose()).mul(2 / axis.norm() ** 2);
  return Matrix.eye(vector.length).sub(outer);
}

/** A derivative of the i-th B-spline, by the Cox–de Boor recursion. The last span is closed. */
function bSpline(
  knots: number[],
  i: number,
  degree: number,
  x: number,
  derivative: number,
): number {
  const [start, end] = [knots[i], knots[i + degree + 1]];
  if (degree === 0) return +(start < end && start <= x && (x < end || end === 1));
  const [rise, fall] = [knots[i + degree] - start, end - knots[i + 1]];
  const lower = (index: number, span: number): number =>
    span > 0 ? bSpline(knots, index, degree - 1, x, Math.max(0, derivative - 1)) / span : 0;
  return derivative > 0
    ? degree * (lower(i, rise) - lower(i + 1, fall))
    : (x - start) * lower(i, rise) + (end - x) * lower(i + 1, fall);
}
