import { equivalentMu, parsePrivacyTarget, type PrivacyTarget } from '@dpboot/accountant';
import {
  checkChoice,
  checkInteger,
  checkPositive,
  DpbootError,
  invalidArgument,
  showValue,
} from '@dpboot/numeric';
import { MAX_REPLICATES, MAX_ROWS, MAX_VALUES } from '../definitions/limits.js';
import { checkMissingPolicy, type MissingPolicy } from '../definitions/missing-policy.js';
import { checkStatistic, type Method, type Statistic } from '../definitions/statistic.js';
import type { Design, Guarantee, NoiseStep } from '../release/release.js';
import { allocate, type Allocation, eventOf, eventTogether } from './allocation.js';
import { noiseScale } from './noise-scale.js';
import type { PlanProblem } from './plan-search.js';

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

/** One of several statistics under one budget. */
export interface Part {
  readonly statistic: Statistic;
  /** Its part of μ², relative to the others'. */
  readonly share: number;
}

export const TUNING_KEYS = ['replicates', 'resampleSize', 'centre'] as const;

/** Resamples of an unknown statistic have n^(2/3) rows at least, up to this many. */
const AMPLE_RESAMPLE = 10_000;

/** For each replicate. The accountant's cut-off tails would take all of a smaller δ, and the noise soar. */
const LEAST_DELTA = 1e-27;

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

/** Refuses choices about resamples for a statistic that draws none. */
export function checkTuning({ name, method }: Statistic, options: TuningOptions): void {
  const argument = TUNING_KEYS.find((key) => options[key] !== undefined);
  if (!method.isDirect || !argument) return;
  const message = `${argument} cannot go with ${showValue(name)}, which draws no resamples`;
  throw new DpbootError('INVALID_ARGUMENT', message, { argument });
}

/** One policy for each part, with the fills of its own columns. All must be about the same people. */
export function policiesOf(parts: readonly Part[], given: unknown): MissingPolicy[] {
  if (parts.length === 0) throw invalidArgument('questions', 'a list of at least one', parts);
  const names = parts.map(({ statistic }) =>
    checkStatistic(statistic).columns.map(({ name }) => name),
  );
  const policy = checkMissingPolicy(given ?? 'refuse', [...new Set(names.flat())]);
  if (policy === 'drop') {
    const advice = `Each question would publish its own exact count. Use 'exclude'`;
    throw invalidArgument('missing', `'refuse', 'exclude' or a fill in a study`, policy, advice);
  }
  const units = [...new Set(parts.map(({ statistic }) => statistic.settings.person))];
  if (units.length > 1) throw invalidArgument('person', 'the same for every question', units);
  if (typeof policy === 'string' || typeof policy.fill !== 'object') return parts.map(() => policy);
  const fills = Object.entries(policy.fill);
  return names.map((own) => ({
    fill: Object.fromEntries(fills.filter(([name]) => own.includes(name))),
  }));
}

/** The certified design for n people. */
export function designRelease(statistic: Statistic, n: number, options: DesignOptions): Design {
  checkTuning(statistic, options);
  return designAll([{ statistic, share: 1 }], n, options).designs[0];
}

/** Designs for several statistics of the same n people, certified as one event. */
export function designTogether(parts: readonly Part[], n: number, { privacy }: DesignOptions) {
  const total = parts.reduce((sum, { share }) => sum + checkPositive('share', share), 0);
  const scaled = parts.map((part) => ({ ...part, share: part.share / total }));
  const whole = designAll(scaled, n, { privacy });
  return {
    ...whole,
    designs: whole.designs.map((design, i) => ({ ...design, share: scaled[i].share })),
  };
}

