import { clamp } from '@dpboot/numeric';

/** Noisy sums of squared weights: over everybody who counts, and up to a point near the quantile. */
export interface SquaredWeights {
  readonly total: number;
  readonly totalSd: number;
  readonly below: number;
  readonly belowSd: number;
  /** The weighted share of people up to that point. */
  readonly share: number;
}

/**
 * The number of unweighted people whose share at a quantile would vary as much as the weighted one
 * (Korn and Graubard 1998). `total` is the sum of the weights, each at most 1, and n the most people.
 *
 * The variance is Σw²(1[x ≤ q] − p)². Few people may lie beyond a quantile, so it is never taken to
 * be below Kish's p(1 − p)Σw², and each estimate gets one deviation of its noise as a margin.
 */
export function effectivePeople(
  p: number,
  total: number,
  n: number,
  squared: SquaredWeights,
): number {
  // On a heap the point's share is not p, so each side's sum is scaled to what it would be.
  const share = clamp(squared.share, p / 2, (1 + p) / 2);
  const [ofBelow, ofAbove] = [(1 - p) / share, p / (1 - share)];
  const local = ofBelow * squared.below + ofAbove * (squared.total - squared.below);
  const localSd = Math.hypot((ofBelow - ofAbove) * squared.belowSd, ofAbove * squared.totalSd);
  const squares = Math.max(local + localSd, squared.total + squared.totalSd);
  return clamp(total ** 2 / clamp(squares, Number.MIN_VALUE, total), 1, n);
}
