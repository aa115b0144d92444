import type { Release, ReleasedParameter } from '@dpboot/mechanisms';
import { showValue } from '@dpboot/numeric';
import { limitsOf } from './inference.js';

/** Noise carries a value that is truly at the end this many deviations inward once in 740. */
const NOISE_REACH = 3;
/** When that reach is more of the range than this, the interval is too wide to mislead. */
const MOST_REACH = 0.1;

/**
 * Cautions for a result that is what a common mistake would give: one that noise alone could
 * separate from the end of its range. They come from the release, so they cost nothing.
 */
export function slipWarnings({ statistic }: Release, parameter: ReleasedParameter): string[] {
  const end = endReached(parameter);
  if (!end) return [];
  const { name, settings } = statistic;
  if (['mean', 'groupMeans'].includes(name)) {
    const bound = limitsOf(parameter)[end === 'lower' ? 0 : 1];
    return [
      `The mean cannot be told from its ${end} bound, ${bound}. If that is a surprise, check that ` +
        "the bounds are in the column's units and not far too wide: values beyond them are clamped.",
    ];
  }
  if (name === 'proportion' && end === 'lower' && settings.value !== undefined) {
    return [
      `The share cannot be told from 0. If that is a surprise, check that ${showValue(settings.value)} ` +
        'is spelt as in the data, capitals included.',
    ];
  }
  return [];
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
