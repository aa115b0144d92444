import { equivalentMu, parsePrivacyTarget, type PrivacyTarget } from '@dpboot/accountant';
import { checkChoice, checkInteger, DpbootError, invalidArgument } from '@dpboot/numeric';
import { allocate, eventOf } from './allocation.js';
import { MAX_REPLICATES, MAX_ROWS, MAX_VALUES } from '../definitions/limits.js';
import { noiseScale } from '../noise/noise.js';
import type { PlanProblem } from './plan-search.js';
import type { Design, NoiseStep } from '../release/release.js';
import type { Method } from '../definitions/statistic.js';

/** Choices that the planner makes unless the user does. */
export interface TuningOptions {
  /** The number of resamples, B: from 2 to a million. */
  readonly replicates?: number;
  /** The size of each resample, m: from 1 to n, or `'all'` for the paper's m = n. */
  readonly resampleSize?: number | 'all';
  /** Where the estimate comes from. When you ask for m = n, the default is the replicates' mean. */
  readonly centre?: 'replicates' | 'separate';
}

/** The budget, and any of the user's own choices. */
export interface DesignOptions extends TuningOptions {
  /** `{ epsilon, delta }`, `{ mu, delta }`, or the paper's `{ mu, accounting: 'asymptotic' }`. */
  readonly privacy: PrivacyTarget;
}

export const TUNING_KEYS = ['replicates', 'resampleSize', 'centre'];

/** Resamples of an unknown statistic have n^(2/3) rows at least, up to this many. */
const AMPLE_RESAMPLE = 10_000;

/** For each replicate. The accountant's cut-off tails would take all of a smaller δ, and the noise soar. */
const LEAST_DELTA = 1e-27;

/** From this nμ on, noise no longer hides a kink, and half-sized resamples cost little width. */
const BAGGING_BUDGET = 20_000;

/** Checks the options that need no n, so that a mistake is found before the data is read. */
export function checkDesignOptions(options: Record<string, unknown>): DesignOptions {
  const { replicates, resampleSize, centre } = options;
  if (replicates !== undefined) checkInteger('replicates', replicates, 2, MAX_REPLICATES);
  if (resampleSize !== undefined && resampleSize !== 'all') {
    checkInteger('resampleSize', resampleSize, 1);
  }
  if (centre !== undefined) checkChoice('centre', centre, ['replicates', 'separate']);
  const tuning = { replicates, resampleSize, centre } as TuningOptions;
  return { ...tuning, privacy: parsePrivacyTarget(options.privacy) };
}

/** The certified design for n rows. The noise is fitted to the event, and never the reverse. */
export function designRelease(method: Method, n: number, options: DesignOptions): Design {
  checkInteger('n', n, 2, MAX_ROWS);
  const target = options.privacy;
  const pilots = method.pilots?.(n, equivalentMu(target)) ?? [];
  const { resampleSize, replicates, spendings, epsilon, delta } = allocate({
    problem: planProblem(method, n, options),
    target,
    pilots: pilots.map(({ times, share }) => ({ times, share })),
  });
  if (replicates * method.dimension > MAX_VALUES) {
    const rule = `at most ${Math.floor(MAX_VALUES / method.dimension)} for this statistic`;
    throw invalidArgument('replicates', rule, replicates);
  }
  if (delta < LEAST_DELTA * replicates) {
    const message = `δ = ${delta} is too small to certify for ${replicates} replicates without drowning the data in noise. Give a δ of 1e-20 or more`;
    throw new DpbootError('CANNOT_CERTIFY', message, { argument: 'delta' });
  }
  if (!Number.isFinite(epsilon)) {
    const message = `no finite ε can be certified for this release at δ = ${delta}. Give a larger δ`;
    throw new DpbootError('CANNOT_CERTIFY', message, { argument: 'delta' });
  }

  const noise = spendings.map((spending, index): NoiseStep => {
    const { sensitivity, dimension } =
      spending.purpose === 'pilot'
        ? pilots[index]
        : {
            sensitivity: method.sensitivity(spending.purpose === 'centre' ? n : resampleSize),
            dimension: method.dimension,
          };
    return { ...spending, ...noiseScale(sensitivity, dimension, spending.mu) };
  });
  const centre = noise.some(({ purpose }) => purpose === 'centre') ? 'separate' : 'replicates';
  const privacy = { event: eventOf(noise, n, resampleSize), epsilon, delta, target };
  return { n, resampleSize, replicates, centre, noise, privacy };
}

function planProblem(method: Method, n: number, options: DesignOptions): PlanProblem {
  const { dimension, isLinear, rowCost } = method;
  const least = isLinear ? 1 : Math.min(Math.max(n ** (2 / 3), 30), AMPLE_RESAMPLE);
  const leastResampleSize = Math.min(n, Math.ceil(least));
  const probe = Math.min(n - 1, Math.max(leastResampleSize, Math.floor(Math.sqrt(n))));
  const growth = Math.log(method.sensitivity(probe) / method.sensitivity(n));
  const decay = +(growth / Math.log(n / probe)).toFixed(2);
  const own = ownChoices(method, n, options);
  const isFree = own.resampleSize === undefined && own.centre === undefined;
  // Near a kink the estimate is not normal, and a symmetric interval around it covers too little.
  // The mean over resamples of half the size is smooth there (Bühlmann and Yu 2002).
  if (method.isKinked && isFree && n * equivalentMu(options.privacy) >= BAGGING_BUDGET) {
    Object.assign(own, { resampleSize: Math.ceil(n / 2), centre: 'replicates' });
  }
  return { n, dimension, isLinear, rowCost, leastResampleSize, decay, ...own };
}

function ownChoices(
  { isLinear, isKinked }: Method,
  n: number,
  { privacy, replicates, resampleSize: size, centre }: DesignOptions,
): Pick<PlanProblem, 'replicates' | 'resampleSize' | 'centre'> {
  const given = size === 'all' ? n : size;
  if (given !== undefined) checkInteger('resampleSize', given, 1, n);
  const isPaper = 'accounting' in privacy;
  if (isPaper && centre === 'separate') {
    throw invalidArgument('centre', `'replicates' under asymptotic accounting`, centre);
  }
  const isBagged = isKinked && given !== undefined && given >= n / 2;
  const needsAll = isPaper || (centre === 'replicates' && !isLinear && !isBagged);
  if (needsAll && given !== undefined && given < n) {
    const reason = isPaper
      ? 'The limit theorem does not hold for small resamples: give { mu, delta } instead'
      : `Small resamples of a statistic that is not linear are biased: use the 'separate' centre`;
    throw invalidArgument('resampleSize', `n = ${n} here`, given, reason);
  }
  const resampleSize = needsAll ? n : given;
  return {
    replicates,
    resampleSize,
    centre: centre ?? (resampleSize === n ? 'replicates' : undefined),
  };
}
