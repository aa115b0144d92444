import { findRoot } from '@dpboot/numeric';
import { cumulant, logHingeFactor } from '../losses/chernoff.js';
import { convolve } from '../losses/convolution.js';
import { type Grid, WINDOW_MISS } from '../losses/grid.js';
import { RELATIVE_ERROR, UNDERFLOW } from '../losses/round-off.js';
import { smoothSum } from '../losses/smooth-sum.js';
import { totalRuns } from '../losses/steps.js';

/** The profile of the finite losses on one grid. */
export interface GridProfile {
  readonly grid: Grid;
  delta(epsilon: number): number;
  /** An ε at which the bound is at most `delta`; ∞ if there is none. */
  epsilon(delta: number): number;
  /** The part of the bound that is only an allowance for round-off and wrap-around. */
  allowance(epsilon: number): number;
}

/** Composes the steps on this grid. The result is a bound from above at every ε ≥ 0. */
export function upperProfile(grid: Grid): GridProfile {
  const { masses, logScale, roundOff } = convolve(grid, grid.tilt, grid.window);
  const { excesses, declines } = hingeSums(masses, grid.spacing, grid.tilt);
  return profileOf(
    grid,
    logScale,
    roundOff,
    (k, gap) => excesses[k] - declines[k] * Math.expm1(gap),
  );
}

/** Predicts {@link upperProfile} at a small part of its cost, where it can. It is no bound. */
export function estimatedProfile(grid: Grid): GridProfile | undefined {
  const sum = smoothSum(grid);
  if (!sum) return undefined;
  const { spacing, tilt, window } = grid;
  return profileOf(grid, cumulant(grid, tilt), sum.roundOff, (k, gap) => {
    const here = sum.excess(window.first + k);
    const before = sum.excess(window.first + k - 1) * Math.exp(tilt * spacing);
    return here + ((before - here) * Math.expm1(gap)) / Math.expm1(-spacing);
  });
}

/** `tiltedDelta` gives δ at the loss of the window's node k plus `gap` ≤ 0, in that node's scale. */
function profileOf(
  grid: Grid,
  logScale: number,
  roundOff: number,
  tiltedDelta: (k: number, gap: number) => number,
): GridProfile {
  const { spacing, tilt, window, lattices } = grid;
  const runs = totalRuns(lattices);
  const margin = Math.exp(runs * RELATIVE_ERROR + 2 * window.size * Number.EPSILON);
  const drift = grid.lossError;
  const cut = -Math.expm1(lattices.reduce((sum, s) => sum + s.times * Math.log1p(-s.cut), 0));
  const logAllowance = logScale + logHingeFactor(tilt) + Math.log(roundOff + 2 * WINDOW_MISS);

  const allowance = (epsilon: number): number => Math.exp(logAllowance - tilt * (epsilon - drift));
  const delta = (epsilon: number): number => {
    const k = Math.max(0, Math.ceil((epsilon - drift) / spacing) - window.first);
    const loss = (window.first + k) * spacing;
    const tilted = k < window.size ? tiltedDelta(k, epsilon - drift - loss) : 0;
    const inside = tilted > 0 ? Math.exp(Math.log(tilted) + logScale - tilt * loss) : 0;
    return Math.min(1, (cut + inside + allowance(epsilon)) * margin + runs * UNDERFLOW);
  };
  const epsilon = (level: number): number => {
    if (delta(0) <= level) return 0;
    const top = Math.max(0, (window.first + window.size) * spacing + drift);
    const gap = (x: number): number => Math.log(delta(x) / level);
    const safe = [top, 2 * top].find((x) => gap(x) < 0);
    return safe === undefined ? Infinity : findRoot(gap, safe, 0);
  };
  return { grid, delta, epsilon, allowance };
}

/** δ and −δ′ at each node, in that node's tilted scale. Every term is positive. */
function hingeSums(
  masses: Float64Array,
  spacing: number,
  tilt: number,
): { excesses: Float64Array; declines: Float64Array } {
  const [excesses, declines] = [new Float64Array(masses.length), masses];
  const untilt = Math.exp(-tilt * spacing);
  const [keep, gain] = [untilt * Math.exp(-spacing), -untilt * Math.expm1(-spacing)];
  for (let k = masses.length - 2; k >= 0; k--) {
    excesses[k] = untilt * excesses[k + 1] + gain * declines[k + 1];
    declines[k] += keep * declines[k + 1];
  }
  return { excesses, declines };
}
