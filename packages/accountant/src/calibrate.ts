import { checkObject, checkPositive, clamp, DpbootError, invalidArgument } from '@dpboot/numeric';
import { account, estimate, type Spending } from './account.js';
import { asymptoticMu } from './asymptotic.js';
import type { PrivacyEvent } from './events/events.js';
import { parseEvent } from './events/parse-event.js';
import { equivalentMu, type PrivacyTarget, readTarget } from './target.js';

/** Options of {@link calibrate}. */
export interface CalibrateOptions {
  /** Where to start the search. A value near the answer saves time. */
  readonly guess?: number;
}

/** A value of `mu`, and what its event spends. */
interface Trial {
  readonly mu: number;
  /** The share of the budget, or ∞ if it is over. */
  readonly share: number;
  /** log μ of the Gaussian that spends the same, which is nearly straight in log `mu`. */
  readonly level: number;
}

/** The share of the budget that may stay unspent. The accountant's grids move ε by less. */
const CERTIFIED_SLACK = 8e-4;
/** A formula can be solved almost exactly. */
const FORMULA_SLACK = 1e-12;
const MIN_MU = 1e-100;
/** This many times the guess and the target's own scale, more `mu` evidently costs nothing. */
const MAX_REACH = 1e9;
/** A resample of a Gaussian with a greater μ spends far more than the first guess supposes. */
const MAX_FIRST_GUESS = 2;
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
  const trialOf =
    (measure: (event: PrivacyEvent) => Spending) =>
    (mu: number): Trial => ({ mu, ...spending(build(mu), target, measure) });

  // Estimates lead the search, so that as a rule only its last event is convolved in full.
  let { safe, unsafe, isFound } = search(trialOf(estimate), start, target);
  if (safe && isFound) {
    // At a jump in the spending no trial comes close to the target, and the estimate's own will do.
    const certified = trialOf(account)(safe.mu);
    if (certified.share <= 1 && (isClose(certified, target) || !isClose(safe, target)))
      return safe.mu;
    ({ safe, unsafe, isFound } = search(trialOf(account), safe.mu, target));
    if (safe && isFound) return safe.mu;
  }
  const message = safe
    ? `every mu up to ${safe.mu} meets the target, so there is no largest. Make the event depend on mu`
    : `no mu down to ${unsafe?.mu} meets the target. The parts that do not depend on mu may ` +
      'already spend more, or delta may be too small to certify. Raise the budget';
  throw new DpbootError('CANNOT_CERTIFY', message, { argument: 'privacy' });
}

/** The last trials on either side of the target, and whether the safe one is the largest. */
function search(
  attempt: (mu: number) => Trial,
  start: number,
  target: PrivacyTarget,
): { safe?: Trial; unsafe?: Trial; isFound: boolean } {
  const most = Math.min(Number.MAX_VALUE, MAX_REACH * Math.max(1, start, equivalentMu(target)));
  const [aim, tolerance] = aimOf(target, slackOf(target));

  let [safe, unsafe, previous]: (Trial | undefined)[] = [];
  let mu = Math.max(start, MIN_MU);
  for (let count = 1; count <= MAX_TRIALS; count++) {
    const trial = attempt(mu);
    if (isClose(trial, target)) return { safe: trial, isFound: true };
    if (trial.share <= 1) safe = trial;
    else unsafe = trial;

    mu *= Math.exp(secantStep(trial, previous, aim, count));
    if (safe && unsafe) {
      if (unsafe.mu <= safe.mu * (1 + tolerance)) break;
      const isStalled = count > 6 && count % 3 === 0;
      const isInside = mu > safe.mu && mu < unsafe.mu;
      if (isStalled || !isInside) mu = Math.sqrt(safe.mu) * Math.sqrt(unsafe.mu);
    }
    mu = clamp(mu, MIN_MU, most);
    if (mu === trial.mu) break;
    previous = trial;
  }
  return { safe, unsafe, isFound: !!safe && !!unsafe };
}

function slackOf(target: PrivacyTarget): number {
  return 'accounting' in target ? FORMULA_SLACK : CERTIFIED_SLACK;
}

function isClose({ share }: Trial, target: PrivacyTarget): boolean {
  return share <= 1 && share >= 1 - slackOf(target);
}

/** The level in the middle of what is accepted, and the relative width of `mu` not worth splitting. */
function aimOf(target: PrivacyTarget, slack: number): [number, number] {
  const level = (share: number): number =>
    'mu' in target
      ? Math.log(share * target.mu)
      : target.epsilon > 0
        ? levelOf(share * target.epsilon, target.delta)
        : levelOf(0, share * target.delta);
  const aim = level(1 - slack / 2);
  return [aim, (level(1) - aim) / 8];
}

function levelOf(epsilon: number, delta: number): number {
  if (epsilon === Infinity || delta === 1) return Infinity;
  return Math.log(delta > 0 ? equivalentMu({ epsilon, delta }) : epsilon);
}

function spending(
  event: PrivacyEvent,
  target: PrivacyTarget,
  measure: (event: PrivacyEvent) => Spending,
): Omit<Trial, 'mu'> {
  if ('mu' in target) {
    const mu =
      'accounting' in target
        ? asymptoticMu(parseEvent(event))
        : measure(event).mu(target.delta).upper;
    return { share: mu > target.mu ? Infinity : mu / target.mu, level: Math.log(mu) };
  }
  const spent = measure(event);
  const { upper } = spent.epsilon(target.delta);
  if (upper > 0) {
    const share = upper > target.epsilon ? Infinity : upper / target.epsilon;
    return { share, level: levelOf(upper, target.delta) };
  }
  // While ε is 0, δ(0) shows how near it is to rising.
  const advantage = Math.min(target.delta, spent.delta(0).upper);
  return { share: target.epsilon > 0 ? 0 : advantage / target.delta, level: levelOf(0, advantage) };
}

/** The change of log `mu` that should bring the level to `aim`. Without a slope, the steps double. */
function secantStep(trial: Trial, previous: Trial | undefined, aim: number, count: number): number {
  const slope = previous ? (trial.level - previous.level) / Math.log(trial.mu / previous.mu) : 1;
  const step = (aim - trial.level) / (slope > 0 && slope < Infinity ? slope : 1);
  const isFlat = !(slope > 0) && count > 2;
  return isFlat ? Math.sign(step) * 2 ** (count - 3) : clamp(step, -(2 ** count), 2 ** count);
}

/** Treats the event as Gaussian, with each resample scaling μ by its share of the rows. */
function firstGuess(build: (mu: number) => PrivacyEvent, target: PrivacyTarget): number {
  const wanted = equivalentMu(target) || ('epsilon' in target ? target.epsilon : 1);
  const [once, twice] = [0.5, 1].map((mu) => roughVariance(parseEvent(build(mu))));
  const growth = (twice - once) / 0.75;
  const guess = Math.sqrt(Math.max(wanted ** 2 - (twice - growth), wanted ** 2 / 100) / growth);
  return guess > 0 ? Math.min(guess, MAX_FIRST_GUESS) : 1;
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
