import type { NoisyCdf } from '@dpboot/mechanisms';
import {
  justAbove,
  justBelow,
  roundest,
  roundingLoss,
  shortfall,
} from '@dpboot/mechanisms/internal';
import { clamp, normalQuantile } from '@dpboot/numeric';
import { type Ends, type Inference, spreadOfEnds } from '../inference.js';
import type { IntervalScope } from '../options.js';
import { fittedShares, staircaseOf } from './staircase.js';

/** A cell is taken for a heap if it holds this many times its neighbours' share, and its noise. */
const HEAP_FACTOR = 2.5;
/** Rounding the ends outward seldom costs more than this many times its average. */
const MOST_ROUNDING = 2.5;

/** A value that an interval reaches once it allows for this many normal deviations. */
interface Reach {
  readonly value: number;
  readonly score: number;
}

/** What a release says about a quantile. */
export interface QuantileInference extends Inference {
  /** Every end that an interval can have, on either side. Each side has one of score 0. */
  readonly reaches: readonly Reach[];
}

/**
 * A quantile's interval is the hull of the values that are not rejected.
 *
 * Let q be the true quantile at p. The share at or below q is at least a binomial(n, p) over n. In
 * each round, the first point that is not below q has at least that share, and has noise that is
 * normal whatever came before. So `atMost` at q falls z deviations short with chance at most Φ(−z),
 * wherever the pilots put the points. The share strictly below q is at most such a binomial, which
 * does the same for `atLeast` and the upper end.
 */
export function quantileInference(
  cdf: NoisyCdf,
  limits: Ends,
  scope: IntervalScope,
): QuantileInference {
  const { probability, people, noiseSd } = cdf;
  const { points, atMost, atLeast } = staircaseOf(cdf);
  const fitted = fittedShares(cdf, points);
  const [low, high] = limits;
  const estimate = clamp(crossing(cdf, points, fitted, limits), low, high);

  const scorer = (p: number): ((share: number) => number) =>
    scope === 'sample'
      ? (share) => Math.max(0, (p - share) / noiseSd)
      : shortfall({ people, probability: p, noiseSd });
  const outward = (point: number | undefined, sign: number): number =>
    point === undefined ? sign * Infinity : tidy(point) + sign * roundingError(cdf, point);
  const lower = inward(atMost, scorer(probability), (j) =>
    clamp(outward(points[j - 1], -1), low, estimate),
  );
  const above = atLeast.map((share) => 1 - share).reverse();
  const upper = inward(above, scorer(1 - probability), (j) =>
    clamp(outward(points[points.length - j], 1), estimate, high),
  );
  const ends = (tail: number): Ends => {
    const z = Math.max(0, -normalQuantile(tail));
    const end = (side: Reach[]): number => (side.find(({ score }) => score <= z) as Reach).value;
    return [end(lower), end(upper)];
  };

  const sampling = scope === 'sample' ? 0 : Math.sqrt((probability * (1 - probability)) / people);
  return {
    estimate,
    standardError: spreadOfEnds(ends),
    ends,
    reaches: [...lower, ...upper],
    samplingShare(tail) {
      const [from, to] = ends(tail);
      if (from === to && sampling > 0) return { estimate: 1, lower: 1, upper: 1 };
      const z = -normalQuantile(tail);
      const arm = z * Math.hypot(sampling, noiseSd);
      const share = (luck: number): number =>
        (z * sampling) / (arm + (luck * roundingLoss(noiseSd, sampling)) / 2) || 0;
      // These count people. Width does not follow them across a heap, or out to a bound.
      const hasHeap = points.some(
        (x, j) => from <= x && x <= to && fitted[j] - (fitted[j - 1] ?? 0) > arm,
      );
      return sampling > 0 && (hasHeap || from === low || to === high)
        ? { estimate: share(1), lower: 0, upper: 1 }
        : { estimate: share(1), lower: share(MOST_ROUNDING), upper: share(0) };
    },
  };
}

/** One side's ends, from the outside in. `endAt(j)` is the end if cell j is the first to pass. */
function inward(
  shares: readonly number[],
  scoreOf: (share: number) => number,
  endAt: (cell: number) => number,
): Reach[] {
  const reaches: Reach[] = [];
  for (let j = 0, largest = -Infinity; reaches.at(-1)?.score !== 0; j++) {
    // Nothing rejects the values past the last point.
    const share = shares[j] ?? Infinity;
    if (share <= largest) continue;
    largest = share;
    reaches.push({ value: endAt(j), score: share < Infinity ? scoreOf(share) : 0 });
  }
  return reaches;
}

/** A point just below a round number stands for "less than it", so the end is that number. */
function tidy(point: number): number {
  const next = justAbove(point);
  return Number(next.toPrecision(15)) === next && String(next).length < String(point).length
    ? next
    : point;
}

/** Rounding keeps the order of values, so it moves a quantile no more than it moves one value. */
function roundingError({ rounding }: NoisyCdf, x: number): number {
  if (!rounding) return 0;
  const { absolute, relative } = rounding;
  const scaled =
    relative !== null && relative < 1 ? (relative * Math.abs(x)) / (1 - relative) : null;
  return Math.min(absolute ?? Infinity, scaled ?? Infinity);
}

/** Where the fitted distribution function reaches the probability. It rises with the probability. */
function crossing(
  cdf: NoisyCdf,
  points: readonly number[],
  fitted: readonly number[],
  [low, high]: Ends,
): number {
  const edges = [Math.max(low, -Number.MAX_VALUE), ...points, Math.min(high, Number.MAX_VALUE)];
  const shares = [0, ...fitted, 1];
  const next = shares.findIndex((share) => share >= cdf.probability);
  const [from, to] = [edges[next - 1], edges[next]];
  if (from >= justBelow(to)) return to;
  // Beyond the outermost points the bounds may be far away, and say nothing of the data.
  if (next === 1) return to;
  if (next === edges.length - 1) return from;
  const massOf = (edge: number): number => shares[edge] - shares[edge - 1];
  const around = (massOf(next - 1) + massOf(next + 1)) / 2;
  if (massOf(next) > HEAP_FACTOR * (around + cdf.noiseSd)) return roundest(justAbove(from), to, to);
  return from + ((cdf.probability - shares[next - 1]) / massOf(next)) * (to - from);
}
