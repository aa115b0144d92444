import {
  CompensatedSums,
  type Evaluator,
  type Kernel,
  portableKernel,
  RUN_LENGTH,
} from '@dpboot/mechanisms/internal';
import { addScaled, norm } from '@dpboot/numeric';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { type Basis, reach } from '../model/basis.js';
import { scoreAdder } from '../one-step/logistic-score.js';
import { matrixOf } from '../model/moments.js';
import { RowBlock } from '../model/row-block.js';
import { ROUNDING } from '../model/vectors.js';

/** A penalised logistic regression, in a basis with ‖x‖ ≤ 1. */
export interface LogisticProblem {
  readonly basis: Basis;
  readonly penalty: number;
}

/** Stopping adds this share to the sensitivity. Newton's method makes a small one cheap. */
const STOPPING_SHARE = 1e-6;
/** Above half of max|p''| = 1/(6√3): a full Newton step δ leaves a gradient below this × ‖δ‖². */
const REMAINDER = 1 / 20;

/**
 * A bound on the round-off in the gradient after the last step, as a count of roundings of terms of
 * norm at most 1: those of a run's sum, of x·θ with ‖θ‖ ≤ 1/√c, and of the Cholesky solve (Higham
 * 2002, theorem 10.4). The factor 2 covers the few in each term, and the Hessian's in the last step.
 */
function roundOff({ basis: { size }, penalty }: LogisticProblem): number {
  return 2 * ROUNDING * (RUN_LENGTH + size / Math.sqrt(penalty) + 3 * size * size);
}

function stoppingGradient(problem: LogisticProblem, rows: number): number {
  return STOPPING_SHARE / rows + roundOff(problem);
}

/** The certified distance to the minimiser, which is at most ‖gradient‖/2c. */
export function logisticTolerance(problem: LogisticProblem, rows: number): number {
  return (stoppingGradient(problem, rows) + roundOff(problem)) / (2 * problem.penalty);
}

export function logisticKernel(problem: LogisticProblem): Kernel {
  return portableKernel(import.meta.url, logisticSolver, problem.basis.size, problem);
}

/**
 * Newton's method from 0. A step that moves no log-odds by more than 1 is taken whole, and a longer
 * one is damped as in Sun and Tran-Dinh (2019). Either lowers the objective, by an amount that the
 * gradient bounds from below, so the loop ends on any data. It has no exit but the certificate.
 *
 * @public Worker threads load it by name.
 */
export function logisticSolver(
  columns: readonly Float64Array[],
  problem: LogisticProblem,
): Evaluator {
  const { basis, penalty } = problem;
  const { size } = basis;
  const block = new RowBlock(columns, basis);
  const theta = new Float64Array(size);
  const addScore = scoreAdder(theta);
  const means = new Float64Array((size * (size + 3)) / 2);
  const sums = new CompensatedSums(means.length);

  return {
    kind: 'fit',
    fit(sample, rows, out) {
      theta.fill(0);
      for (let left = Infinity; left > stoppingGradient(problem, rows);) {
        for (let from = 0; from < sample.length; from += RUN_LENGTH) {
          block.load(sample, from);
          addScore(block, sums.run);
          sums.endRun();
        }
        sums.takeMeans(rows, means);
        const step = newtonStep(means, theta, penalty);
        const stride = reach(basis, step);
        addScaled(theta, stride <= 1 ? 1 : Math.log1p(stride) / stride, step, size);
        left = REMAINDER * norm(step) ** 2;
      }
      out.set(theta);
    },
  };
}

/** The ridge is far above the round-off in the Hessian, so the matrix is positive definite. */
function newtonStep(means: Float64Array, theta: Float64Array, penalty: number): Float64Array {
  const hessian = matrixOf(means, theta.length);
  const descent = new Matrix(theta.length, 1);
  theta.forEach((value, j) => {
    hessian.set(j, j, hessian.get(j, j) + 2 * penalty);
    descent.set(j, 0, means[j] - 2 * penalty * value);
  });
  const step = new CholeskyDecomposition(hessian).solve(descent);
  return theta.map((_, j) => step.get(j, 0));
}
