import type { AutoBounds, Bounds, CapOption, CommonOptions, Statistic } from '@dpboot/mechanisms';
import { assemble, CAP_SETTING, checkCap, describeStatistic } from '@dpboot/mechanisms/internal';
import { coefficientsOf, unitBasis } from '../model/basis.js';
import { checkModel, type Features, type Model } from '../model/features.js';
import { LOGISTIC_COST, scoreMoments } from '../one-step/logistic-score.js';
import { logisticKernel, logisticTolerance } from '../penalised/logistic-solver.js';
import { momentCost } from '../model/moments.js';
import { ordinaryFit } from '../model/ordinary-fit.js';
import { oneStepLogistic } from '../one-step/one-step.js';
import { checkPenalty, penalisedStatistic, radiusOf } from '../penalised/penalised.js';
import { steeredStatistic } from '../steered/steered-fit.js';
import { describeFit, FEATURES, isPenalised, outcomeSetting, PENALTY } from './settings.js';

/** Options of {@link logisticRegression}. */
export interface LogisticRegressionOptions<Limits extends AutoBounds = Bounds>
  extends CommonOptions, CapOption {
  /** The column to explain, of 0 and 1 or of booleans. */
  readonly outcome: string;
  /** The columns that explain it. */
  readonly features: Features<Limits>;
  /**
   * The c in mean loss + c·‖θ‖², from 1e-6 to 1e6, with the d features scaled to [0, 1] and
   * x = (1, features)/√(d + 1). **The interval is then for the penalised coefficient.** Default 0,
   * which is the ordinary fit.
   */
  readonly penalty?: number;
}

/**
 * Logistic regression, whose intervals also give odds ratios. By default it estimates what R's `glm`
 * does. With a `penalty` it is the output perturbation of Wang, Cheng and Awan.
 *
 * @example
 * ```ts
 * import { logisticRegression } from '@dpboot/regression';
 *
 * logisticRegression({
 *   outcome: 'parttime',
 *   features: { education: [0, 18], region: { levels: ['northeast', 'midwest', 'south', 'west'] } },
 * });
 * ```
 */
export function logisticRegression(options: LogisticRegressionOptions<AutoBounds>): Statistic {
  return assemble(LOGISTIC, options);
}

const LOGISTIC = describeStatistic(logisticRegression, {
  name: 'logisticRegression',
  title: 'Logistic regression',
  summary: 'the coefficients and odds ratios of a logistic fit',
  settings: [outcomeSetting('binary'), FEATURES, CAP_SETTING, PENALTY],
  example: { outcome: 'smsa', features: { education: [0, 18] } },
  describe: (settings) => describeFit('Logistic', settings),
  define: defineLogistic,
});

function defineLogistic(given: Record<string, unknown>): Statistic {
  const model = checkModel(given, 'binary');
  if (isPenalised(given)) return penalisedLogistic(model, checkPenalty(given.penalty));
  if (!checkCap(given.cap)) return oneStepLogistic(model);
  const fit = ordinaryFit('logisticRegression', model);
  return steeredStatistic({ ...fit, kind: 'logistic', isCapped: true });
}

function penalisedLogistic(model: Model, penalty: number): Statistic {
  const basis = unitBasis(model.features, 1 / Math.sqrt(model.features.length + 1));
  const problem = { basis, penalty };
  const radius = radiusOf(penalty, Math.LN2, 1 / 2);
  const passes = 2 + Math.max(0, -Math.log10(penalty));
  return penalisedStatistic({
    name: 'logisticRegression',
    model,
    penalty,
    scale: 'log-odds',
    coefficients: coefficientsOf(model, basis),
    kernel: logisticKernel(problem),
    radius,
    // A row's gradient is (p − y)·x, with |p − y| ≤ 1 and ‖x‖ ≤ 1. The sensitivity is 1/(mc).
    gradientDiameter: 2,
    tolerance: (rows) => logisticTolerance(problem, rows),
    // x moves by at most rounding/2, and so a row's gradient by that times 1 + ‖θ‖/4.
    displacement: (rounding) => ((rounding / 2) * (1 + radius / 4)) / (2 * penalty),
    rowCost: passes * (momentCost(scoreMoments(basis)) + LOGISTIC_COST),
  });
}
