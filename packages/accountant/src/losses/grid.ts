import { DpbootError } from '@dpboot/numeric';
import {
  deviation,
  mildestTilt,
  type Query,
  type Saddle,
  saddle,
  tiltedRange,
} from './chernoff.js';
import type { Window } from './convolution.js';
import { nodesOf, splitLosses } from './lattice.js';
import { LOSS_ERROR, UNDERFLOW } from './round-off.js';
import { type Step, totalRuns } from './steps.js';

/** The point of the profile at which a grid must be tight. It sets no bound's validity. */
export interface Focus extends Saddle {
  /** The standard deviation of the loss. */
  readonly spread: number;
}

/** The steps laid out for one convolution. */
export interface Grid {
  readonly steps: readonly Step[];
  readonly nodes: readonly (readonly number[])[];
  readonly lattices: readonly ReturnType<typeof splitLosses>[];
  readonly spacing: number;
  readonly tilt: number;
  readonly window: Window;
  readonly maxSize: number;
  /** Bounds the round-off in the sum of the losses. */
  readonly lossError: number;
}

/** The tilted mass that may fall outside the window on each side. It is charged in full. */
export const WINDOW_MISS = 1e-12;
/** Queries at a given ε are made tight down to this δ. */
export const MIN_TIGHT_DELTA = 1e-40;

/** The share by which the grid may overstate ε: a tenth of the 0.2% that is promised. */
const TOLERANCE = 2e-4;
/** The share of δ that may go to cutting off the steps' tails. */
const CUT_SHARE = 1e-5;
/** Gaps of 0.5% of the loss overstate ε by about 5 parts in 10^5; those of a sketch by a tenth. */
const GROWTH = 0.005;
const SKETCH_GROWTH = 0.2;
/** Nodes per unit of ε, at least. A kink's error is of first order in the spacing. */
const MIN_NODES = { smooth: 512, kinked: 8192 };
/** The tilt may leave errors this many times larger than the best tilt would; the window narrows. */
const TILT_HEADROOM = 100;
/** Bounds on one transform, and on all of one convolution, that keep it under a second. */
const MAX_SIZE = 2 ** 20;
const MAX_WORK = 2 ** 24;
/** The closed forms that are evaluated at every node before the nodes are thinned. */
const FULL_COST = 500;
/** Keeps every index of the sum an exact integer. */
const MAX_INDEX = 2 ** 50;
/** Keeps squares of losses within double precision. */
const LOSS_RANGE = [1e-150, 1e150];
const MAX_COARSENINGS = 24;

/** A first focus, from Chernoff's bound on a rough grid. */
export function sketchFocus(steps: readonly Step[], query: Query): Focus {
  const delta = 'delta' in query ? query.delta : MIN_TIGHT_DELTA;
  const ends = endsOf(steps, delta, Infinity);
  const bulk = steps.map(({ curve, times }) => times * curve.profile.excess(0) ** 2);
  const runs = totalRuns(steps);
  const typical = Math.sqrt(bulk.reduce((sum, square) => sum + square, 0) / runs);
  const spacing = Math.max(typical / 2, finestSpacing(steps, ends));
  const sum = layOut(steps, ends, spacing, SKETCH_GROWTH);
  return { ...saddle(sum, query), spread: deviation(sum) };
}

/**
 * The spacing that meets the tolerance. Splitting a loss between two nodes adds about spacing²/6
 * to its variance, and a variance v moves ε by v·(λ+1)/2, where λ is the slope of −log δ. However
 * wide the spacing, it never moves a loss by more than itself.
 */
export function spacingFor(steps: readonly Step[], { epsilon, tilt, spread }: Focus): number {
  const runs = totalRuns(steps);
  const scale = Math.max(epsilon, spread / 4, LOSS_RANGE[0]);
  const slope = Math.min(Math.max(tilt, 1 / Math.max(spread, scale)), 100 / scale);
  const isKinked = steps.some(({ curve }) => curve.profile.kinks.length > 0);
  const allowed = (TOLERANCE * scale) / runs;
  return Math.min(
    Math.max(allowed, Math.sqrt((12 * allowed) / (slope + 1))),
    scale / (isKinked ? MIN_NODES.kinked : MIN_NODES.smooth),
  );
}

