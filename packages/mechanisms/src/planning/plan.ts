import { equivalentMu } from '@dpboot/accountant';
import { checkNonNegative, checkObject, normalQuantile } from '@dpboot/numeric';
import { privacyWarnings } from '../release/cautions.js';
import { checkDesignOptions, type DesignOptions, designRelease, TUNING_KEYS } from './design.js';
import { checkLevel } from '../definitions/limits.js';
import { radiusRule } from './radius.js';
import { type Design, unitNoise } from '../release/release.js';
import { checkStatistic, type Statistic } from '../definitions/statistic.js';
import { MAX_VARIANCE } from './variance-model.js';

/** What a forecast of the width assumes. */
export interface ForecastOptions {
  /** The confidence level. Default 0.95. */
  readonly level?: number;
  /**
   * A public guess at the standard deviation: the column's, for a mean, a proportion or groups,
   * and otherwise √n times the standard error that the parameter would have with no privacy.
   */
  readonly sd?: number;
}

/** Options of {@link planRelease}. */
export interface PlanOptions extends DesignOptions, ForecastOptions {
  /** The number of rows. */
  readonly n: number;
}

/** The width of one parameter's default interval, in its own units. */
export interface WidthForecast {
  /** The parameter. */
  readonly name: string;
  /** The standard deviation of the noise on each replicate. */
  readonly noiseSd: number;
  /** The standard deviation of the noise on the estimate. */
  readonly centreNoiseSd: number;
  /** The most that it can be. For a mean or a proportion this holds for any data, but a grid adds its step. */
  readonly worst: number;
  /** The average for the guessed `sd`, or `null` with no guess. */
  readonly expected: number | null;
  /** What an oracle that knew `sd` would get by spending all on one estimate. `null` with no guess. */
  readonly limit: number | null;
}

/** How a release would be made, and what it would give. */
export interface Plan extends Design {
  /** The level of the forecasts. */
  readonly level: number;
  /** A forecast for each parameter. */
  readonly widths: readonly WidthForecast[];
  /** What the forecasts had to assume about the data, or `null` if nothing. */
  readonly assumption: string | null;
  /** Cautions about the budget and the guess. */
  readonly warnings: readonly string[];
}

export const FORECAST_KEYS = ['level', 'sd'];

/**
 * Shows the plan that `privateBootstrap` would follow and the width to expect, from public values
 * alone. It spends nothing. Plans are cached, so the release does not pay for planning again.
 *
 * @example
 * ```ts
 * import { mean, planRelease } from '@dpboot/mechanisms';
 *
 * const plan = planRelease(mean({ column: 'wage', bounds: [0, 2500] }), {
 *   n: 28_155,
 *   privacy: { epsilon: 1, delta: 1e-6 },
 *   sd: 400,
 * });
 * console.log(plan.resampleSize, plan.replicates, plan.widths[0].expected);
 * ```
 */
export function planRelease(statistic: Statistic, options: PlanOptions): Plan {
  const { method, parameters } = checkStatistic(statistic);
  const given = checkObject('options', options, ['n', 'privacy', ...TUNING_KEYS, ...FORECAST_KEYS]);
  const level = checkLevel(given.level);
  const sd = given.sd === undefined ? null : checkNonNegative('sd', given.sd);
  const design = designRelease(method, options.n, checkDesignOptions(given));

  const { n, resampleSize, replicates, centre } = design;
  const { noiseSd, centreNoiseSd } = unitNoise(design);
  const unit = n * method.sensitivity(n);
  const scales = { noiseSd: noiseSd / unit, centreNoiseSd: centreNoiseSd / unit };
  const radius = radiusRule({ n, resampleSize, replicates, centre, ...scales }, 1 - level);
  const z = -normalQuantile((1 - level) / 2);
  const oracleNoise = 1 / (n * equivalentMu(design.privacy.target));
  const { gains, sdFactor = 1, assumption = null } = method.outlook();

  const widths = parameters.map(({ name, range: [low, high] }, index): WidthForecast => {
    const gain = gains[index];
    const width = (r: number): number =>
      Math.min(2 * r * gain * unit, (high ?? Infinity) - (low ?? -Infinity));
    const v = sd === null ? null : Math.min(((sd * sdFactor) / gain / unit) ** 2, MAX_VARIANCE);
    return {
      name,
      noiseSd: gain * noiseSd,
      centreNoiseSd: gain * centreNoiseSd,
      worst: width(radius.worst),
      expected: v === null ? null : width(radius.expected(v)),
      limit: v === null ? null : width(z * Math.sqrt(v / n + oracleNoise ** 2)),
    };
  });
  const warnings = privacyWarnings(design);
  const largestSd = (Math.max(...gains) * unit * Math.sqrt(MAX_VARIANCE)) / sdFactor;
  if (sd !== null && !assumption && sd > largestSd) {
    warnings.push(
      `No data within the bounds has a standard deviation of ${sd}, so the forecast is for the largest that any can have.`,
    );
  }
  return { ...design, level, widths, assumption, warnings };
}
