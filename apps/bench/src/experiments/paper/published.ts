// Coverage and mean width of 90% intervals for the mean, over 2,000 runs, from the result files that
// Wang, Cheng and Awan published with their paper.
import { allowance, type Size } from '../../harness/experiment.js';
import { type Performance, rateError } from '../../harness/summary.js';

export const PUBLISHED_METHODS = [
  'non-private',
  'deconvolution',
  'asymptotic',
  'Brawner–Honaker',
  'NoisyVar',
];

/** By B, then in the order of the methods. */
const COVERAGE: Record<number, number[]> = {
  2000: [0.905, 0.8955, 0.935, 0.912, 0.8025],
  500: [0.906, 0.898, 0.953, 0.918, 0.798],
  180: [0.9, 0.9005, 0.971, 0.9225, 0.806],
  20: [0.9065, 0.9615, 0.9945, 0.921, 0.8175],
};
const WIDTH: Record<number, number[]> = {
  2000: [0.014139, 0.013922, 0.015889, 0.01453, 0.011072],
  500: [0.014063, 0.014002, 0.017187, 0.014897, 0.0111],
  180: [0.013927, 0.01452, 0.019038, 0.015432, 0.011164],
  20: [0.012349, 0.020251, 0.031349, 0.017433, 0.011984],
};
/** deconvolveR drops some observations. Keeping them widens its interval by about this share. */
const WIDENING: Record<number, number> = { 2000: 0.01, 500: 0.015, 180: 0.02, 20: 0.06 };

const PUBLISHED_RUNS = 2000;
const COVERAGE_ERRORS = 3;
const WIDTH_TOLERANCE = 0.02;

export interface Published {
  readonly coverage: number;
  readonly width: number;
  /** How much wider than published the same method is expected to be here. */
  readonly widening: number;
}

export function publishedResult(replicates: number, method: string): Published | undefined {
  const index = PUBLISHED_METHODS.indexOf(method);
  if (index < 0) return undefined;
  const widening = method === 'deconvolution' ? WIDENING[replicates] : 0;
  return { coverage: COVERAGE[replicates][index], width: WIDTH[replicates][index], widening };
}

/** Coverage must be within 3 standard errors of the difference, and width within 2%. */
export function disagreements(
  { coverage, width }: Performance,
  published: Published,
  runs: number,
  size: Size,
): string[] {
  const pooled =
    (coverage.mean * runs + published.coverage * PUBLISHED_RUNS) / (runs + PUBLISHED_RUNS);
  const error = Math.hypot(rateError(pooled, runs), rateError(pooled, PUBLISHED_RUNS));
  const excess = width.mean / published.width - 1;
  const tolerance = WIDTH_TOLERANCE + allowance(size, width.error / published.width);
  const problems = [];
  if (!(Math.abs(coverage.mean - published.coverage) <= COVERAGE_ERRORS * error)) {
    problems.push(`coverage is ${coverage.mean}, and ${published.coverage} was published`);
  }
  if (!(excess >= -tolerance && excess <= tolerance + published.widening)) {
    problems.push(`width is ${width.mean.toPrecision(5)}, and ${published.width} was published`);
  }
  return problems;
}
