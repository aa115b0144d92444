import type { ParameterSpec } from '@dpboot/mechanisms';
import { normalQuantile } from '@dpboot/numeric';

export type Ends = readonly [lower: number, upper: number];

/**
 * What a release says about one parameter, at every level. The interval, the p-value and the plotted
 * curve are all read off `ends`, so they cannot disagree.
 */
export interface Inference {
  /** Within the parameter's range. */
  readonly estimate: number;
  readonly standardError: number;
  /** The ends that each miss with at most this chance, of up to a half. Not clipped to the range. */
  ends(tail: number): Ends;
  /** The share of that width which sampling error alone would need, and a range for it. */
  samplingShare(tail: number): { estimate: number; lower: number; upper: number };
}

/** A parameter's range, with open ends infinite. */
export function limitsOf({ range }: ParameterSpec): Ends {
  return [range[0] ?? -Infinity, range[1] ?? Infinity];
}

/** The standard error that a 95% interval implies, as R's `survey` gives it for a quantile. */
export function spreadOfEnds(ends: Inference['ends']): number {
  const [lower, upper] = ends(0.025);
  return (upper / 2 - lower / 2) / -normalQuantile(0.025);
}
