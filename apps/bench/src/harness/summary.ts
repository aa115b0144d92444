import type { Outcome } from './simulation.js';

/** The ends of an interval. */
export interface Ends {
  readonly lower: number;
  readonly upper: number;
}

/** A mean over runs, with its spread and its Monte Carlo standard error. */
export interface Average {
  readonly mean: number;
  readonly sd: number;
  readonly error: number;
}

/** How an interval method did over many runs. */
export interface Performance {
  readonly coverage: Average;
  readonly width: Average;
  /** The share of intervals that hold 0. */
  readonly coversZero: number;
}

export function average(values: readonly number[]): Average {
  const mean = values.reduce((sum, x) => sum + x, 0) / values.length;
  const sd = Math.sqrt(values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (values.length - 1));
  return { mean, sd, error: sd / Math.sqrt(values.length) };
}

export function averageOf(outcomes: readonly Outcome[], key: string): Average {
  return average(outcomes.map((outcome) => outcome[key]));
}

/** The outcome of one run's intervals, by method, for {@link performanceOf} to sum up. */
export function score(intervals: Record<string, Ends>, truth: number): Outcome {
  return Object.fromEntries(
    Object.entries(intervals).flatMap(([method, { lower, upper }]) => [
      [`${method} covers`, +(lower <= truth && truth <= upper)],
      [`${method} width`, upper - lower],
      [`${method} covers zero`, +(lower <= 0 && 0 <= upper)],
    ]),
  );
}

export function performanceOf(outcomes: readonly Outcome[], method: string): Performance {
  return {
    coverage: averageOf(outcomes, `${method} covers`),
    width: averageOf(outcomes, `${method} width`),
    coversZero: averageOf(outcomes, `${method} covers zero`).mean,
  };
}

/** The standard error of a rate p over this many runs. */
export function rateError(p: number, runs: number): number {
  return Math.sqrt((p * (1 - p)) / runs);
}

/** A sample quantile, of R's default type 7. */
export function quantile(values: ArrayLike<number>, p: number): number {
  const sorted = Float64Array.from(values).sort();
  const position = (sorted.length - 1) * p;
  const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return low + (position % 1) * (high - low);
}

/** `count` evenly spaced numbers, both ends included. */
export function evenly(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
}