/** A grid that is tight at the focus, or as tight as the limits on its size allow. */
export function gridFor(steps: readonly Step[], focus: Focus, query: Query): Grid {
  // Cutting a step at t changes δ(ε) only when the other steps sum to less than ε − t.
  const horizon = focus.epsilon + Math.min(12, focus.epsilon + 6 * focus.spread);
  const ends = endsOf(steps, focus.delta, horizon);
  const cost = steps.reduce((sum, { curve }) => sum + curve.profile.cost, 0);
  const growth = GROWTH * Math.max(1, cost / FULL_COST);
  const maxSize = Math.min(MAX_SIZE, 2 ** Math.floor(Math.log2(MAX_WORK / steps.length)));

  let spacing = Math.max(spacingFor(steps, focus), finestSpacing(steps, ends));
  for (let attempt = 0; attempt < MAX_COARSENINGS; attempt++) {
    const sum = layOut(steps, ends, alignToKink(steps, spacing), growth);
    const best = saddle(sum, query);
    const level = TILT_HEADROOM * Math.max(Math.min(best.delta, focus.delta), UNDERFLOW);
    const tilt = mildestTilt(sum, best, level);
    const [low, high] = tiltedRange(sum, tilt, WINDOW_MISS);
    const window = windowOver(low, high);
    if (window.size <= maxSize) {
      return { ...sum, steps, tilt, window, maxSize, lossError: LOSS_ERROR * span(steps, ends) };
    }
    spacing *= 1.1 * ((high - low) / maxSize);
  }
  throw beyondPrecision();
}

/** The least window that holds these indices. */
export function windowOver(low: number, high: number): Window {
  return { first: low, size: 2 ** Math.ceil(Math.log2(Math.max(16, high - low + 1))) };
}

function layOut(
  steps: readonly Step[],
  ends: readonly number[],
  spacing: number,
  growth: number,
): Pick<Grid, 'nodes' | 'lattices' | 'spacing'> {
  const nodes = steps.map(({ curve }, i) =>
    nodesOf(curve.profile, { spacing, end: Math.max(ends[i], spacing / 2), growth }),
  );
  const lattices = steps.map(({ curve, times }, i) =>
    splitLosses(curve.profile, nodes[i], spacing, times),
  );
  return { nodes, lattices, spacing };
}

/** Where to cut each step, so that all the cuts together cost a small share of δ. */
function endsOf(steps: readonly Step[], delta: number, horizon: number): number[] {
  const ends = steps.map(({ curve: { profile }, times, slack }) => {
    const level = Math.max(UNDERFLOW, slack, (CUT_SHARE * delta) / (times * steps.length));
    const isNeeded = (loss: number): boolean =>
      profile.excess(loss) > level * (1 - profile.infinite);
    const most = Math.min(horizon, profile.maxLoss);
    let end = Math.max(profile.excess(0), LOSS_RANGE[0]);
    while (end < most && isNeeded(end)) end *= 4;
    for (const shrink of [1 / 2, Math.SQRT1_2, 0.85]) if (!isNeeded(end * shrink)) end *= shrink;
    return Math.min(end, most);
  });
  if (!(span(steps, ends) < LOSS_RANGE[1])) throw beyondPrecision();
  return ends;
}

function span(steps: readonly Step[], ends: readonly number[]): number {
  return steps.reduce((sum, { times }, i) => sum + times * ends[i], 0);
}

function finestSpacing(steps: readonly Step[], ends: readonly number[]): number {
  return Math.max(LOSS_RANGE[0], span(steps, ends) / MAX_INDEX);
}

/** Puts a node on the kink of the most repeated step that has just one, such as pure ε-DP. */
function alignToKink(steps: readonly Step[], spacing: number): number {
  const [step] = steps
    .filter(({ curve: { profile } }) => profile.kinks.length === 1 && profile.maxLoss > 8 * spacing)
    .sort((a, b) => b.times - a.times);
  const kink = step?.curve.profile.kinks[0];
  return kink > 8 * spacing ? kink / Math.floor(kink / spacing) : spacing;
}

function beyondPrecision(): DpbootError {
  const message = "the event's privacy loss is too large to compute. Add far more noise";
  return new DpbootError('CANNOT_CERTIFY', message, { argument: 'event' });
}
