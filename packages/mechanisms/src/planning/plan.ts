import { equivalentMu } from '@dpboot/accountant';
import { checkObject, normalQuantile } from '@dpboot/numeric';
import { checkLevel } from '../definitions/limits.js';
import { checkMissingPolicy, type MissingPolicy } from '../definitions/missing-policy.js';
import type { Guesses } from '../definitions/outlook.js';
import { parametersAt, type Statistic, underPolicy } from '../definitions/statistic.js';
import { privacyWarnings } from '../release/cautions.js';
import { type Design, type Guarantee, unitNoise } from '../release/release.js';
import {
  checkDesignOptions,
  type DesignOptions,
  designRelease,
  designTogether,
  type Part,
  policiesOf,
  TUNING_KEYS,
} from './design.js';
import { checkGuesses, GUESS_KEYS } from './guesses.js';
import { radiusRule } from './radius.js';
import { MAX_VARIANCE } from './variance-model.js';

/** What a forecast of the width assumes. */
export interface ForecastOptions extends Guesses {
  /** The confidence level. Default 0.95. */
  readonly level?: number;
  /** The release's policy for missing values, since `'exclude'` changes the plan. */
  readonly missing?: MissingPolicy;
}

/** Options of {@link planRelease}. */
export interface PlanOptions extends DesignOptions, ForecastOptions {
  /** The number of people. */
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
  /** The width for the most variable data that fits the plan's `assumption`. A grid adds its step. */
  readonly worst: number;
  /** Whether `worst` holds for any data. Otherwise an interval can be wider. */
  readonly isWorst: boolean;
  /** The chance, for the data assumed, that the release gives up and reports the whole range. */
  readonly chanceUnresolved: number;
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

export const FORECAST_KEYS = ['level', 'missing', ...GUESS_KEYS];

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
  const given = checkObject('options', options, ['n', 'privacy', ...TUNING_KEYS, ...FORECAST_KEYS]);
  const missing = checkMissingPolicy(given.missing ?? 'refuse');
  const computed = underPolicy(statistic, missing);
  const level = checkLevel(given.level);
  const guesses = checkGuesses(given, statistic.columns);
  const design = designRelease(computed, options.n, checkDesignOptions(given));
  return forecast(computed, design, level, guesses, missing);
}

/** Plans for several statistics under one budget. A part's own guesses come before the common ones. */
export function planTogether(
  parts: readonly (Part & { readonly guesses?: Guesses })[],
  options: Pick<PlanOptions, 'n' | 'privacy'> & ForecastOptions,
): { privacy: Guarantee; plans: Plan[] } {
  const given = checkObject('options', options, ['n', 'privacy', ...FORECAST_KEYS]);
  const policies = policiesOf(parts, given.missing);
  const level = checkLevel(given.level);
  const columns = parts.flatMap(({ statistic }) => statistic.columns);
  const common = checkGuesses(given, columns);
  const computed = parts.map((part, i) => ({
    ...part,
    statistic: underPolicy(part.statistic, policies[i]),
  }));
  const { privacy, designs } = designTogether(computed, options.n, checkDesignOptions(given));
  const plans = computed.map(({ statistic, guesses = {} }, i) => {
    const own = { ...common, ...checkGuesses({ ...guesses }, statistic.columns) };
    return forecast(statistic, designs[i], level, own, policies[i]);
  });
  return { privacy, plans };
}

const DROPPED = 'no row is dropped';

function forecast(
  statistic: Statistic,
  design: Design,
  level: number,
  guesses: Guesses,
  missing: MissingPolicy,
): Plan {
  const { method } = statistic;
  const { n, resampleSize, replicates, centre, noise, share = 1 } = design;
  const { noiseSd, centreNoiseSd } = unitNoise(design);
  const unit = n * method.sensitivity(n);
  const model = {
    n,
    resampleSize,
    replicates,
    centre,
    noiseSd: noiseSd / unit,
    centreNoiseSd: centreNoiseSd / unit,
  };
  const radius = method.isDirect ? undefined : radiusRule(model, 1 - level);
  const z = -normalQuantile((1 - level) / 2);
  const oracleNoise = 1 / (n * equivalentMu(design.privacy.target) * Math.sqrt(share));
  const pilotNoiseSds = noise
    .filter(({ purpose }) => purpose === 'pilot')
    .map((step) => step.noiseSd);
  const scales = { n, noiseSd: centreNoiseSd, pilotNoiseSds, level };
  const outlook = method.outlook({ ...guesses, n });
  const { gains, sdFactors, sds } = outlook;
  const prospects = outlook.prospects?.(scales);
  const assumption =
    [outlook.assumption, missing === 'drop' && DROPPED].filter(Boolean).join('; ') || null;
  const sd = guesses.sd ?? outlook.sd;

  const widths = parametersAt(statistic, n).map(
    ({ name, range: [low, high] }, index): WidthForecast => {
      const gain = gains[index];
      const whole = (high ?? Infinity) - (low ?? -Infinity);
      const { chanceUnresolved = 0, width: own } = prospects?.[index] ?? {};
      const noises = { name, noiseSd: gain * noiseSd, centreNoiseSd: gain * centreNoiseSd };
      if (!radius) {
        const expected = own === undefined ? null : Math.min(own, whole);
        return { ...noises, worst: whole, isWorst: true, chanceUnresolved, expected, limit: null };
      }
      const width = (r: number): number => Math.min(2 * r * gain * unit, whole);
      const relativeSd = (sds?.[index] ?? (sd ?? NaN) * (sdFactors?.[index] ?? 1)) / gain / unit;
      const v = gain < Infinity && relativeSd >= 0 ? Math.min(relativeSd ** 2, MAX_VARIANCE) : null;
      return {
        ...noises,
        worst: width(radius.worst),
        isWorst: !assumption && chanceUnresolved === 0,
        chanceUnresolved,
        expected: own ?? (v === null ? null : width(radius.expected(v))),
        limit: v === null ? null : width(z * Math.sqrt(v / n + oracleNoise ** 2)),
      };
    },
  );
  const warnings = [...privacyWarnings(design), ...(outlook.advice?.(scales) ?? [])];
  const largestSds = gains.map(
    (gain, j) => (gain * unit * Math.sqrt(MAX_VARIANCE)) / (sdFactors?.[j] ?? 1),
  );
  if (radius && sd !== undefined && !assumption && sd > Math.max(...largestSds)) {
    warnings.push(
      `No data within the bounds has a standard deviation of ${sd}, so the forecast is for the largest that any can have.`,
    );
  }
  return { ...design, level, widths, assumption, warnings };
}
