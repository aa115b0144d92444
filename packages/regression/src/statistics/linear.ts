import type { AutoBounds, CommonOptions, Bounds, Statistic } from '@dpboot/mechanisms';
import {
  assemble,
  boundsSetting,
  describeStatistic,
  type Evaluator,
  functionOfMeans,
  portableKernel,
  scaleOf,
} from '@dpboot/mechanisms/internal';
import { centredBasis, coefficientsOf } from '../model/basis.js';
import { checkModel, type Features } from '../model/features.js';
import {
  evenMoments,
  momentCost,
  momentEvaluator,
  type Moments,
  momentsOf,
} from '../model/moments.js';
import { NormalEquations } from '../model/normal-equations.js';
import { blockArray } from '../model/row-block.js';
import { describeFit, FEATURES, outcomeSetting } from './settings.js';

/** Options of {@link linearRegression}. */
export interface LinearRegressionOptions<Limits extends AutoBounds = Bounds> extends CommonOptions {
  /** The numeric column to explain. */
  readonly outcome: string;
  /** Where the outcome is clamped. */
  readonly bounds: Limits;
  /** The columns that explain it. */
  readonly features: Features<Limits>;
}

const CAUSES =
  'A feature may be nearly constant or follow from the others, or a level may be rare.';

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

/**
 * Ordinary least squares on the clamped columns: what R's `lm` estimates. If the noise hides the
 * spread of the features, every interval is the whole range and carries a warning.
 *
 * @example
 * ```ts
 * import { linearRegression } from '@dpboot/regression';
 *
 * linearRegression({
 *   outcome: 'wage',
 *   bounds: [0, 2500],
 *   features: { education: [0, 18], smsa: { levels: ['no', 'yes'] } },
 * });
 * ```
 */
export function linearRegression(options: LinearRegressionOptions<AutoBounds>): Statistic {
  return assemble(LINEAR, options);
}

const LINEAR = describeStatistic(linearRegression, {
  name: 'linearRegression',
  title: 'Linear regression',
  summary: 'the coefficients of a least-squares fit',
  settings: [outcomeSetting('number'), boundsSetting('outcome'), FEATURES],
  example: {
    outcome: 'wage',
    bounds: [0, 2500],
    features: { education: [0, 18], smsa: { levels: ['no', 'yes'] } },
  },
  describe: (settings) => describeFit('Linear', settings),
  define: defineLinear,
});

function defineLinear(given: Record<string, unknown>): Statistic {
  const model = checkModel(given, 'number');
  const { features, columns, names, settings } = model;
  const bounds = model.bounds as Bounds;
  const basis = centredBasis(features, 1);
  const { middle, halfWidth } = scaleOf(bounds);
  const coefficients = coefficientsOf(model, basis, { origin: middle, unit: halfWidth });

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

  return functionOfMeans({
    name: 'linearRegression',
    settings,
    columns,
    parameters: names.map((name) => ({
      name,
      range: names.length > 1 ? [null, null] : bounds,
      effect: true,
    })),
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
    linearise(centre) {
      const equations = new NormalEquations(moments, centre);
      const weakness = equations.weakness(model, centre.n, 1, CAUSES);
      if (weakness) return names.map(() => weakness);
      const theta = equations.solve();
      return coefficients.map((coefficient) => equations.linearise(coefficient, theta));
    },
    typical: {
      means: evenMoments(moments, 1),
      assumption: 'the features are independent and spread evenly, and their effects are small',
    },
  });
}
