import { checkObject, checkPositive, clamp, DpbootError, invalidArgument } from '@dpboot/numeric';
import { account } from './account.js';
import { asymptoticMu } from './asymptotic.js';
import type { PrivacyEvent } from './events.js';
import { parseEvent } from './parse-event.js';
import { equivalentMu, type PrivacyTarget, readTarget } from './target.js';

/** Options of {@link calibrate}. */
export interface CalibrateOptions {
  /** Where to start the search. A value near the answer saves time. */
  readonly guess?: number;
}

/** A value of μ, and the logarithm of the share of the budget that it spends. */
interface Trial {
  readonly mu: number;
  readonly usage: number;
}

/** The share of the budget that may stay unspent. The accountant's grids move ε by less. */
const CERTIFIED_SLACK = 8e-4;
/** A formula can be solved almost exactly. */
const FORMULA_SLACK = 1e-12;
const MU_RANGE = [1e-100, 1e100];
/** The search ends with the best safe value after this many trials. It usually needs three to six. */
const MAX_TRIALS = 40;

/**
 * The largest `mu` for which `build(mu)` meets the target, to within 0.1% of the budget. The value
 * returned has itself passed the accountant. `build` must spend more as `mu` grows; `mu` need not
 * be a Gaussian's.
 *
 * @example
 * ```ts
 * import { bootstrapEvent, calibrate, gaussianEvent, repeatEvent } from '@dpboot/accountant';
 *
 * const mu = calibrate(
 *   (mu) => repeatEvent(bootstrapEvent(gaussianEvent(mu), { n: 10_000 }), 500),
 *   { epsilon: 1, delta: 1e-6 },
 * );
 * const noiseSd = 1e-4 / mu; // for a sensitivity of 1e-4
 * ```
 */
export function calibrate(
  build: (mu: number) => PrivacyEvent,
  privacy: PrivacyTarget,
  options: CalibrateOptions = {},
): number {
  if (typeof build !== 'function') {
    throw invalidArgument('build', 'a function from mu to an event', build);
  }
  const target = readTarget(privacy, true);
  const { guess } = checkObject('options', options, ['guess']);
  const start = guess === undefined ? firstGuess(build, target) : checkPositive('guess', guess);
  const slack = 'accounting' in target ? FORMULA_SLACK : CERTIFIED_SLACK;

  let [safe, unsafe, previous]: (Trial | undefined)[] = [];
  let mu = clamp(start, MU_RANGE[0], MU_RANGE[1]);
  for (let count = 1; count <= MAX_TRIALS; count++) {
    const trial = { mu, usage: Math.log(shareSpent(build(mu), target)) };
    if (trial.usage <= 0 && trial.usage >= -slack) return mu;
    if (trial.usage <= 0) safe = trial;
    else unsafe = trial;

    mu *= Math.exp(secantStep(trial, previous, -slack / 2, count));
    if (safe && unsafe) {
      if (unsafe.mu <= safe.mu * (1 + slack / 16)) break;
      const isStalled = count > 6 && count % 2 === 1;
      if (isStalled || !(mu > safe.mu && mu < unsafe.mu)) mu = Math.sqrt(safe.mu * unsafe.mu);
    }
    mu = clamp(mu, MU_RANGE[0], MU_RANGE[1]);
    if (mu === trial.mu) break;
    previous = trial;
  }
  if (safe && unsafe) return safe.mu;
  const message = safe
    ? `every mu up to ${safe.mu} meets the target, so there is no largest. Make the event depend on mu`
    : `no mu down to ${unsafe?.mu} meets the target. The parts that do not depend on mu may ` +
      'already spend more, or delta may be too small to certify. Raise the budget';
  throw new DpbootError('CANNOT_CERTIFY', message, { argument: 'privacy' });
}

function shareSpent(event: PrivacyEvent, target: PrivacyTarget): number {
  if ('accounting' in target) return asymptoticMu(parseEvent(event)) / target.mu;
  const spent = account(event);
  if ('mu' in target) return spent.mu(target.delta).upper / target.mu;
  const { upper } = spent.epsilon(target.delta);
  if (target.epsilon > 0) return upper / target.epsilon;
  const share = spent.delta(0).upper / target.delta;
  return upper > 0 ? Math.max(share, 1 + CERTIFIED_SLACK / 4) : share;
}

/** The change of log μ that should bring the usage to `aim`. Without a slope, the steps double. */
function secantStep(trial: Trial, previous: Trial | undefined, aim: number, count: number): number {
  const slope = previous ? (trial.usage - previous.usage) / Math.log(trial.mu / previous.mu) : 1;
  const step = slope > 0 && slope < Infinity ? (aim - trial.usage) / slope : aim - trial.usage;
  const isFlat = !(slope > 0) && count > 2;
  return isFlat ? Math.sign(step) * 2 ** (count - 3) : clamp(step, -(2 ** count), 2 ** count);
}

/** Treats the event as Gaussian, with each resample scaling μ by its share of the rows. */
function firstGuess(build: (mu: number) => PrivacyEvent, target: PrivacyTarget): number {
  const wanted = equivalentMu(target) || ('epsilon' in target ? target.epsilon : 1);
  const [once, twice] = [0.5, 1].map((mu) => roughVariance(parseEvent(build(mu))));
  const growth = (twice - once) / 0.75;
  const guess = Math.sqrt(Math.max(wanted ** 2 - (twice - growth), wanted ** 2 / 100) / growth);
  return guess > 0 && guess < Infinity ? guess : 1;
}

function roughVariance(event: PrivacyEvent): number {
  switch (event.kind) {
    case 'gaussian':
      return event.mu ** 2;
    case 'laplace':
    case 'approximate':
      return event.epsilon ** 2;
    case 'tradeoff':
      return 0;
    case 'subsample':
      return (event.m / event.n) ** 2 * roughVariance(event.of);
    case 'bootstrap': {
      const rate = (event.m ?? event.n) / event.n;
      return -Math.expm1(-rate) * rate * (1 + rate) * roughVariance(event.of);
    }
    case 'repeat':
      return event.times * roughVariance(event.of);
    case 'compose':
      return event.events.reduce((sum, part) => sum + roughVariance(part), 0);
  }
}
