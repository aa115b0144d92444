import { type ColumnSpec, scaleOf } from './columns.js';
import type { Grid } from './procedure.js';

/** At 4 noise deviations from zero, a denominator's sign is wrong once in 30,000 releases. */
const NOISE_CLEARANCE = 4;
/** The usual least count for a normal approximation. */
const LEAST_ROWS = 10;

/**
 * How far from zero a noisy denominator must be to linearise: clear of its noise, and more than a
 * few rows could make up, when one row adds at most `perRow` to its sum.
 */
export function clearance(noiseSd: number, perRow: number, n: number): number {
  return NOISE_CLEARANCE * noiseSd + (LEAST_ROWS * perRow) / n;
}

export function isClearOfZero(value: number, noiseSd: number, perRow: number, n: number): boolean {
  return value > clearance(noiseSd, perRow, n);
}

/** The bound on the bias of a linearisation whose means are each off by at most `error`. */
export function roundingBias(gradient: ArrayLike<number>, error: number): number {
  return Array.from(gradient).reduce((sum, slope) => sum + Math.abs(slope) * error, 0);
}

/** How far their grids may have moved any of these columns, on the scale [−1, 1]. */
export function largestRounding(specs: readonly ColumnSpec[], grids: readonly Grid[] = []): number {
  const errors = specs.map((spec, index) => {
    if (spec.type !== 'number' || !grids[index]?.step) return 0;
    const { step, relative } = grids[index];
    const size = Math.max(-spec.bounds[0], spec.bounds[1]);
    return Math.min(step / 2, relative * size) / scaleOf(spec.bounds).halfWidth;
  });
  return Math.max(0, ...errors);
}
