export type Ends = readonly [lower: number, upper: number];

export interface Score {
  /** The share of the intervals that hold the truth. */
  readonly coverage: number;
  readonly meanWidth: number;
  /** How the coverage stands to the level, once chance is allowed for. */
  readonly verdict: 'too few' | 'short' | 'consistent' | 'above';
}

/** A true level is called short about once in 200 runs, or a little more often for few samples. */
const STANDARD_ERRORS = 2.6;
/** Below this many intervals, the normal approximation to their count is poor. */
const LEAST_TO_JUDGE = 30;

export const covers = ([lower, upper]: Ends, truth: number): boolean =>
  lower <= truth && truth <= upper;

export function score(intervals: readonly Ends[], truth: number, level: number): Score {
  const runs = intervals.length;
  const coverage = intervals.filter((ends) => covers(ends, truth)).length / runs;
  const meanWidth = intervals.reduce((sum, [lower, upper]) => sum + upper - lower, 0) / runs;
  // Half a run is the correction for continuity.
  const slack = STANDARD_ERRORS * Math.sqrt((level * (1 - level)) / runs) + 0.5 / runs;
  let verdict: Score['verdict'] = 'consistent';
  if (runs < LEAST_TO_JUDGE) verdict = 'too few';
  else if (coverage < level - slack) verdict = 'short';
  else if (coverage > level + slack) verdict = 'above';
  return { coverage, meanWidth, verdict };
}
