import { isClearOfZero } from '../definitions/linearising.js';
import type { Centre, Linearisation, Reading } from '../definitions/procedure.js';
import type { ParameterSpec } from '../definitions/statistic.js';

/** One parameter against another, by their places among the groups' parameters. */
export interface Comparison {
  readonly kind: 'difference' | 'relative';
  readonly of: readonly [later: number, first: number];
}

type Range = ParameterSpec['range'];

const UNSURE_BASE =
  "The first group's value cannot be told from zero, so a relative change could be anything. " +
  'Compare by difference, or use more people or a larger budget.';

/** A parameter's name within a group or a comparison. */
export function nameWithin(group: string, term: string, isOnlyTerm: boolean): string {
  return isOnlyTerm ? group : `${group}: ${term}`;
}

export function comparedSpec(
  specs: readonly ParameterSpec[],
  { kind, of }: Comparison,
  isOnlyTerm: boolean,
): ParameterSpec {
  const [later, first] = of.map((place) => specs[place]);
  const { term = '', scale } = first;
  const isRelative = kind === 'relative';
  const group = isRelative
    ? `${later.group} / ${first.group} - 1`
    : `${later.group} - ${first.group}`;
  return {
    name: nameWithin(group, term, isOnlyTerm),
    range: comparedRange(first.range, kind),
    ...(scale && !isRelative && { scale }),
    effect: true,
    group,
    term,
    comparison: kind,
  };
}

export function comparedRange([low, high]: Range, kind: Comparison['kind']): Range {
  if (kind === 'relative') return [low !== null && low >= 0 ? -1 : null, null];
  return low === null || high === null ? [null, null] : [low - high, high - low];
}

/** The comparison's value, and its slopes in the later and the first value. */
export function compareValues(kind: Comparison['kind'], later: number, first: number) {
  return kind === 'difference'
    ? { value: later - first, slopes: [1, -1] }
    : { value: later / first - 1, slopes: [1 / first, -later / first / first] };
}

/** A comparison is one more smooth function of the same vector. */
export function readComparison(
  readings: readonly Reading[],
  comparison: Comparison,
  centre: Centre,
): Reading {
  const pair = comparison.of.map((place) => readings[place]);
  const unresolved = pair.find((reading) => 'warning' in reading);
  if (unresolved) return unresolved;
  if (!pair.every((reading) => 'gradient' in reading)) return { contrast: comparison };

  const [later, first] = pair;
  if (comparison.kind === 'relative' && !isSureOfSign(first, centre))
    return { warning: UNSURE_BASE };
  const { value, slopes } = compareValues(comparison.kind, later.value, first.value);
  const scaled = (key: 'bias' | 'extraSd'): number[] =>
    pair.map((reading, i) => Math.abs(slopes[i]) * (reading[key] ?? 0));
  return {
    value,
    gradient: Array.from(later.gradient, (g, j) => slopes[0] * g + slopes[1] * first.gradient[j]),
    extraSd: Math.hypot(...scaled('extraSd')),
    bias: scaled('bias').reduce((sum, bias) => sum + bias),
    warnings: [...new Set(pair.flatMap(({ warnings = [] }) => warnings))],
  };
}

function isSureOfSign(reading: Linearisation, centre: Centre): boolean {
  const { value, gradient, extraSd = 0, bias = 0 } = reading;
  const spread = centre.spread?.(gradient) ?? centre.noiseSd * Math.hypot(...Array.from(gradient));
  return isClearOfZero(Math.abs(value) - bias, Math.hypot(spread, extraSd), 0, centre.n);
}
