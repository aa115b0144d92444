import {
  approximateTradeoff,
  identityTradeoff,
  type ProfilePoint,
  type Tradeoff,
  tradeoffFromProfile,
} from '@dpboot/fdp';
import { type Enclosure, enclose, infiniteMass, isSingle, maxLoss } from './composition.js';
import { profileOfTests } from './lower-profile.js';
import type { Rigour } from './refinement.js';
import { type Step, totalSlack } from '../losses/steps.js';

/** Which side of the true δ a curve's profile lies on, unless it only predicts the upper one. */
export type Side = Rigour | 'lower';

/** Shares of the advantage. One grid is tight from the level before it down to its own. */
const LEVELS = [1e-2, 1e-7, 1e-18];
/** Group privacy brings a curve's far tail into view, so a curve inside a resample goes further. */
const INNER_LEVELS = [...LEVELS, 1e-45, 1e-100, 1e-250];
/** A level must stand this far above δ(∞), and above the tails cut off, to be told from them. */
const MIN_LEVEL = { overInfinite: 1e-12, overSlack: 1e4 };
/** The samples of a profile down to each level. Their chords move μ by a few parts in 10^6. */
const SAMPLES = 2048;

/** The curve of composed steps, nowhere above the true one. */
export function composedCurve(steps: readonly Step[]): Tradeoff {
  return curveAt(steps, deltasAt(steps, LEVELS), 'upper');
}

/** The curve of the steps inside a resample. */
export function innerCurve(steps: readonly Step[], side: Side): Tradeoff {
  return curveAt(steps, deltasAt(steps, INNER_LEVELS), side);
}

/** A curve that is tight from ε = 0 until its profile falls to `delta`, which is at least δ(∞). */
export function curveDownTo(steps: readonly Step[], delta: number, side: Side): Tradeoff {
  const higher = deltasAt(steps, LEVELS).filter((level) => level > delta);
  if (delta === infiniteMass(steps)) return curveAt(steps, higher, side);
  const last = encloseFor(side, steps, delta);
  const deltas = [...(last.isTightAtZero() ? [] : higher), delta];
  return curveAt(steps, deltas, side, last);
}

/** A curve that is nowhere below the true one, but for round-off in its last places. */
export function lowerCurve(steps: readonly Step[], enclosures: readonly Enclosure[]): Tradeoff {
  if (isSingle(steps)) return steps[0]?.curve ?? identityTradeoff();
  const infinite = infiniteMass(steps);
  const points = profileOfTests(enclosures.flatMap((enclosure) => enclosure.tests()));
  return tradeoffFromProfile(
    points.map(({ epsilon, delta }) => ({ epsilon, delta: infinite + (1 - infinite) * delta })),
  );
}

function encloseFor(side: Side, steps: readonly Step[], delta: number): Enclosure {
  return enclose(steps, { delta }, side === 'estimate' ? side : 'upper');
}

function deltasAt(steps: readonly Step[], levels: readonly number[]): number[] {
  const infinite = infiniteMass(steps);
  const squares = steps.map(({ curve, times }) => times * curve.profile.excess(0) ** 2);
  const advantage = Math.min(1, Math.sqrt(squares.reduce((sum, square) => sum + square, 0)));
  const least = Math.max(
    MIN_LEVEL.overInfinite * infinite,
    MIN_LEVEL.overSlack * totalSlack(steps),
  );
  const deltas = levels.map(
    (level) => infinite + (1 - infinite) * Math.max(least, level * advantage),
  );
  return [...new Set(deltas)].filter((delta) => delta > infinite);
}

function curveAt(steps: readonly Step[], deltas: number[], side: Side, last?: Enclosure): Tradeoff {
  if (isSingle(steps)) return steps[0]?.curve ?? identityTradeoff();
  const [infinite, end] = [infiniteMass(steps), maxLoss(steps)];
  if (deltas.length === 0) return approximateTradeoff(0, side === 'lower' ? infinite : 1);
  const enclosures = deltas.map((delta, i) =>
    last && i === deltas.length - 1 ? last : encloseFor(side, steps, delta),
  );
  if (side === 'lower') return lowerCurve(steps, enclosures);

  const pointAt = (epsilon: number): ProfilePoint => ({
    epsilon,
    delta: enclosures.reduce((least, bound) => Math.min(least, bound.upperDelta(epsilon)), 1),
  });
  const points = enclosures.flatMap((enclosure, i) => {
    const epsilon = enclosure.upperEpsilon(deltas[i]);
    if (epsilon === Infinity) return [pointAt(0)];
    const samples = Array.from({ length: SAMPLES }, (_, j) => pointAt((epsilon * j) / SAMPLES));
    return [...samples, { epsilon, delta: deltas[i] }];
  });
  if (end < Infinity) points.push({ epsilon: end, delta: infinite });
  return tradeoffFromProfile(points);
}
