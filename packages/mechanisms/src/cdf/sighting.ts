import { clamp } from '@dpboot/numeric';
import { countBelow, type Ruler } from './ruler.js';

/** Points in order, some perhaps equal, and the ruler that they were laid by. */
export interface Layout {
  readonly points: readonly number[];
  readonly ruler: Ruler;
}

/** The noisy share at or below each of a layout's points. */
export interface Sighting extends Layout {
  readonly shares: readonly number[];
  readonly noiseSd: number;
}

/** Enough to spread a step over about four cells. */
const SMOOTHING_PASSES = 6;
/** The error of a straight line across a cell, as a part of the cell's share: about 1/√12. */
const INTERPOLATION_ERROR = 0.3;

/** The ends of a layout's cells: the lower bound, the points and the upper bound. */
export function edgesOf({ points, ruler: { knots } }: Layout): number[] {
  return [knots[0], ...points, knots[knots.length - 1]];
}

/** Weights that add up to 1. If all are 0, they are equal. */
export function normalised(weights: readonly number[]): number[] {
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => (total > 0 ? weight / total : 1 / weights.length));
}

/** The nearest shares that rise from 0 to 1, by pooling adjacent violators. */
export function risingShares(shares: readonly number[]): number[] {
  const pools: { sum: number; size: number }[] = [];
  for (const share of shares) {
    const pool = { sum: share, size: 1 };
    for (let last; (last = pools.at(-1)) && last.sum / last.size > pool.sum / pool.size;) {
      pool.sum += last.sum;
      pool.size += last.size;
      pools.pop();
    }
    pools.push(pool);
  }
  const rising: number[] = [];
  for (const { sum, size } of pools) {
    for (let i = 0; i < size; i++) rising.push(clamp(sum / size, 0, 1));
  }
  return rising;
}

/** Evens out the steps that noise made, but moves no share by more than it, so true jumps stay. */
export function smoothShares(shares: readonly number[], noiseSd: number): number[] {
  const smooth = [...shares];
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++) {
    for (let j = 1, before = smooth[0]; j < smooth.length - 1; j++) {
      const mean = (before + 2 * smooth[j] + smooth[j + 1]) / 4;
      before = smooth[j];
      smooth[j] = clamp(mean, shares[j] - noiseSd, shares[j] + noiseSd);
    }
  }
  return smooth;
}

/** The new shares, each averaged with the old ones as far as those were fine enough to help. */
export function pool(old: Sighting, seen: Sighting): Sighting {
  const known = smoothShares([0, ...risingShares(old.shares), 1], old.noiseSd);
  const edges = edgesOf(old);
  const trusts: number[] = [];
  const shares = seen.points.map((x, j) => {
    const next = Math.max(1, countBelow(edges, x));
    const part = (x - edges[next - 1]) / (edges[next] - edges[next - 1]) || 0;
    const mass = known[next] - known[next - 1];
    const variance = old.noiseSd ** 2 + (INTERPOLATION_ERROR * mass) ** 2;
    trusts.push(seen.noiseSd ** 2 / (seen.noiseSd ** 2 + variance));
    return seen.shares[j] + trusts[j] * (known[next - 1] + part * mass - seen.shares[j]);
  });
  const typical = trusts.sort((a, b) => a - b)[trusts.length >> 1];
  return { ...seen, shares, noiseSd: seen.noiseSd * Math.sqrt(1 - typical) };
}
