import type { AutoBounds, Bounds, CapOption, CommonOptions, Statistic } from '@dpboot/mechanisms';
import {
  assemble,
  boundsSetting,
  CAP_SETTING,
  checkCap,
  describeStatistic,
} from '@dpboot/mechanisms/internal';
import { checkModel, type Features } from '../model/features.js';
import { ordinaryFit } from '../model/ordinary-fit.js';
import { leastSquares } from '../one-step/least-squares.js';
import { steeredStatistic } from '../steered/steered-fit.js';
import { describeFit, FEATURES, outcomeSetting } from './settings.js';

/** Options of {@link linearRegression}. */
export interface LinearRegressionOptions<Limits extends AutoBounds = Bounds>
  extends CommonOptions, CapOption {
  /** The numeric column to explain. */
  readonly outcome: string;
  /** Where the outcome is clamped. */
  readonly bounds: Limits;
  /** The columns that explain it. */
  readonly features: Features<Limits>;
}

/**
 * Ordinary least squares on the clamped columns: what R's `lm` estimates. A coefficient that the noise
 * hides gets the whole range and a warning. Where the data does not fill its bounds, `cap: 'auto'`
 * gives much narrower intervals.
 *
 * @example
 * ```ts
 * import { linearRegression } from '@dpboot/regression';
 *
 * linearRegression({
 *   outcome: 'wage',
 *   bounds: [0, 2500],
 *   features: { education: [0, 18], smsa: { levels: ['no', 'yes'] } },
 *   cap: 'auto',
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
  settings: [outcomeSetting('number'), boundsSetting('outcome'), FEATURES, CAP_SETTING],
  example: {
    outcome: 'wage',
    bounds: [0, 2500],
    features: { education: [0, 18], smsa: { levels: ['no', 'yes'] } },
  },
  describe: (settings) => describeFit('Linear', settings),
  define: defineLinear,
});

function defineLinear(given: Record<string, unknown>): Statistic {
  const fit = ordinaryFit('linearRegression', checkModel(given, 'number'));
  if (!checkCap(given.cap)) return leastSquares(fit);
  return steeredStatistic({ ...fit, kind: 'squares', isCapped: true });
}
