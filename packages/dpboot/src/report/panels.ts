import type { Distribution, Interval } from '@dpboot/deconv';
import type { Release, ReleasedParameter } from '@dpboot/mechanisms';
import { isEffect } from '@dpboot/mechanisms/internal';
import { entryOf } from '../built-in.js';

/** One parameter, with all that is shown of it. */
export interface Row {
  readonly parameter: ReleasedParameter;
  readonly interval: Interval;
  /** What the interval stands on, if it is drawn. */
  readonly distribution: Distribution | null;
  readonly isDrawn: boolean;
  /** Not for an intercept, whose exponential is odds and no ratio, nor for what is unknown. */
  readonly hasOddsRatio: boolean;
}

/** Rows that can be read against one axis. */
export interface Panel {
  readonly kind: 'forest' | 'bars';
  /** The value that the rows' p-values are against, such as 0 for no effect. */
  readonly reference: number | undefined;
  readonly rows: readonly Row[];
}

const termOf = ({ term, name }: ReleasedParameter): string => term ?? name;

/** Splits a release's parameters into levels, effects and comparisons, by their own fields. */
export function panelsOf(
  release: Release,
  intervals: readonly Interval[],
  distributionOf: (parameter: ReleasedParameter) => Distribution | null,
): Panel[] {
  const plot = entryOf(release.statistic.name)?.plot;
  const families = new Map<string, number[]>();
  release.parameters.forEach((parameter, index) => {
    const key = JSON.stringify([isEffect(release, parameter), parameter.comparison]);
    families.set(key, [...(families.get(key) ?? []), index]);
  });
  return [...families.values()].map((indices) => {
    const parameters = indices.map((index) => release.parameters[index]);
    const areEffects = isEffect(release, parameters[0]);
    const kind = plot === 'bars' && !areEffects ? 'bars' : 'forest';
    const hasSlopes = parameters.some((parameter) => termOf(parameter) !== 'intercept');
    const rows = parameters.map((parameter, k): Row => {
      // An intercept is in other units than the slopes, and would squeeze them into a corner.
      const isDrawn = !hasSlopes || termOf(parameter) !== 'intercept';
      const distribution = isDrawn && kind === 'forest' ? distributionOf(parameter) : null;
      const interval = intervals[indices[k]];
      const isRatio = termOf(parameter) !== 'intercept' || parameter.comparison !== undefined;
      const hasOddsRatio = isRatio && interval.resolved && interval.oddsRatio !== undefined;
      return { parameter, interval, distribution, isDrawn, hasOddsRatio };
    });
    return { kind, reference: intervals[indices[0]].nullValue, rows };
  });
}
