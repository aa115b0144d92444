import { findRoot } from '@dpboot/numeric';

/** One (ε, δ) guarantee: a point of a privacy profile. */
export interface ProfilePoint {
  /** The bound on the privacy loss, at least 0. */
  readonly epsilon: number;
  /** The chance by which that bound may fail, from 0 to 1. */
  readonly delta: number;
}

/**
 * The steep half of a tradeoff function T(P, Q) in dual form, for ε ≥ 0 and the privacy loss
 * L = log(dQ/dP). The other half is the same for T(Q, P). The dual form keeps its relative
 * accuracy in the tails, where 1 − f(α) would round to 0.
 */
export interface Profile {
  /** Q(L = ∞), which is δ(∞). */
  readonly infinite: number;
  /** The least bound on the finite losses; ∞ if they have none. */
  readonly maxLoss: number;
  /** The losses above 0 that carry mass of their own, in any order. */
  readonly kinks: readonly number[];
  /** How many closed forms one evaluation sums. */
  readonly cost: number;
  /** δ(ε) − δ(∞). */
  excess(epsilon: number): number;
  /** −δ′(ε) from the right, which is e^ε·P(L > ε). */
  decline(epsilon: number): number;
}

/** The least ε at which the excess is at most `level`, never too small. */
export function reach(profile: Profile, level: number, tolerance = 0): number {
  if (profile.excess(0) <= level) return 0;
  if (level <= 0) return profile.maxLoss;
  // δ falls no faster than ε grows, so the first bracket is at the scale of the answer or below.
  let [low, high] = [0, profile.excess(0)];
  while (high < profile.maxLoss && profile.excess(high) > level) [low, high] = [high, 8 * high];
  high = Math.min(high, profile.maxLoss);
  if (high === Infinity) return high;
  const gap = (epsilon: number): number => {
    const excess = profile.excess(epsilon);
    return excess <= level ? Math.log(excess / level) : Math.log1p((excess - level) / level);
  };
  return findRoot(gap, high, low, tolerance * high);
}

/** The line through two points of a profile, straight in e^ε, at an ε between them. */
export function chord(left: ProfilePoint, right: ProfilePoint, epsilon: number): number {
  const share = Math.expm1(epsilon - right.epsilon) / Math.expm1(left.epsilon - right.epsilon);
  return right.delta + (left.delta - right.delta) * share;
}