/** The noise is fitted to the event, and never the reverse. */
function designAll(
  parts: readonly Part[],
  n: number,
  options: DesignOptions,
): { privacy: Guarantee; designs: Design[] } {
  checkInteger('n', n, 2, MAX_ROWS);
  const target = options.privacy;
  const mus = parts.map(({ share }) => equivalentMu(target) * Math.sqrt(share));
  const claims = parts.map(({ statistic: { method }, share }, index) => ({
    problem: method.isDirect ? undefined : planProblem(method, n, mus[index], options),
    pilots: (method.pilots?.(n, mus[index]) ?? []).map(({ times, share }) => ({ times, share })),
    share,
  }));
  const { allocations, epsilon, delta } = allocate({ n, claims, target });
  const drawn = allocations.reduce((sum, { replicates }) => sum + replicates, 0);
  if (delta < LEAST_DELTA * drawn) {
    const message = `δ = ${delta} is too small to certify for ${drawn} replicates without drowning the data in noise. Give a δ of 1e-20 or more`;
    throw new DpbootError('CANNOT_CERTIFY', message, { argument: 'delta' });
  }
  if (!Number.isFinite(epsilon)) {
    const message = `no finite ε can be certified for this release at δ = ${delta}. Give a larger δ`;
    throw new DpbootError('CANNOT_CERTIFY', message, { argument: 'delta' });
  }

  const designs = allocations.map((allocation, index): Design => {
    const { resampleSize, replicates } = allocation;
    const noise = noiseSteps(parts[index].statistic, allocation, n, mus[index]);
    const centre = noise.some(({ purpose }) => purpose === 'centre') ? 'separate' : 'replicates';
    const privacy = { event: eventOf(noise, n, resampleSize), epsilon, delta, target };
    return { n, resampleSize, replicates, centre, noise, privacy };
  });
  const event = eventTogether(designs.map(({ privacy }) => privacy.event));
  return { privacy: { event, epsilon, delta, target }, designs };
}

function noiseSteps(
  { method, parameters }: Statistic,
  { resampleSize, replicates, spendings }: Allocation,
  n: number,
  mu: number,
): NoiseStep[] {
  const most = Math.floor(MAX_VALUES / Math.max(method.dimension, parameters.length));
  if (replicates > most) {
    throw invalidArgument('replicates', `at most ${most} for this statistic`, replicates);
  }
  const pilots = method.pilots?.(n, mu) ?? [];
  return spendings.map((spending, index) => {
    const { sensitivity, dimension } =
      spending.purpose === 'pilot'
        ? pilots[index]
        : {
            sensitivity: method.sensitivity(spending.purpose === 'centre' ? n : resampleSize),
            dimension: method.dimension,
          };
    return { ...spending, ...noiseScale(sensitivity, dimension, spending.mu) };
  });
}

function planProblem(method: Method, n: number, mu: number, options: DesignOptions): PlanProblem {
  const { dimension, isLinear, rowCost, averaging } = method;
  const least = isLinear ? 1 : Math.min(Math.max(n ** (2 / 3), 30), AMPLE_RESAMPLE);
  const leastResampleSize = Math.min(n, Math.ceil(least));
  const probe = Math.min(n - 1, Math.max(leastResampleSize, Math.floor(Math.sqrt(n))));
  const growth = Math.log(method.sensitivity(probe) / method.sensitivity(n));
  const decay = +(growth / Math.log(n / probe)).toFixed(2);
  const own = ownChoices(method, n, options);
  const isFree = own.resampleSize === undefined && own.centre === undefined;
  if (isFree && averaging?.isPreferred(n, mu)) {
    Object.assign(own, { resampleSize: averaging.leastSize(n), centre: 'replicates' });
  }
  return { n, dimension, isLinear, rowCost, leastResampleSize, decay, ...own };
}

function ownChoices(
  { isLinear, averaging }: Method,
  n: number,
  { privacy, replicates, resampleSize: size, centre }: DesignOptions,
): Pick<PlanProblem, 'replicates' | 'resampleSize' | 'centre'> {
  const given = size === 'all' ? n : size;
  if (given !== undefined) checkInteger('resampleSize', given, 1, n);
  const isPaper = 'accounting' in privacy;
  if (isPaper && centre === 'separate') {
    throw invalidArgument('centre', `'replicates' under asymptotic accounting`, centre);
  }
  const mayAverage = averaging && given !== undefined && given >= averaging.leastSize(n);
  const needsAll = isPaper || (centre === 'replicates' && !isLinear && !mayAverage);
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
