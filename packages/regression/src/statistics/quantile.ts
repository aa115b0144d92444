import type { AutoBounds, Bounds, Statistic } from '@dpboot/mechanisms';
import {
  assemble,
  boundsSetting,
  CAP_SETTING,
  checkCap,
  describeStatistic,
} from '@dpboot/mechanisms/internal';
import { checkOpenProbability } from '@dpboot/numeric';
import { type Basis, coefficientsOf, unitBasis } from '../model/basis.js';
import { checkModel, type Model } from '../model/features.js';
import { ordinaryFit } from '../model/ordinary-fit.js';
import { steeredStatistic } from '../steered/steered-fit.js';
import type { LinearRegressionOptions } from './linear.js';
import { checkPenalty, penalisedStatistic, radiusOf } from '../penalised/penalised.js';
import { quantileKernel, quantileTolerance } from '../penalised/quantile-solver.js';
import { BAGGING } from '../penalised/bagging.js';
import { describeFit, FEATURES, isPenalised, outcomeSetting, PENALTY } from './settings.js';

/** Options of {@link quantileRegression}. */
export interface QuantileRegressionOptions<
  Limits extends AutoBounds = Bounds,
> extends LinearRegressionOptions<Limits> {
  /** The quantile, above 0 and below 1. Default 0.5, the median. */
  readonly tau?: number;
  /**
   * The c in mean loss + c·‖θ‖², from 1e-6 to 1e6, with the outcome and the features scaled to
   * [0, 1] and x = (1, features). **The interval is then for the penalised coefficient.** Default 0,
   * which is the ordinary fit.
   */
  readonly penalty?: number;
}

/**
 * Quantile regression. By default it estimates what R's `rq` does, and `cap: 'auto'` narrows it where
 * the data does not fill its bounds. With a `penalty` it is the output perturbation of Wang, Cheng and
 * Awan, whose intervals are for the penalised coefficients.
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
 *   cap: 'auto',
 * });
 * ```
 */
export function quantileRegression(options: QuantileRegressionOptions<AutoBounds>): Statistic {
  return assemble(QUANTILE, options);
}

const QUANTILE = describeStatistic(quantileRegression, {
  name: 'quantileRegression',
  title: 'Quantile regression',
  summary: 'the coefficients of a fit to the median or another quantile',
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
    CAP_SETTING,
    PENALTY,
  ],
  example: { outcome: 'wage', bounds: [0, 2500], features: { education: [0, 18] } },
  describe: (settings) => describeFit('Quantile', settings),
  define: defineQuantile,
});

function defineQuantile(given: Record<string, unknown>): Statistic {
  const model = checkModel(given, 'number');
  const tau = checkOpenProbability('tau', given.tau ?? 0.5);
  if (isPenalised(given)) return penalisedQuantile(model, tau, checkPenalty(given.penalty));
  const fit = { ...ordinaryFit('quantileRegression', model), settings: { ...model.settings, tau } };
  return steeredStatistic({ ...fit, kind: 'check', tau, isCapped: checkCap(given.cap) });
}

function penalisedQuantile(model: Model, tau: number, penalty: number): Statistic {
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
