// Where to put the next round's points. It sees released values only, so nothing here bears on
// privacy, and the interval covers for any points, so nothing here bears on coverage. The constants
// gave the least mean width in simulations on wages, a lognormal and a narrow normal.
import { clamp, normalCdf } from '@dpboot/numeric';
import type { Bounds } from '../definitions/columns.js';
import { justAbove, justBelow, multipleIn, roundest } from '../cdf/round-numbers.js';
import { openingRuler, reweigh, type Ruler, valueAt } from '../cdf/ruler.js';
import {
  edgesOf,
  type Layout,
  normalised,
  risingShares,
  type Sighting,
  smoothShares,
} from '../cdf/sighting.js';

/** A quantile, and the deviation that the final share at it will have: sampling and noise. */
export interface Target {
  readonly probability: number;
  readonly sd: number;
}

/** Points gather this many of a target's deviations to each side of it, where intervals end. */
const END = 2;
/** They spread around there by these multiples of its deviation and of the noise so far. */
const SPREAD = { sd: 0.85, noise: 1.5 };
/** A few more stray this many times as far, for high levels and for an end that jumps a heap. */
const STRAY = { share: 0.15, spread: 1.6 };
/** Guards stand these multiples of sd and noise away, unless a target is within `apart` times that. */
const GUARD = { sd: 6, noise: 4, apart: 4 };
/** A round with fewer points leans on the others' guards, if this share of people lies on each side. */
const UNGUARDED = { size: 30, room: 0.4 };
/** A cell may hold a heap if it is due this many points, and its share is this many noises. */
const HEAP = { points: 6, noise: 3 };
/** A cell counts as at most this many times as sparse as the upper quartile of cells. */
const MOST_SPARSENESS = 8;
/** A point moves by this part of a step to a rounder number. */
const NUDGE = 0.15;
/** It moves anywhere in its step to a number that is round on the scale of this many steps. */
const VERY_ROUND = 2;
/** A normal has no mass to speak of beyond this many deviations. */
const FAR = 7;
/** Keeps every cell on the ruler. */
const LEAST_WEIGHT = 1e-12;

export function openingLayout(bounds: Bounds, size: number): Layout {
  const ruler = openingRuler(bounds);
  return { ruler, points: layPoints(ruler, size) };
}

/** `size` points, dense where the intervals of these rising targets are likely to end. */
export function zoom(seen: Sighting, targets: readonly Target[], size: number): Layout {
  const { noiseSd } = seen;
  const edges = edgesOf(seen);
  const shares = [0, ...risingShares(seen.shares), 1];
  const smooth = smoothShares(shares, noiseSd);
  const chances = targets.map((target) => chancesOfCells(smooth, target, noiseSd));
  const portions = portionsOf(targets, noiseSd);
  const mix = (each: number[][]): number[] =>
    each[0].map((_, cell) => each.reduce((sum, own, i) => sum + portions[i] * own[cell], 0));
  const holdsOneValue = (cell: number): boolean => edges[cell + 1] <= justAbove(edges[cell]);

  const fixed = new Set(guardPoints(edges, shares, targets, noiseSd, size));
  mix(chances).forEach((chance, cell) => {
    const isHeavy = shares[cell + 1] - shares[cell] > HEAP.noise * noiseSd;
    if (!isHeavy || chance * size < (holdsOneValue(cell) ? 1 : HEAP.points)) return;
    const heap = likelyHeap(edges, cell);
    fixed.add(Math.max(edges[0], justBelow(heap))).add(heap);
  });
  const kept = [...fixed].slice(0, size >> 1);

  const sparseness = smooth
    .slice(1)
    .map((next, cell) => (edges[cell + 1] - edges[cell]) / Math.abs(next - smooth[cell]) || 0);
  const sparsest = [...sparseness.keys()].sort((a, b) => sparseness[b] - sparseness[a] || 0);
  const full = sparseness.map((_, cell) => holdsOneValue(cell));
  const weights = chances.map((own) => {
    const open = own.map((chance, cell) => (full[cell] ? 0 : chance));
    return favourSparse(open, sparseness, sparsest);
  });
  const ruler = reweigh(seen.ruler, seen.points, mix(weights));
  const points = [...kept, ...layPoints(ruler, size - kept.length)];
  return { ruler, points: points.sort((a, b) => a - b) };
}

