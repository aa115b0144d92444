import { normalQuantile } from '@dpboot/numeric';
import type { SeededRandom } from 'dpboot';
import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import type { Ends } from '../harness/summary.js';

/** A penalised logistic problem in the paper's scaling: x = (1, feature)/√2, and a 0/1 label. */
export interface LogisticProblem {
  readonly feature: Float64Array;
  readonly label: Float64Array;
  readonly penalty: number;
  /** The exact minimiser, θ. */
  readonly fit: readonly number[];
}

const expit = (t: number): number => 1 / (1 + Math.exp(-t));

/**
 * The interval of Wang, Kifer and Lee (2019) for θ₂, as Wang, Cheng and Awan ran it: θ at μ/2, and
 * the Hessian and the score's covariance at μ/4 each.
 */
export function dpCiErm(
  problem: LogisticProblem,
  mu: number,
  level: number,
  random: SeededRandom,
): Ends {
  const { label, penalty, fit } = problem;
  const n = label.length;
  const thetaSd = 1 / (n * penalty) / (mu / 2);
  const theta = fit.map((value) => value + thetaSd * random.normal());
  const { hessian, covariance } = curvatureAndScore(problem, theta);

  const release = (matrix: Matrix, sensitivity: number, floor: number): Matrix => {
    const noise = Matrix.rand(2, 2, { random: () => (sensitivity / (mu / 4)) * random.normal() });
    const noisy = noise.add(noise.transpose()).div(2).add(matrix);
    const eigen = new EigenvalueDecomposition(noisy, { assumeSymmetric: true });
    const values = Matrix.diag(eigen.realEigenvalues.map((value) => Math.max(value, floor)));
    return eigen.eigenvectorMatrix.mmul(values).mmul(eigen.eigenvectorMatrix.transpose());
  };
  const bread = inverse(release(hessian, 1 / (2 * n), 2 * penalty));
  const meat = release(covariance, (2 * expit(Math.hypot(...theta)) ** 2) / n, 0);
  const variance = thetaSd ** 2 + bread.mmul(meat).mmul(bread).get(1, 1) / n;
  const radius = normalQuantile((1 + level) / 2) * Math.sqrt(variance);
  return { lower: theta[1] - radius, upper: theta[1] + radius };
}

/** The mean score at the minimiser is −2cθ, so that is what the covariance is centred on. */
function curvatureAndScore({ feature, label, penalty }: LogisticProblem, theta: number[]) {
  const curvature = [0, 0, 0];
  const squares = [0, 0, 0];
  for (let i = 0; i < label.length; i++) {
    const p = expit((theta[0] + theta[1] * feature[i]) * Math.SQRT1_2);
    for (let power = 0, x = 0.5 / label.length; power < 3; power++, x *= feature[i]) {
      curvature[power] += p * (1 - p) * x;
      squares[power] += (p - label[i]) ** 2 * x;
    }
  }
  const symmetric = ([a, b, c]: number[]): Matrix => Matrix.from1DArray(2, 2, [a, b, b, c]);
  const meanScore = Matrix.columnVector(theta).mul(2 * penalty);
  return {
    hessian: symmetric(curvature).add(Matrix.eye(2).mul(2 * penalty)),
    covariance: symmetric(squares).sub(meanScore.mmul(meanScore.transpose())),
  };
}
