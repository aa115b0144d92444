import { type NoisyCdf, parseRelease, type Release } from '@dpboot/mechanisms';
import { clamp, normalQuantile } from '@dpboot/numeric';
import type { Estimate } from '../intervals.js';
import { type IntervalOptions, type Request, requestOf } from '../options.js';
import { fittedShares, staircaseOf } from './staircase.js';

/** The share of people at or below a value, with its interval. */
export interface CumulativePoint extends Estimate {
  /** A value of the column. */
  readonly value: number;
}

/** A distribution function, as far as a release of quantiles shows it. */
export interface CumulativeCurve {
  /** With `by`, its group. */
  readonly group?: string;
  /** In rising order. They are dense near the quantiles that were asked for, and sparse elsewhere. */
  readonly points: readonly CumulativePoint[];
}

/**
 * The distribution function that a `median` or `quantiles` release stands on, one for each group
 * that is resolved. Its band holds at each point by itself. Other releases have none.
 *
 * @example
 * ```ts
 * import { cumulativeCurves } from '@dpboot/deconv';
 * import { privateBootstrap, quantiles } from '@dpboot/mechanisms';
 *
 * const age = Array.from({ length: 5000 }, (_, i) => 18 + (i % 60));
 * const quartiles = quantiles({ column: 'age', bounds: [0, 120], probabilities: [0.25, 0.75] });
 * const release = privateBootstrap({ age }, quartiles, { privacy: { epsilon: 1, delta: 1e-6 } });
 * const [{ points }] = cumulativeCurves(release, { level: 0.9 });
 * ```
 */
export function cumulativeCurves(
  release: Release,
  options: IntervalOptions = {},
): CumulativeCurve[] {
  const checked = parseRelease(release);
  const request = requestOf(options, checked);
  const byGroup = new Map<string | undefined, NoisyCdf[]>();
  for (const { cdf, group } of checked.parameters) {
    if (cdf) byGroup.set(group, [...(byGroup.get(group) ?? []), cdf]);
  }
  return Array.from(byGroup, ([group, cdfs]) => ({
    ...(group !== undefined && { group }),
    points: bandOf(cdfs, request),
  }));
}

/** A group's quantiles share their rounds. The band takes the most cautious of their scales. */
function bandOf(cdfs: readonly NoisyCdf[], { tail, scope }: Request): CumulativePoint[] {
  const { points, atMost, atLeast } = staircaseOf(cdfs[0]);
  const noiseSd = Math.max(...cdfs.map((cdf) => cdf.noiseSd));
  const people = scope === 'sample' ? Infinity : Math.min(...cdfs.map((cdf) => cdf.people));
  const z = -normalQuantile(tail);
  // Wilson's interval, with the noise added to the binomial's variance.
  const end = (noisy: number, sign: number): number => {
    const [share, pull] = [clamp(noisy, 0, 1), (z * z) / people];
    const variance = pull * share * (1 - share) + pull ** 2 / 4 + (1 + pull) * (z * noiseSd) ** 2;
    return clamp((share + pull / 2 + sign * Math.sqrt(variance)) / (1 + pull), 0, 1);
  };
  return fittedShares(cdfs[0], points).map((estimate, j) => ({
    value: points[j],
    estimate,
    lower: Math.min(estimate, end(atLeast[j], -1)),
    upper: Math.max(estimate, end(atMost[j], 1)),
  }));
}
