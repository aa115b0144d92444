import type { Tradeoff } from '@dpboot/fdp';
import { checkOpenProbability, checkProbability, invalidArgument } from '@dpboot/numeric';
import { composedCurve, curveDownTo, innerCurve, lowerCurve } from './bounds/composed-curve.js';
import { enclose, infiniteMass, isSingle, maxLoss } from './bounds/composition.js';
import type { PrivacyEvent } from './events/events.js';
import { lowerMu, upperMu } from './bounds/gaussian-bound.js';
import type { Rigour } from './bounds/refinement.js';
import { checkNesting } from './events/nesting.js';
import { parseEvent } from './events/parse-event.js';
import { LOSS_ERROR, RELATIVE_ERROR } from './losses/round-off.js';
import { type Step, stepsOf, totalSlack } from './losses/steps.js';

/** Two numbers with the exact result of the analysis between them. */
export interface CertifiedBounds {
  /**
   * Shows how little the numerics lose; it does not claim that an attack exists. It is computed
   * when it is first read.
   */
  readonly lower: number;
  /** The guarantee. */
  readonly upper: number;
}

/** The privacy of one event. The same question always gets the same answer. */
export interface PrivacyAccount {
  /** The least ε for which the event is (ε, δ)-DP: `Infinity` if δ is below the event's own. */
  epsilon(delta: number): CertifiedBounds;
  /** The least δ for which the event is (ε, δ)-DP. */
  delta(epsilon: number): CertifiedBounds;
  /** The least μ for which the event is μ-GDP but for a chance δ above 0. */
  mu(delta: number): CertifiedBounds;
  /**
   * The event's tradeoff function, nowhere above the true one. With `delta` it is tight only until
   * its profile falls to that, which is much quicker, most of all just after `epsilon(delta)`.
   */
  tradeoff(delta?: number): Tradeoff;
}

/**
 * Certifies the privacy of an event.
 *
 * @example
 * ```ts
 * import { account, bootstrapEvent, gaussianEvent, repeatEvent } from '@dpboot/accountant';
 *
 * const estimate = bootstrapEvent(gaussianEvent(0.02), { n: 10_000 });
 * account(repeatEvent(estimate, 2000)).epsilon(1e-6).upper; // 4.97
 * ```
 */
export function account(event: PrivacyEvent): PrivacyAccount {
  const { checked, steps, isExact } = analyse(event);
  // A composition inside a resample is only known between two curves.
  const lowerSteps = once(() =>
    isExact ? steps : stepsOf(checked, (inner) => innerCurve(inner, 'lower')),
  );
  const bounds = (of: (steps: readonly Step[]) => Answer): CertifiedBounds => {
    const answer = of(steps);
    const { upper } = answer;
    const lower = once(() => Math.min(upper, (isExact ? answer : of(lowerSteps())).lower()));
    return Object.freeze({
      get lower() {
        return lower();
      },
      upper,
    });
  };
  const wholeCurve = once(() => composedCurve(steps));
  return {
    epsilon(delta) {
      checkProbability('delta', delta);
      return bounds((of) => epsilonAt(of, delta));
    },
    delta(epsilon) {
      if (typeof epsilon === 'number' && epsilon >= 0) return bounds((of) => deltaAt(of, epsilon));
      throw invalidArgument('epsilon', 'a number of at least 0', epsilon);
    },
    mu(delta) {
      checkOpenProbability('delta', delta);
      return bounds((of) => ({ upper: upperMu(of, delta), lower: () => lowerMu(of, delta) }));
    },
    tradeoff(delta) {
      if (delta === undefined) return wholeCurve();
      const isAboveOwn = checkOpenProbability('delta', delta) > infiniteMass(steps);
      return isAboveOwn ? curveDownTo(steps, delta, 'upper') : wholeCurve();
    },
  };
}

/** Quick predictions of an account's `upper`, to search with. They certify nothing. */
export function estimate(event: PrivacyEvent): Spending {
  const { steps } = analyse(event);
  return {
    epsilon: (delta) => epsilonAt(steps, delta, 'estimate'),
    delta: (epsilon) => deltaAt(steps, epsilon),
    mu: (delta) => ({ upper: upperMu(steps, delta, 'estimate') }),
  };
}

/** What a calibration reads from an account or from an estimate. */
export type Spending = Record<'epsilon' | 'delta' | 'mu', (at: number) => { upper: number }>;

interface Analysis {
  readonly key: string;
  readonly checked: PrivacyEvent;
  readonly steps: readonly Step[];
  /** Whether no resample holds a composition. */
  readonly isExact: boolean;
}

/** Kept so that the event which a calibration has just certified is not convolved again. */
let latest: Analysis | undefined;

function analyse(event: PrivacyEvent): Analysis {
  const checked = parseEvent(event);
  const key = JSON.stringify(checked);
  if (latest?.key === key) return latest;
  checkNesting(checked);
  let isExact = true;
  const steps = stepsOf(checked, (inner) => {
    isExact &&= isSingle(inner);
    return innerCurve(inner, 'upper');
  });
  return (latest = { key, checked, steps, isExact });
}

interface Answer {
  readonly upper: number;
  lower(): number;
}

const exactly = (value: number): Answer => ({ upper: value, lower: () => value });

function epsilonAt(steps: readonly Step[], delta: number, rigour: Rigour = 'upper'): Answer {
  const infinite = infiniteMass(steps);
  if (delta === 1) return exactly(0);
  if (delta === infinite) return exactly(maxLoss(steps));
  if (delta < infinite) {
    return { upper: Infinity, lower: () => (delta + totalSlack(steps) < infinite ? Infinity : 0) };
  }
  const enclosure = enclose(steps, { delta }, rigour);
  const level = Math.min(1, delta + (delta - infinite) * RELATIVE_ERROR + totalSlack(steps));
  return {
    upper: enclosure.upperEpsilon(delta),
    lower: () => lowerCurve(steps, [enclosure]).epsilon(level) * (1 - LOSS_ERROR),
  };
}

function deltaAt(steps: readonly Step[], epsilon: number): Answer {
  const infinite = infiniteMass(steps);
  const lowered = (delta: number): number =>
    Math.max(0, delta - (delta - infinite) * RELATIVE_ERROR - totalSlack(steps));
  if (infinite === 1 || epsilon >= maxLoss(steps)) {
    return { upper: infinite, lower: () => lowered(infinite) };
  }
  const enclosure = enclose(steps, { epsilon });
  return {
    upper: enclosure.upperDelta(epsilon),
    lower: () => lowered(lowerCurve(steps, [enclosure]).delta(epsilon * (1 + LOSS_ERROR))),
  };
}

function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => (result ??= { value: compute() }).value;
}
