import { type Evaluator, type Kernel, portableKernel } from '@dpboot/mechanisms/internal';
import type { Basis } from '../model/basis.js';
import { momentEvaluator, type Moments, momentsOf } from '../model/moments.js';
import { blockArray, type RowBlock } from '../model/row-block.js';

/**
 * The weight κ on the Hessian, which then rides along with the score at no cost in sensitivity.
 *
 * A row with ‖x‖ ≤ 1 and residual r = y − p contributes r·x and κ·w·xxᵀ, where w = |r|·(1 − |r|).
 * Two scores are at most 2r² + 2r'² apart, squared. Two such matrices have an inner product of at
 * least 0, so they are at most κ²·(w² + w'²) apart, squared, in Frobenius norm. Each row's part,
 * 2r² + κ²w², is at most 2 if κ² ≤ 2·(1 + |r|)/(r²·(1 − |r|)), whose least value is 22.18. So the
 * diameter is 2, at any θ and however p was rounded.
 */
export const HESSIAN_WEIGHT = 4.7;
/** A vector's own square, r² + κ²w², is at most 1.656. */
export const SCORE_VECTORS = { diameter: 2, radius: 1.29, magnitude: HESSIAN_WEIGHT / 4 };

/** The work for the logistic function of one row, in draws of a plain mean. */
export const LOGISTIC_COST = 12;

/** An entry off the diagonal stands for two in the Frobenius norm. */
export function scoreMoments(basis: Basis): Moments {
  return momentsOf(basis, (j, k) => HESSIAN_WEIGHT * (j === k ? 1 : Math.SQRT2));
}

/** Returns a function that adds up a block's score and Hessian of the logistic loss at θ. */
export function scoreAdder(theta: Float64Array): (block: RowBlock, sums: Float64Array) => void {
  const residuals = blockArray();
  const curvatures = blockArray();
  return (block, sums) => {
    block.predict(theta);
    weighRows(block, residuals, curvatures);
    block.addFirstMoments(residuals, sums);
    block.addSecondMoments(curvatures, sums);
  };
}

function weighRows(
  { fitted, outcome, weights, length }: RowBlock,
  residuals: Float64Array,
  curvatures: Float64Array,
): void {
  for (let i = 0; i < length; i++) {
    const p = 1 / (1 + Math.exp(-fitted[i]));
    residuals[i] = weights[i] * (outcome[i] - p);
    curvatures[i] = weights[i] * p * (1 - p);
  }
}

/** @public Worker threads load it by name. */
export function scoreEvaluator(
  columns: readonly Float64Array[],
  { moments, theta }: { moments: Moments; theta: Float64Array },
): Evaluator {
  return momentEvaluator(columns, moments, scoreAdder(theta));
}

/** The mean score and Hessian at θ, which must be public or released. */
export function scoreKernel(moments: Moments, theta: Float64Array): Kernel {
  const settings = { moments, theta: theta.slice() };
  return portableKernel(import.meta.url, scoreEvaluator, moments.weights.length, settings);
}
