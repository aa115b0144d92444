import {
  confidenceDistribution,
  confidenceIntervals,
  DpbootError,
  htmlResults,
  type HtmlResults,
  type Interval,
  type IntervalOptions,
  isStudyRelease,
  type Release,
} from 'dpboot';
import type { Made } from './data-tasks.js';

/** A parameter, and the place of its question in a study. */
export interface Choice {
  readonly question: number;
  readonly parameter: string;
}

export type Density = readonly (readonly [value: number, density: number])[];

export interface Interpretation extends HtmlResults {
  readonly intervals: readonly Interval[];
  readonly chosen?: {
    readonly interval: Interval;
    /** The distribution that the interval is cut from, or the reason that there is none. */
    readonly density: Density | string;
  };
}

/** Tails with less mass than this would only flatten the picture. */
const TAIL = 2e-4;

function densityOf(
  release: Release,
  parameter: string,
  options: IntervalOptions,
): Density | string {
  try {
    const distribution = confidenceDistribution(release, { ...options, parameter });
    if (!distribution) return 'The noise hides this parameter, so it has no distribution to draw.';
    const [low, high] = [distribution.quantile(TAIL), distribution.quantile(1 - TAIL)];
    return distribution.grid
      .map((value, index) => [value, distribution.density[index]] as const)
      .filter(([value]) => value >= low && value <= high);
  } catch (error) {
    // The release is paid for, so a fit that fails must not take its intervals with it.
    if (error instanceof DpbootError) return `There is no distribution to draw: ${error.message}.`;
    throw error;
  }
}

/** Everything that follows from a release. It is given no data, so it spends nothing. */
export function interpret(input: {
  release: Made['release'];
  choice?: Choice;
  options: IntervalOptions;
}): Interpretation {
  const { release, choice, options } = input;
  const releases = isStudyRelease(release) ? release.questions.map((q) => q.release) : [release];
  const intervals = releases.map((one) => confidenceIntervals(one, options));
  return {
    ...htmlResults(release, options),
    intervals: intervals.flat(),
    chosen: choice && {
      interval: intervals[choice.question].find(({ name }) => name === choice.parameter)!,
      density: densityOf(releases[choice.question], choice.parameter, options),
    },
  };
}
