import type { Statistic } from '@dpboot/mechanisms';
import {
  type Centre,
  type Evaluator,
  functionOfMeans,
  type Linearisation,
  type Method,
  portableKernel,
  type Unresolved,
} from '@dpboot/mechanisms/internal';
import { reach, valueAt } from '../model/basis.js';
import { assume, typicalCap, vectorAt, withGuesses } from '../model/forecast.js';
import { reasonsOf } from '../model/giving-up.js';
import { momentCost, momentEvaluator, type Moments, momentsOf } from '../model/moments.js';
import { NormalEquations } from '../model/normal-equations.js';
import type { OrdinaryFit } from '../model/ordinary-fit.js';
import { blockArray } from '../model/row-block.js';
import { solveWhereStrong, stepFromScore } from '../model/weak-directions.js';

/** On the outcome's scale [−1, 1]: a level's effect, and the variance that one direction explains. */
const TYPICAL = { levelStep: 0.5, explained: 0.2 };

/**
 * The means of y·x and xxᵀ.
 *
 * @public Worker threads load it by name.
 */
export function leastSquaresKernel(columns: readonly Float64Array[], moments: Moments): Evaluator {
  const products = blockArray();
  return momentEvaluator(columns, moments, (block, sums) => {
    const { outcome, weights, length } = block;
    for (let i = 0; i < length; i++) products[i] = weights[i] * outcome[i];
    block.addFirstMoments(products, sums);
    block.addSecondMoments(weights, sums);
  });
}

/** Least squares as a function of the means of y·x and xxᵀ, which is one Newton step from 0. */
export function leastSquares({ model, basis, coefficients, ...naming }: OrdinaryFit): Statistic {
  const { features, columns } = model;

  // Let z = (x, y), so that ‖z‖² ≤ D = d + 2. With weight 1 on products and 1/√2 on squares, two
  // rows' vectors are (‖z‖⁴ + ‖z'‖⁴)/2 − (z·z')² apart, squared. A weight w on the squares of numbers
  // adds (w² − 1/2)·Σ(u² − u'²)². Without the term in z·z' the total is convex in those squares, so it
  // is largest when each is 0 or 1. If t ≤ D − 1 of them differ it is at most
  // D² − t·(D − t/2 + 1/2 − w²), so at most D² for w² = D/2 + 1. Leaving out 1 and y² only lowers it.
  const diameter = features.length + 2;
  const squareWeight = Math.sqrt(diameter / 2 + 1);
  const numeric = new Set(basis.terms.flatMap((term) => ('codes' in term ? [] : [term.at])));
  const moments = momentsOf(basis, (j, k) => {
    if (j !== k) return 1;
    return j === 0 ? 0 : numeric.has(j) ? squareWeight : Math.SQRT1_2;
  });

  const reasons = reasonsOf(model, basis, false);
  const linearise = (centre: Centre): (Linearisation | Unresolved)[] => {
    const equations = new NormalEquations(moments, centre);
    const solution = solveWhereStrong(equations, {
      oneRow: (direction) => reach(basis, direction) ** 2 / centre.n,
      levelStep: TYPICAL.levelStep,
      numericStep: (direction) => stepFromScore(direction, equations, TYPICAL.explained),
    });
    return coefficients.map((coefficient) => {
      const part = solution.partOf(coefficient.slopes);
      if ('hiddenBy' in part) return reasons.weak(part.hiddenBy);
      const { gradient, extraSd } = part;
      return { value: valueAt(coefficient, solution.step), gradient, extraSd };
    });
  };

  const statistic = functionOfMeans({
    ...naming,
    columns,
    kernel: portableKernel(import.meta.url, leastSquaresKernel, moments.weights.length, moments),
    diameter,
    // The same sum, for one row against the vector 0.
    radius: Math.sqrt(
      (diameter * (diameter - 1) + features.length - numeric.size) / 2 +
        numeric.size * squareWeight ** 2,
    ),
    magnitude: squareWeight,
    steepness: 2 * squareWeight,
    rowCost: momentCost(moments),
    linearise,
    typical: (guesses) => ({
      means: vectorAt(moments, assume(model, basis, coefficients, guesses).squares),
    }),
  });
  const outlook: Method['outlook'] = (guesses) => {
    const assumed = assume(model, basis, coefficients, guesses);
    const fit = { unit: assumed.outcomeSd, diameter, cap: typicalCap(basis, 'skewed') };
    return withGuesses(statistic.method.outlook(guesses), assumed, fit, guesses);
  };
  return { ...statistic, method: { ...statistic.method, outlook } };
}
