import { dot } from '@dpboot/numeric';
import { memoize } from '../planning/memo.js';

/**
 * A vector for each of the k + 1 bins between k points, such that the mean of people's vectors
 * gives the share at or below every point (the matrix mechanism; Li et al. 2010).
 *
 * With Σ = L·Lᵀ a correlation matrix, and u a bin's indicators of "at or below each point", the
 * bin's vector is L⁻¹(u − ū)/gain. Decoding multiplies by L·gain, so unit noise on each coordinate
 * becomes noise of deviation `gain` at every point alike. `gain` is measured from the vectors
 * themselves, so the choice of Σ affects the width only, and never the guarantee.
 */
export interface PrefixCode {
  /** One vector a bin. Two are at most 1 apart, and none is longer than {@link CODE_RADIUS}. */
  readonly vectors: readonly Float64Array[];
  /** The rows of L. */
  readonly factor: readonly Float64Array[];
  readonly gain: number;
}

/** About what the vectors reach unforced. */
export const CODE_RADIUS = 0.665;

// Σ is nearly the inverse square root of the path's Laplacian, which would minimise the mean squared
// distance. These bend it towards the least largest distance: from 8 to 64 points the gain is within
// 2% of the optimum of the semidefinite programme, where the Toeplitz ones tried are 10% above it.
// `verify` recomputes the gain of a release from them, so they are part of the format.
const POWER = 0.52;
const SHIFT = 1.99;
const COMMON = 0.038;
/** Covers the round-off in measuring a distance. */
const SAFETY = 1 + 1e-9;

export const prefixCode = memoize((size: number): PrefixCode => {
  const factor = cholesky(correlations(size));
  const raw = Array.from({ length: size + 1 }, (_, bin) =>
    solve(factor, (j) => +(j >= bin) - centreShare(j, size)),
  );
  const origin = new Float64Array(size);
  let reach = 0;
  raw.forEach((vector, bin) => {
    reach = Math.max(reach, distance(vector, origin) / CODE_RADIUS);
    for (let other = 0; other < bin; other++) reach = Math.max(reach, distance(vector, raw[other]));
  });
  const gain = reach * SAFETY;
  return { vectors: raw.map((vector) => vector.map((x) => x / gain)), factor, gain };
});

/** `gain` to within a few percent, for choosing a size without building its code. */
export function roughGain(size: number): number {
  return 0.43 * Math.log(size + 1) + 0.72;
}

/** ū: the share at or below the j-th point that the zero vector stands for. */
export function centreShare(j: number, size: number): number {
  return (j + 1) / (size + 1);
}

/** The share at or below each point, from the mean of the vectors. Further coordinates are unused. */
export function decodeShares({ factor, gain }: PrefixCode, mean: Float64Array): number[] {
  return factor.map((row, j) => centreShare(j, factor.length) + gain * dot(row, mean, j + 1));
}

function correlations(size: number): Float64Array[] {
  const bins = size + 1;
  // A matrix that the sine transform diagonalises is c(i − j) − c(i + j), for a cosine series c.
  const series = new Float64Array(2 * bins);
  for (let wave = 1; wave <= size; wave++) {
    const angle = (wave * Math.PI) / bins;
    const power = (4 * Math.sin(angle / 2) ** 2 - (SHIFT / bins) ** 2) ** -POWER / bins;
    for (let lag = 0; lag < series.length; lag++) series[lag] += power * Math.cos(lag * angle);
  }
  const at = (i: number, j: number): number => series[Math.abs(i - j)] - series[i + j + 2] + COMMON;
  return Array.from({ length: size }, (_, i) =>
    new Float64Array(i + 1).map((__, j) => at(i, j) / Math.sqrt(at(i, i) * at(j, j))),
  );
}

/** In place, on the rows of a lower triangle. */
function cholesky(rows: Float64Array[]): Float64Array[] {
  rows.forEach((row, i) => {
    for (let j = 0; j < i; j++) row[j] = (row[j] - dot(row, rows[j], j)) / rows[j][j];
    row[i] = Math.sqrt(row[i] - dot(row, row, i));
  });
  return rows;
}

function solve(factor: readonly Float64Array[], right: (j: number) => number): Float64Array {
  const x = new Float64Array(factor.length);
  factor.forEach((row, j) => (x[j] = (right(j) - dot(row, x, j)) / row[j]));
  return x;
}

function distance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return Math.sqrt(sum);
}
