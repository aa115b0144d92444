import { findRoot, normalLogCdf, normalQuantile } from '@dpboot/numeric';
import { atomsOf } from '../curves/knots.js';
import type { Profile } from '../curves/profile.js';

/** Puts μ within about a part in 10^5 above its true value. */
const RESOLUTION = { tolerance: 1e-5, limit: 20_000 };
/** The least logarithm whose exponential is a double of full precision. */
const MIN_LOG = -700;
/** What summing the masses may lose of the power. */
const ROUND_OFF = 1e-13;

/**
 * The least μ with δ(ε) ≤ δ + (1−δ)·δ_μ(ε) for all ε ≥ 0. In primal form the right side is the
 * convex curve (1−δ)·G_μ(α/(1−δ)), and a polygon is above a convex curve if its corners are.
 */
export function leastMu(profile: Profile, delta: number): number {
  if (profile.infinite > delta) return Infinity;
  const floor = (delta - profile.infinite) / 2;
  const { finite, infinite } = atomsOf(profile, { ...RESOLUTION, floor });
  let [mu, power, scaledAlpha] = [0, infinite - delta, 0];
  for (let j = finite.length - 1; j >= 0; j--) {
    const { loss, mass } = finite[j];
    power += mass;
    scaledAlpha = mass + scaledAlpha * Math.exp(loss - (finite[j + 1]?.loss ?? loss));
    if (power <= 0) continue;
    const powerScore = normalQuantile(Math.min(1, (power * (1 + ROUND_OFF)) / (1 - delta)));
    mu = Math.max(mu, powerScore - quantileOfLog(Math.log(scaledAlpha / (1 - delta)) - loss));
  }
  return mu;
}

function quantileOfLog(logP: number): number {
  if (logP > MIN_LOG) return normalQuantile(Math.min(1, Math.exp(logP)));
  return findRoot((z) => normalLogCdf(z) - logP, -2 * Math.sqrt(-logP), 0);
}
