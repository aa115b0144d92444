import { DpbootError } from '@dpboot/numeric';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Evaluation } from './likelihood.js';

/** The weight on ‖α‖₂ in the experiments of Wang, Cheng and Awan. */
const PENALTY = 0.1;
/** The fit has converged when the penalised gradient is this small beside the penalty's own. */
const GRADIENT_TOLERANCE = 1e-4 * PENALTY;
const MAX_ITERATIONS = 500;
const MAX_HALVINGS = 50;
const LEAST_CURVATURE = 1e-9;

/** Minimises the negative log-likelihood plus the penalty by a damped Newton method. */
export function penalisedFit(
  evaluate: (alpha: number[]) => Evaluation,
  dimension: number,
): Evaluation {
  const point = (alpha: Matrix) => {
    const fit = evaluate(alpha.to1DArray());
    return { alpha, fit, objective: fit.value + PENALTY * alpha.norm() };
  };
  // The penalty has a kink at 0, where Newton's method would never settle.
  const origin = point(Matrix.zeros(dimension, 1));
  const slope = origin.fit.derivatives().gradient;
  if (slope.norm() <= PENALTY + GRADIENT_TOLERANCE) return origin.fit;

  // The first step leaves the kink downhill, and no later step can return to it.
  const downhill = (from: typeof origin, step: Matrix): typeof origin | undefined => {
    const roundOff = from === origin ? 0 : 1e-13 * Math.abs(from.objective);
    for (let i = 0; i < MAX_HALVINGS; i++) {
      const next = point(Matrix.mul(step, -(0.5 ** i)).add(from.alpha));
      if (next.objective < from.objective + roundOff) return next;
    }
    return undefined;
  };
  let current = downhill(origin, Matrix.mul(slope, 10 / slope.norm()));
  for (let iteration = 0; current && iteration < MAX_ITERATIONS; iteration++) {
    const { gradient, hessian } = current.fit.derivatives();
    const norm = current.alpha.norm();
    const direction = Matrix.div(current.alpha, norm);
    gradient.add(Matrix.mul(direction, PENALTY));
    if (gradient.norm() <= GRADIENT_TOLERANCE) return current.fit;
    const across = Matrix.eye(dimension).sub(direction.mmul(direction.transpose()));
    const step = newtonStep(hessian.add(across.mul(PENALTY / norm)), gradient);
    // The quadratic model says little beyond the size of α itself.
    current = downhill(current, step.mul(Math.min(1, (norm + 10) / step.norm())));
  }
  throw new DpbootError(
    'NO_CONVERGENCE',
    `the deconvolution did not converge on these observations. The 'calibrated' method needs no fit`,
  );
}

/** The likelihood is not concave, so negative curvature is flipped to keep the step downhill. */
function newtonStep(hessian: Matrix, gradient: Matrix): Matrix {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(hessian, {
    assumeSymmetric: true,
  });
  const curvatures = realEigenvalues.map((value) => Math.max(Math.abs(value), LEAST_CURVATURE));
  const coordinates = eigenvectorMatrix.transpose().mmul(gradient).divColumnVector(curvatures);
  return eigenvectorMatrix.mmul(coordinates);
}
