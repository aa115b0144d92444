// Cautions for a result that is what a common mistake would give. They come from the release
// alone, so they cost nothing.
import type { Release, ReleasedParameter } from '@dpboot/mechanisms';
import { showValue } from '@dpboot/numeric';
import { type Ends, limitsOf } from './inference.js';

/** Noise carries a value that is truly at the end this many deviations inward once in 740. */
const NOISE_REACH = 3;
/** When that reach is more of the range than this, the interval is too wide to mislead. */
const MOST_REACH = 0.1;

const CHECK_BOUNDS = "check that the bounds are in the column's units";

/** For a parameter that only noise could separate from an end of its range. */
export function slipWarnings(release: Release, parameter: ReleasedParameter): string[] {
  const { name, settings } = release.statistic;
  const end = parameter.comparison || settings.userDefined ? undefined : endReached(parameter);
  if (!end) return [];
  const surprise = (what: string, advice: string): string[] => [
    `${what}. If that is a surprise, ${advice}.`,
  ];
  const spelling = (value: unknown): string =>
    `check that ${showValue(value)} is spelt as in the data, capitals included`;

  if (['mean', 'groupMeans'].includes(name) && !release.foundBounds) {
    const bound = limitsOf(parameter)[end === 'lower' ? 0 : 1];
    const advice = `${CHECK_BOUNDS} and not far too wide: values beyond them are clamped`;
    return surprise(`The mean cannot be told from its ${end} bound, ${bound}`, advice);
  }
  if (end === 'upper') return [];
  const level = name === 'shares' ? listedLevel(release, parameter) : settings.value;
  if (['proportion', 'shares'].includes(name) && level !== undefined) {
    return surprise('The share cannot be told from 0', spelling(level));
  }
  if (name === 'count') {
    const advice = 'check the spelling in the filter and the groups, capitals included';
    return surprise('The count cannot be told from 0', advice);
  }
  return [];
}

function listedLevel({ statistic }: Release, { term, name }: ReleasedParameter): unknown {
  const { levels } = statistic.settings;
  return Array.isArray(levels) && levels.includes(term ?? name) ? (term ?? name) : undefined;
}

function endReached(parameter: ReleasedParameter): 'lower' | 'upper' | undefined {
  const { values } = parameter;
  if (!values) return undefined;
  const [low, high] = limitsOf(parameter);
  const reach = NOISE_REACH * values.centreNoiseSd + values.bias;
  if (reach > MOST_REACH * (high - low)) return undefined;
  if (values.estimate <= low + reach) return 'lower';
  return values.estimate >= high - reach ? 'upper' : undefined;
}

/** For a quantile whose interval, with these ends, rests on a bound and not on the data. */
export function boundWarnings(
  parameter: ReleasedParameter,
  ends: Ends,
  estimate: number,
): string[] {
  const limits = limitsOf(parameter);
  return (['lower', 'upper'] as const).flatMap((side, i) => {
    if (ends[i] !== limits[i]) return [];
    return estimate === limits[i]
      ? `The estimate is the ${side} bound, ${limits[i]}. If that is a surprise, ${CHECK_BOUNDS}: values beyond them are clamped.`
      : `The interval runs to the ${side} bound, ${limits[i]}: too few people lie between this quantile and that bound to rule it out.`;
  });
}
