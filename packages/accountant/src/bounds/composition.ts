import { identityTradeoff } from '@dpboot/fdp';
import type { Query } from '../losses/chernoff.js';
import { type Test, thresholdTests } from './lower-profile.js';
import { type Rigour, tightProfile } from './refinement.js';
import { LOSS_ERROR, RELATIVE_ERROR, UNDERFLOW } from '../losses/round-off.js';
import { type Step, totalRuns } from '../losses/steps.js';

/** Bounds on the profile of composed steps. They hold everywhere, and are tight near one query. */
export interface Enclosure {
  upperDelta(epsilon: number): number;
  upperEpsilon(delta: number): number;
  /** Whether the allowance for round-off leaves the bound tight at ε = 0 too. */
  isTightAtZero(): boolean;
  /** The tests that bound a convolution from below. */
  tests(): Test[];
}

/** An allowance of this share of δ is less than the grid's own error. */
const TIGHT_SHARE = 1e-5;

/** δ(∞) of the composition: the chance that some step reveals the row outright. */
export function infiniteMass(steps: readonly Step[]): number {
  const leaking = steps.filter(({ curve }) => curve.profile.infinite > 0);
  if (leaking.length === 0) return 0;
  if (isSingle(leaking)) return leaking[0].curve.profile.infinite;
  const logs = leaking.map(({ curve, times }) => times * Math.log1p(-curve.profile.infinite));
  return -Math.expm1(logs.reduce((sum, log) => sum + log, 0));
}

/** The greatest finite loss of the composition, at which δ reaches δ(∞). */
export function maxLoss(steps: readonly Step[]): number {
  return steps.reduce((sum, { curve, times }) => sum + times * curve.profile.maxLoss, 0);
}

/** Whether there is nothing to convolve. */
export function isSingle(steps: readonly Step[]): boolean {
  return steps.length === 0 || (steps.length === 1 && steps[0].times === 1);
}

/** Bounds that are tight at the query. A δ must be above δ(∞), and δ(∞) below 1. */
export function enclose(steps: readonly Step[], query: Query, rigour: Rigour = 'upper'): Enclosure {
  const [infinite, end] = [infiniteMass(steps), maxLoss(steps)];
  const total = (share: number): number => infinite + (1 - infinite) * share;
  const shareOf = (delta: number): number => (delta - infinite) / (1 - infinite);
  if (isSingle(steps)) {
    const curve = steps[0]?.curve ?? identityTradeoff();
    const excess = (epsilon: number): number =>
      curve.profile.excess(epsilon * (1 - LOSS_ERROR)) * (1 + RELATIVE_ERROR) + UNDERFLOW;
    const epsilonAt = (room: number): number =>
      room > 0 ? curve.epsilon(infinite + room) * (1 + LOSS_ERROR) : end;
    return {
      upperDelta: (epsilon) => Math.min(1, infinite + (epsilon < end ? excess(epsilon) : 0)),
      upperEpsilon: (delta) =>
        Math.min(end, epsilonAt((delta - infinite) * (1 - RELATIVE_ERROR) - UNDERFLOW)),
      isTightAtZero: () => true,
      tests: () => [],
    };
  }
  const finite = 'delta' in query ? { delta: shareOf(query.delta) } : query;
  const profile = tightProfile(steps, finite, rigour);
  return {
    upperDelta: (epsilon) => (epsilon < end ? total(profile.delta(epsilon)) : infinite),
    upperEpsilon(delta) {
      const epsilon = profile.epsilon(shareOf(delta));
      return Math.min(end, epsilon < Infinity ? epsilon : addedEpsilon(steps, shareOf(delta)));
    },
    isTightAtZero: () => profile.allowance(0) <= TIGHT_SHARE * profile.delta(0),
    tests: () => thresholdTests(profile.grid),
  };
}

/** Basic composition, with δ shared equally among the runs: loose, but it needs no grid. */
function addedEpsilon(steps: readonly Step[], delta: number): number {
  const share = delta / totalRuns(steps);
  const epsilons = steps.map((step) => {
    const { infinite } = step.curve.profile;
    const level = infinite + (1 - infinite) * share;
    return step.times * enclose([{ ...step, times: 1 }], { delta: level }).upperEpsilon(level);
  });
  return epsilons.reduce((sum, epsilon) => sum + epsilon, 0);
}
