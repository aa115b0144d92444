import { gaussianTradeoff } from '@dpboot/fdp';
import { normalQuantile } from '@dpboot/numeric';
import { curveDownTo } from './composed-curve.js';
import { infiniteMass, isSingle, maxLoss } from './composition.js';
import type { Rigour } from './refinement.js';
import { type Step, totalSlack } from '../losses/steps.js';
import { equivalentMu } from '../target.js';

/**
 * Past this μ the advantage is so near 1 that the allowance for round-off shows, and composing
 * smaller pieces can give the better bound.
 */
const DIRECT_MU = 7;
/** The μ that each of those pieces aims at. */
const PIECE_MU = 5;
/** With more distinct steps than this, the pieces are single runs, which need no convolution. */
const MAX_CONVOLVED_STEPS = 8;
/** With more than this, reading μ off each step's curve would take seconds. */
const MAX_FITTED_STEPS = 100;
/** The values of ε at which the lower bound looks. */
const PROBES = 1024;
/** Covers the round-off in a profile. */
const PROBE_MARGIN = 1e-11;

/** A μ for which the steps are μ-GDP but for a chance δ, near the least. */
export function upperMu(steps: readonly Step[], delta: number, rigour: Rigour = 'upper'): number {
  const direct = Math.min(
    directMu(steps, delta, rigour),
    isSingle(steps) ? (steps[0]?.mu ?? Infinity) : Infinity,
  );
  return direct <= DIRECT_MU ? direct : Math.min(direct, piecewiseMu(steps, delta));
}

/** A μ below which they are not. */
export function lowerMu(steps: readonly Step[], delta: number): number {
  const [infinite, level] = [infiniteMass(steps), delta + totalSlack(steps)];
  if (delta < infinite) return level < infinite ? Infinity : 0;
  const curve = curveDownTo(steps, delta, 'lower');
  const last = curve.epsilon(level);
  if (last === 0 || last === Infinity) return 0;
  // Each point of the profile needs at least the μ of the Gaussian that passes through it.
  let mu = 0;
  for (let j = 0; j < PROBES; j++) {
    const epsilon = (last * j) / PROBES;
    const share = (curve.delta(epsilon) * (1 - PROBE_MARGIN) - level) / (1 - level);
    if (share > gaussianTradeoff(mu).delta(epsilon)) mu = equivalentMu({ epsilon, delta: share });
  }
  return mu;
}

function directMu(steps: readonly Step[], delta: number, rigour: Rigour = 'upper'): number {
  const [infinite, end] = [infiniteMass(steps), maxLoss(steps)];
  if (delta < infinite || (delta === infinite && end === Infinity)) return Infinity;
  return curveDownTo(steps, delta, rigour).mu(delta);
}

/** Guarantees of this form compose by adding μ² and adding δ. */
function piecewiseMu(steps: readonly Step[], delta: number): number {
  const others = steps.filter(({ mu }) => mu === undefined);
  const own = others.reduce((sum, { curve, times }) => sum + times * curve.profile.infinite, 0);
  if (own > delta) return Infinity;
  const squares = steps.map((step) => {
    if (step.mu !== undefined) return step.mu ** 2;
    const { curve, times } = step;
    if (others.length > MAX_FITTED_STEPS) return times * pureMu(step) ** 2;
    const perRun = curve.profile.infinite + (delta - own) / (others.length * times);
    const runMu = Math.min(directMu([{ ...step, times: 1 }], perRun), pureMu(step));
    const typical = 2 * normalQuantile((1 + curve.advantage()) / 2);
    const pieces = Math.ceil(times * Math.min(1, (typical / PIECE_MU) ** 2));
    if (pieces >= times || others.length > MAX_CONVOLVED_STEPS) return times * runMu ** 2;
    const piece = { ...step, times: Math.ceil(times / pieces) };
    return Math.min(times * runMu ** 2, pieces * directMu([piece], (perRun * times) / pieces) ** 2);
  });
  return Math.sqrt(squares.reduce((sum, square) => sum + square, 0));
}

/** ε-DP is μ-GDP where Φ(−μ/2) = 1/(1 + e^ε), and Φ(−x) ≤ e^(−x²/2)/2. */
function pureMu({ curve }: Step): number {
  return Math.sqrt(8 * curve.profile.maxLoss);
}
