import { findRoot } from '@dpboot/numeric';
import type { Lattice } from './lattice.js';

/** Steps on one grid. Their sum is the privacy loss of the composition. */
export interface LossSum {
  readonly lattices: readonly Lattice[];
  readonly spacing: number;
}

/** One coordinate of a point of the profile. The other is wanted. */
export type Query = { readonly delta: number } | { readonly epsilon: number };

/** A point of Chernoff's bound on the profile, and the tilt that attains it. */
export interface Saddle {
  readonly epsilon: number;
  readonly delta: number;
  readonly tilt: number;
}

/** A tilt that favours a node over the one before it by e^30 leaves nothing more to gain. */
const MAX_TILT_PER_NODE = 30;
/** Any tilt gives a true bound, and one within 15% of the best is nearly as good. */
const LOG_TILT_TOLERANCE = 0.15;
/** Terms this far below the greatest, in logarithm, vanish in a sum of doubles. */
const VANISHING = -50;
/** While no factor is beyond e to plus or minus this, a sum needs no logarithms. */
const MAX_PLAIN_EXPONENT = 300;

/** log Σ mass·e^(rate·index), for one run of a step. */
export function logMoment(lattice: Lattice, rate: number): number {
  const sum = Math.abs(rate * lattice.indices[0]) < MAX_PLAIN_EXPONENT ? moment(lattice, rate) : 0;
  // Masses that overflowed or underflowed would show as a sum out of this range.
  const logSum = Math.log(sum);
  return Math.abs(logSum) < MAX_PLAIN_EXPONENT ? logSum : logMomentOfLogs(lattice, rate);
}

/** Long runs of nodes have the same gap, and need one exponential between them. */
function moment({ indices, masses }: Lattice, rate: number): number {
  let gap = 0;
  let ratio = 1;
  let factor = Math.exp(rate * indices[0]);
  let sum = masses[0] * factor;
  for (let j = 1; j < indices.length; j++) {
    if (indices[j] - indices[j - 1] !== gap) {
      gap = indices[j] - indices[j - 1];
      ratio = Math.exp(rate * gap);
    }
    factor *= ratio;
    sum += masses[j] * factor;
  }
  return sum;
}

function logMomentOfLogs({ indices, logMasses }: Lattice, rate: number): number {
  let peak = -Infinity;
  for (let j = 0; j < indices.length; j++) {
    const term = logMasses[j] + rate * indices[j];
    if (term > peak) peak = term;
  }
  let sum = 0;
  for (let j = 0; j < indices.length; j++) {
    const term = logMasses[j] + rate * indices[j] - peak;
    if (term > VANISHING) sum += Math.exp(term);
  }
  return peak + Math.log(sum);
}

/** The cumulant generating function K(λ) of the sum. */
export function cumulant({ lattices, spacing }: LossSum, tilt: number): number {
  return lattices.reduce((sum, step) => sum + step.times * logMoment(step, tilt * spacing), 0);
}

/** The logarithm of the greatest (1 − e^−x)·e^(−λx), so that δ(ε) ≤ e^(K(λ) − λε + this). */
export function logHingeFactor(tilt: number): number {
  return tilt === 0 ? 0 : -Math.log1p(tilt) - tilt * Math.log1p(1 / tilt);
}

/** The best point of Chernoff's bound that answers the query. */
export function saddle(sum: LossSum, query: Query): Saddle {
  const logBound = (tilt: number): number => cumulant(sum, tilt) + logHingeFactor(tilt);
  if ('delta' in query) {
    const [tilt, epsilon] = bestTilt(sum, (t) => (logBound(t) - Math.log(query.delta)) / t);
    return { epsilon: Math.max(0, epsilon), delta: query.delta, tilt };
  }
  const [tilt, logDelta] = bestTilt(sum, (t) => logBound(t) - t * query.epsilon);
  return { epsilon: query.epsilon, delta: Math.min(1, Math.exp(logDelta)), tilt };
}

/** The least tilt at which Chernoff's bound at the saddle's ε is at most `level`, or the saddle's. */
export function mildestTilt(sum: LossSum, { epsilon, tilt }: Saddle, level: number): number {
  const gap = (t: number): number =>
    cumulant(sum, t) + logHingeFactor(t) - t * epsilon - Math.log(level);
  if (gap(0) <= 0) return 0;
  return gap(tilt) < 0 ? findRoot(gap, tilt, 0, tilt / 20) : tilt;
}

/** The indices between which the tilted sum lies, but for a chance `miss` on each side. */
export function tiltedRange(sum: LossSum, tilt: number, miss: number): [number, number] {
  const base = cumulant(sum, tilt);
  const edge = (sign: number): number => {
    const bound = (t: number): number =>
      (cumulant(sum, tilt + sign * t) - base - Math.log(miss)) / t;
    return sign * Math.ceil(bestTilt(sum, bound)[1] / sum.spacing);
  };
  return [edge(-1), edge(1)];
}

/** The standard deviation of the sum. */
export function deviation({ lattices, spacing }: LossSum): number {
  return spacing * Math.sqrt(lattices.reduce((sum, step) => sum + step.times * variance(step), 0));
}

function variance({ indices, masses }: Lattice): number {
  let mean = 0;
  for (let j = 0; j < indices.length; j++) mean += masses[j] * indices[j];
  let sum = 0;
  for (let j = 0; j < indices.length; j++) sum += masses[j] * (indices[j] - mean) ** 2;
  return sum;
}

/** Golden-section search over log λ, for an objective with one minimum. */
function bestTilt(sum: LossSum, objective: (tilt: number) => number): [number, number] {
  const span = sum.lattices.reduce((total, { indices, times }) => total - times * indices[0], 1);
  const golden = (Math.sqrt(5) - 1) / 2;
  const at = (x: number): number => objective(Math.exp(x) / sum.spacing);
  let [far, near] = [Math.log(0.1 / span), Math.log(MAX_TILT_PER_NODE)];
  let best = far + golden * (near - far);
  let least = at(best);
  while (Math.abs(near - far) > 2 * LOG_TILT_TOLERANCE) {
    const x = near + golden * (far - near);
    const value = at(x);
    if (value < least) [far, near, best, least] = [best, far, x, value];
    else far = x;
    if (Math.abs(best - far) < Math.abs(best - near)) [far, near] = [near, far];
  }
  return [Math.exp(best) / sum.spacing, least];
}
