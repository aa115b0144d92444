import type { RowBlock } from '../model/row-block.js';

/** The check loss, smoothed by Epanechnikov's kernel (He, Pan, Tan and Zhou 2023). */
export interface CheckLoss {
  readonly kind: 'check';
  readonly tau: number;
  /** The unit of the residuals, and so of the bandwidths. */
  readonly scale: number;
  readonly scoreBandwidth: number;
  readonly curvatureBandwidth: number;
  /** Past this ‖z‖² a person's curvature has a wider bandwidth, which bounds it with little bias. */
  readonly plainLeverage: number;
  /** Past this ‖z‖² a person counts for less. */
  readonly leverageCap: number;
}

/** A convex loss of the outcome and x·θ. Plain data, for worker threads. */
export type Loss =
  { readonly kind: 'squares'; readonly scale: number } | { readonly kind: 'logistic' } | CheckLoss;

/** The height of Epanechnikov's kernel. */
export const KERNEL_PEAK = 3 / 4;

/** For each row of a block: ‖z‖², minus the loss's slope, and its curvature, which is at least 0. */
export interface Derivatives {
  readonly leverages: Float64Array;
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
}

/** Fills in the slopes and the curvatures, from the block's fitted values and the leverages. */
export function differentiate(loss: Loss, block: RowBlock, into: Derivatives): void {
  if (loss.kind === 'squares') squares(loss.scale, block, into);
  else if (loss.kind === 'logistic') logistic(block, into);
  else check(loss, block, into);
}

/** A bound on the slope, when no |x·θ| is above `reach`. */
export function largestSlope(loss: Loss, reach: number): number {
  if (loss.kind === 'squares') return (1 + reach) / loss.scale;
  return loss.kind === 'logistic' ? 1 : Math.max(loss.tau, 1 - loss.tau);
}

function squares(scale: number, block: RowBlock, { slopes, curvatures }: Derivatives): void {
  const { outcome, fitted, length } = block;
  for (let i = 0; i < length; i++) slopes[i] = (outcome[i] - fitted[i]) / scale;
  curvatures.fill(1, 0, length);
}

function logistic(
  { outcome, fitted, length }: RowBlock,
  { slopes, curvatures }: Derivatives,
): void {
  for (let i = 0; i < length; i++) {
    const p = 1 / (1 + Math.exp(-fitted[i]));
    slopes[i] = outcome[i] - p;
    curvatures[i] = p * (1 - p);
  }
}

function check(loss: CheckLoss, { outcome, fitted, length }: RowBlock, into: Derivatives): void {
  const { leverages, slopes, curvatures } = into;
  const { scale, curvatureBandwidth, plainLeverage, leverageCap } = loss;
  for (let i = 0; i < length; i++) {
    const residual = (outcome[i] - fitted[i]) / scale;
    const share = leverages[i] > leverageCap ? leverageCap / leverages[i] : 1;
    const bandwidth = curvatureBandwidth * Math.max(1, (share * leverages[i]) / plainLeverage);
    const t = residual / bandwidth;
    slopes[i] = share * checkSlope(loss, residual);
    curvatures[i] = t * t < 1 ? (share * KERNEL_PEAK * (1 - t * t)) / bandwidth : 0;
  }
}

/** It rises from τ − 1 to τ as the residual crosses the band. */
export function checkSlope({ tau, scoreBandwidth }: CheckLoss, residual: number): number {
  const t = residual / scoreBandwidth;
  if (t * t < 1) return tau - 1 / 2 + KERNEL_PEAK * t * (1 - (t * t) / 3);
  return t > 0 ? tau : tau - 1;
}
