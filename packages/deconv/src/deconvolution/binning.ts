import { clamp, normalCdf, normalLogCdf } from '@dpboot/numeric';

/** A bin that holds observations. */
export interface Bin {
  readonly count: number;
  /** In proportion to the chance that each grid point, plus unit noise, falls in the bin. */
  readonly chances: Float64Array;
}

const BINS = 39;
/** A bin whose best chance is below this is so far out that it is redone in logarithms. */
const REMOTE = 1e-100;

/**
 * Equal bins over the range of the sorted observations. Like deconvolveR it rounds the range to one
 * decimal, but always outwards, so that none is dropped and ties still have a range.
 */
export function binObservations(sorted: Float64Array, grid: Float64Array): Bin[] {
  const start = Math.floor(10 * sorted[0]) / 10;
  const end = (Math.floor(10 * sorted[sorted.length - 1]) + 1) / 10;
  const width = (end - start) / BINS;
  const counts = new Array<number>(BINS).fill(0);
  for (const value of sorted) counts[clamp(Math.floor((value - start) / width), 0, BINS - 1)]++;

  const edges = Array.from({ length: BINS + 1 }, (_, k) => start + k * width);
  const tails = edges.map((edge, k) =>
    counts[k] || counts[k - 1] ? smallerTails(edge, grid) : new Float64Array(0),
  );
  return counts.flatMap((count, k) => {
    if (count === 0) return [];
    const [low, high] = [edges[k], edges[k + 1]];
    const chances = new Float64Array(grid.length);
    let best = 0;
    for (let j = 0; j < grid.length; j++) {
      const isInside = low <= grid[j] && grid[j] < high;
      const below = tails[k][j];
      const above = tails[k + 1][j];
      chances[j] = isInside ? 1 - below - above : Math.abs(above - below);
      if (chances[j] > best) best = chances[j];
    }
    return [{ count, chances: best > REMOTE ? chances : remoteChances(low, high, grid) }];
  });
}

function smallerTails(edge: number, grid: Float64Array): Float64Array {
  const tails = new Float64Array(grid.length);
  for (let j = 0; j < grid.length; j++) tails[j] = normalCdf(-Math.abs(edge - grid[j]));
  return tails;
}

/** A common factor does not move the fit, so the largest chance is scaled to 1. */
function remoteChances(low: number, high: number, grid: Float64Array): Float64Array {
  const logs = grid.map((x) => normalLogCdf(-Math.min(Math.abs(low - x), Math.abs(high - x))));
  const largest = Math.max(...logs);
  return logs.map((log) => Math.exp(log - largest));
}