function spreadOf({ sd }: Target, noiseSd: number): number {
  return Math.hypot(SPREAD.sd * sd, SPREAD.noise * noiseSd);
}

/** Each target's part of the points. A narrow interval needs finer cells over the same doubt. */
function portionsOf(targets: readonly Target[], noiseSd: number): number[] {
  return normalised(targets.map((target) => (END + spreadOf(target, noiseSd) / target.sd) ** 2));
}

/** How likely each cell is to hold an end of the target's interval, somewhat flattened. */
function chancesOfCells(shares: readonly number[], target: Target, noiseSd: number): number[] {
  const spread = spreadOf(target, noiseSd);
  const end = END * target.sd;
  const below = shares.map((share) => {
    const away = share - target.probability;
    const near = (cumulative((away - end) / spread) + cumulative((away + end) / spread)) / 2;
    return near + STRAY.share * cumulative(away / (STRAY.spread * (end + spread)));
  });
  return normalised(below.slice(1).map((next, cell) => Math.max(0, next - below[cell])));
}

function cumulative(score: number): number {
  return Math.abs(score) > FAR ? +(score > 0) : normalCdf(score);
}

/** Rounding an end outward costs the cell's length, so points go by the root of length over share. */
function favourSparse(chances: number[], sparseness: number[], sparsest: number[]): number[] {
  let left = chances.reduce((sum, chance) => sum + chance) / 4;
  const quartile = sparsest.find((cell) => (left -= chances[cell]) <= 0) ?? 0;
  const most = MOST_SPARSENESS * sparseness[quartile];
  return normalised(
    chances.map((chance, cell) => {
      const part = most < Infinity && sparseness[cell] < most ? sparseness[cell] / most : 1;
      return chance * Math.sqrt(part) + LEAST_WEIGHT;
    }),
  );
}

/** Old points well to each side of a quantile, so that a miss costs some width and not the bounds. */
function guardPoints(
  edges: readonly number[],
  shares: readonly number[],
  targets: readonly Target[],
  noiseSd: number,
  size: number,
): number[] {
  const point = (edge: number): number => edges[clamp(edge, 1, edges.length - 2)];
  return targets.flatMap(({ probability, sd }, i) => {
    const reach = GUARD.noise * noiseSd + GUARD.sd * sd;
    const room = Math.min(probability, 1 - probability);
    if (size < UNGUARDED.size && room >= UNGUARDED.room) return [];
    const isNeeded = (next?: Target): boolean =>
      !next || Math.abs(next.probability - probability) > GUARD.apart * reach;
    const before = shares.filter((share) => share <= probability - reach).length - 1;
    const after = shares.filter((share) => share < probability + reach).length;
    return [
      ...(isNeeded(targets[i - 1]) ? [point(before)] : []),
      ...(isNeeded(targets[i + 1]) ? [point(after)] : []),
    ];
  });
}

/** Where many equal values in a cell would be: on a bound, or else on its roundest number. */
function likelyHeap(edges: readonly number[], cell: number): number {
  if (cell === 0) return edges[0];
  const to = edges[cell + 1];
  if (cell === edges.length - 2) return to;
  return roundest(Math.min(to, justAbove(edges[cell])), to, to);
}

/** At equal steps of the ruler, but on round numbers, where heaps and whole numbers lie. */
function layPoints(ruler: Ruler, count: number): number[] {
  const at = (place: number): number => valueAt(ruler, place / count);
  const points = Array.from({ length: count }, (_, i) => {
    const [from, ideal, to] = [at(i), at(i + 0.5), at(i + 1)];
    const step = 2 * Math.min(ideal - from, to - ideal);
    if (!(step > 0)) return ideal + 0;
    const power = Math.ceil(Math.log10(VERY_ROUND * step));
    return (
      multipleIn(Math.max(from, ideal - step), Math.min(to, ideal + step), ideal, power) ??
      roundest(ideal - NUDGE * step, ideal + NUDGE * step, ideal) + 0
    );
  });
  return points.sort((a, b) => a - b);
}
