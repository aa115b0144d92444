import {
  checkFinite,
  checkOpenProbability,
  checkProbability,
  clamp,
  findRoot,
  invalidArgument,
} from '@dpboot/numeric';
import { leastMu } from '../limits/gaussian-fit.js';
import { type Profile, reach } from './profile.js';

/**
 * A tradeoff function f = T(P, Q): the least type II error β of any test of P against Q whose
 * type I error is α (Dong, Roth and Su 2022). It is convex, non-increasing and at most 1 − α, and
 * a higher curve is more private.
 */
export interface Tradeoff {
  /** Whether f is its own inverse. */
  readonly isSymmetric: boolean;
  /** f(α), for α from 0 to 1. */
  at(alpha: number): number;
  /** 1 − f(α): how often the best attack finds a person who is there. Accurate for tiny rates. */
  truePositiveRate(falsePositiveRate: number): number;
  /** The most by which any attack's true-positive rate exceeds its false-positive rate. */
  advantage(): number;
  /** The α at which f(α) = α: the least error rate that an attack can have on both sides. */
  fixedPoint(): number;
  /** f⁻¹ = T(Q, P). */
  inverse(): Tradeoff;
  /** The convex conjugate f*(y), the greatest y·α − f(α) for α from 0 to 1. */
  conjugate(y: number): number;
  /** The privacy profile δ(ε) = 1 + f*(−e^ε), for ε ≥ 0. */
  delta(epsilon: number): number;
  /** The least ε ≥ 0 with δ(ε) ≤ `delta`; `Infinity` if there is none. */
  epsilon(delta: number): number;
  /**
   * The least μ for which f is μ-GDP but for a chance `delta`, rounded up. It is `Infinity` if
   * there is none, or if the advantage is within 10⁻¹³ of 1.
   */
  mu(delta: number): number;
  /**
   * The steep half in dual form, for the accountant. It may change in any release.
   * @internal
   */
  readonly profile: Profile;
}

/** e^−ε is 0 in doubles from here on. */
const MAX_EXPONENT = 746;

/** The tradeoff function with these halves: its own profile, and that of its inverse. */
export function fromHalves(profile: Profile, mirror: Profile = profile): Tradeoff {
  const deltaOf = (half: Profile, epsilon: number): number =>
    Math.min(1, half.infinite + (epsilon < half.maxLoss ? half.excess(epsilon) : 0));
  const errors = (alpha: number): { beta: number; power: number } => {
    if (alpha < profile.decline(0) || alpha === 0) {
      const power = clamp(steepPower(profile, alpha), alpha, 1);
      return { beta: Math.min(1 - power, 1 - alpha), power };
    }
    const beta = clamp(shallowBeta(mirror, alpha), 0, 1 - alpha);
    // On the piece of slope −1 the power is known without cancellation.
    const isMiddle = mirror.infinite + mirror.excess(0) + mirror.decline(0) <= 1 - alpha;
    return { beta, power: isMiddle ? Math.min(1, alpha + deltaOf(profile, 0)) : 1 - beta };
  };
  const self: Tradeoff = {
    profile,
    isSymmetric: profile === mirror,
    at: (alpha) => errors(checkProbability('alpha', alpha)).beta,
    truePositiveRate: (rate) => errors(checkProbability('falsePositiveRate', rate)).power,
    advantage: () => deltaOf(profile, 0),
    fixedPoint: () => findRoot((alpha) => self.at(alpha) - alpha, 0, 0.5),
    inverse: () => (self.isSymmetric ? self : fromHalves(mirror, profile)),
    conjugate(y) {
      if (checkFinite('y', y) >= 0) return y;
      if (y <= -1) return deltaOf(profile, Math.log(-y)) - 1;
      return y * (1 - deltaOf(mirror, -Math.log(-y)));
    },
    delta(epsilon) {
      if (typeof epsilon === 'number' && epsilon >= 0) return deltaOf(profile, epsilon);
      throw invalidArgument('epsilon', 'a number of at least 0', epsilon);
    },
    epsilon(delta) {
      if (checkProbability('delta', delta) === 1) return 0;
      return delta < profile.infinite ? Infinity : reach(profile, delta - profile.infinite);
    },
    mu(delta) {
      const mu = leastMu(profile, checkOpenProbability('delta', delta));
      return self.isSymmetric ? mu : Math.max(mu, leastMu(mirror, delta));
    },
  };
  return Object.freeze(self);
}

/** 1 − f(α) is the least δ(ε) + e^ε·α. Any ε errs on the safe side. */
function steepPower(profile: Profile, alpha: number): number {
  if (alpha === 0) return profile.infinite;
  const scaled = (epsilon: number): number => Math.exp(epsilon + Math.log(alpha));
  const slope = (epsilon: number): number => scaled(epsilon) - profile.decline(epsilon);
  const best = slope(0) >= 0 ? 0 : findRoot(slope, 1 - Math.log(alpha), 0);
  return profile.infinite + profile.excess(best) + scaled(best);
}

/** f(α) is the greatest e^−ε·(1 − α − δ(ε)), with δ the inverse's profile. */
function shallowBeta(mirror: Profile, alpha: number): number {
  const room = (epsilon: number): number => 1 - alpha - mirror.infinite - mirror.excess(epsilon);
  const slope = (epsilon: number): number => mirror.decline(epsilon) - room(epsilon);
  if (slope(0) <= 0) return room(0);
  if (slope(MAX_EXPONENT) >= 0) return 0;
  const best = findRoot(slope, MAX_EXPONENT, 0);
  return Math.exp(-best) * room(best);
}

/** Returns `value` if this package made it, and throws otherwise. */
export function checkTradeoff(name: string, value: Tradeoff): Tradeoff {
  if (typeof (value as Partial<Tradeoff> | null)?.profile?.excess === 'function') return value;
  const advice = 'Make one with gaussianTradeoff, tradeoffFromPoints or the like';
  throw invalidArgument(name, 'a tradeoff function', value, advice);
}
