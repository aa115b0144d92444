import type { AutoBounds, Bounds, Statistic } from '@dpboot/mechanisms';
import { assemble, boundsSetting, describeStatistic } from '@dpboot/mechanisms/internal';
import { checkOpenProbability } from '@dpboot/numeric';
import { type Basis, coefficientsOf, unitBasis } from '../model/basis.js';
import { checkModel } from '../model/features.js';
import type { LinearRegressionOptions } from './linear.js';
import { checkPenalty, penalisedStatistic, radiusOf } from '../penalised/penalised.js';
import { quantileKernel, quantileTolerance } from '../penalised/quantile-solver.js';
import { BAGGING } from '../penalised/bagging.js';
import { describeFit, FEATURES, outcomeSetting, PENALTY } from './settings.js';

/** Options of {@link quantileRegression}. */
export interface QuantileRegressionOptions<
  Limits extends AutoBounds = Bounds,
> extends LinearRegressionOptions<Limits> {
  /** The quantile, above 0 and below 1. Default 0.5, the median. */
  readonly tau?: number;
  /**
   * The c in mean loss + c·‖θ‖², from 1e-6 to 1e6, with the outcome and the features scaled to
   * [0, 1] and x = (1, features). A smaller one is nearer the ordinary fit, and needs more noise.
   */
  readonly penalty: number;
}

const PENALTY_ADVICE =
  'It has no default, because it changes what is estimated: a smaller one is nearer the ordinary ' +
  'fit, and needs more noise';

/**
 * Penalised quantile regression, by the output perturbation of Wang, Cheng and Awan. **Its intervals
 * are for the penalised coefficients**, and say so.
 *
 * @example
 * ```ts
 * import { quantileRegression } from '@dpboot/regression';
 *
 * quantileRegression({
 *   outcome: 'wage',
 *   bounds: [0, 2500],
 *   features: { education: [0, 18] },
 *   tau: 0.9,
 *   penalty: 0.01,
 * });
 * ```
 */
export function quantileRegression(options: QuantileRegressionOptions<AutoBounds>): Statistic {
  return assemble(QUANTILE, options);
}

const QUANTILE = describeStatistic(quantileRegression, {
  name: 'quantileRegression',
  title: 'Quantile regression',
  summary: 'the penalised coefficients of a fit to the median or another quantile',
  settings: [
    outcomeSetting('number'),
    boundsSetting('outcome'),
    FEATURES,
    {
      key: 'tau',
      kind: 'number',
      placeholder: 'share',
      label: 'Quantile',
      help: 'the quantile (default: 0.5)',
      optional: true,
    },
    PENALTY,
  ],
  example: { outcome: 'wage', bounds: [0, 2500], features: { education: [0, 18] }, penalty: 0.01 },
  describe: (settings) => describeFit('Quantile', settings),
  define: defineQuantile,
});

function defineQuantile(given: Record<string, unknown>): Statistic {
  const model = checkModel(given, 'number');
  const tau = checkOpenProbability('tau', given.tau ?? 0.5);
  const penalty = checkPenalty(given.penalty, PENALTY_ADVICE);
  const [low, high] = model.bounds as Bounds;
  const basis = unitBasis(model.features, 1);
  const rowNorm = Math.sqrt(model.features.length + 1);
  // At θ = 0 no residual is negative or above 1.
  const radius = radiusOf(penalty, tau, tau * rowNorm);
  const problem = { basis, penalty, tau, rowNorm, radius: radiusOf(penalty, 1, rowNorm) };

  return penalisedStatistic({
    name: 'quantileRegression',
    model,
    settings: { tau },
    penalty,
    coefficients: coefficientsOf(model, basis, { origin: low, unit: high - low }),
    kernel: quantileKernel(problem),
    radius,
    averaging: BAGGING,
    gradientDiameter: gradientDiameter(basis, tau),
    tolerance: () => quantileTolerance(problem),
    // No residual moves by more than ε, so one fit has a duality gap of at most ε in the other's
    // problem, beside a gradient of at most the move in x. Ties can make this square root real.
    displacement(rounding) {
      const move = (rounding / 2) * rowNorm;
      return Math.sqrt((rounding / 2 + move * radius) / (2 * penalty)) + move / (2 * penalty);
    },
    // Measured. A smaller penalty leaves more rows on the fit, and each costs a pivot.
    rowCost: basis.size * (35 + 8 * Math.sqrt(basis.size) * Math.max(0, -Math.log10(penalty))),
  });
}

/**
 * A row's subgradient is −s·x, with s in [τ − 1, τ]. The distance between two is convex in (s, s'),
 * so it is largest at a corner. If s = τ and s' = τ − 1, the intercept and each feature add at most
 * 1 to its square. If s = s' the intercept adds nothing, and a feature adds at most s², or 2s² if
 * it has two indicators or more. So with at most one such feature the sensitivity is √(d + 1)/(2mc).
 */
function gradientDiameter({ terms }: Basis, tau: number): number {
  const parts = terms.reduce((sum, { width }) => sum + Math.min(width, 2), 0);
  return Math.sqrt(Math.max(terms.length + 1, Math.max(tau, 1 - tau) ** 2 * parts));
}
