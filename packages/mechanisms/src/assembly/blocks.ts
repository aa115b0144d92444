import { showValue } from '@dpboot/numeric';
import { isClearOfZero, roundingBias } from '../definitions/linearising.js';
import type {
  Centre,
  Linearisation,
  NoisyVector,
  Procedure,
  Reading,
} from '../definitions/procedure.js';
import { isEverybody, type Weighing } from './weighing.js';

/** How far a grid may have moved the statistic's own inputs on [−1, 1], and the weights on [0, 1]. */
export interface Roundings {
  readonly own: number;
  readonly weight: number;
}

/** A group's block of a noisy vector, as the weighted means that its statistic expects. */
export function meansOf(weighing: Weighing, noisy: NoisyVector, group: number) {
  const { inner, unit } = weighing;
  const place = group * (inner.dimension + 1);
  const noiseSd = noisy.noiseSd / unit;
  const mean = Math.max(noisy.values[place] / unit, noiseSd, 1 / noisy.n);
  const values = noisy.values
    .slice(place + 1, place + 1 + inner.dimension)
    .map((sum, j) => sum / mean + (inner.origin?.[j] ?? 0));
  return { values, noiseSd: noisy.noiseSd / mean, n: noisy.n * mean, weight: { mean, noiseSd } };
}

/** A gradient in one block, as a gradient in the whole vector. */
function spliced(weighing: Weighing, group: number, ofWeight: number, ofSums: readonly number[]) {
  const gradient = new Float64Array(weighing.shape.dimension);
  gradient.set([ofWeight / weighing.unit, ...ofSums], group * (ofSums.length + 1));
  return gradient;
}

function weightBias({ shape }: Weighing, gradient: Float64Array, roundings: Roundings): number {
  return roundingBias(gradient, shape.magnitude * roundings.weight);
}

/** A group's parameters, by the chain rule through the ratio to its weight. */
export function readMeans(
  weighing: Weighing,
  procedure: Procedure,
  centre: Centre,
  roundings: Roundings,
  group: { readonly index: number; readonly name?: string; readonly parameters: number },
): readonly Reading[] {
  const means = meansOf(weighing, centre, group.index);
  const { mean, noiseSd } = means.weight;
  if (!isClearOfZero(mean, noiseSd, 1, centre.n)) {
    return Array.from({ length: group.parameters }, () => ({ warning: tooFew(group.name) }));
  }
  const outer = (gradient: ArrayLike<number>): Float64Array => {
    const slopes = Array.from(gradient);
    const along = slopes.reduce(
      (sum, slope, j) => sum + slope * (means.values[j] - (weighing.inner.origin?.[j] ?? 0)),
      0,
    );
    const ofSums = slopes.map((slope) => slope / mean);
    return spliced(weighing, group.index, -along / mean, ofSums);
  };
  const { spread, grids } = centre;
  const readings = procedure.linearise({
    ...means,
    rounding: roundings.own,
    grids,
    spread: spread && ((gradient) => spread(outer(gradient))),
  });
  return readings.map((reading) => {
    if (!('gradient' in reading)) return reading;
    const gradient = outer(reading.gradient);
    const bias = (reading.bias ?? 0) + weightBias(weighing, gradient, roundings);
    return { ...reading, gradient, bias };
  });
}

/**
 * A group's sums, for a statistic that is linear in its means. They are linear in the block, so
 * nothing is divided and an empty group is as well measured as any. `scale` is n times the largest
 * weight.
 */
export function readSums(
  weighing: Weighing,
  procedure: Procedure,
  centre: Centre,
  roundings: Roundings,
  group: { readonly index: number; readonly scale: number },
): Linearisation[] {
  const { dimension, origin } = weighing.inner;
  const values = Float64Array.from({ length: dimension }, (_, j) => origin?.[j] ?? 0);
  const { weight, values: means } = meansOf(weighing, centre, group.index);
  const [atOrigin, atMeans] = [values, means].map(
    (values) =>
      procedure.linearise({ ...centre, values, rounding: roundings.own }) as Linearisation[],
  );
  // When everybody counts alike, the mean weight is known to be 1.
  const known = isEverybody(weighing.layout) ? group.scale : 0;
  return atOrigin.map(({ value, gradient: slopes }, j) => {
    const { bias = 0 } = atMeans[j];
    const ofSums = Array.from(slopes, (slope) => group.scale * slope);
    const gradient = spliced(weighing, group.index, (group.scale - known) * value, ofSums);
    return {
      value: gradient.reduce((sum, slope, j) => sum + slope * centre.values[j], known * value),
      gradient,
      bias: group.scale * weight.mean * bias + weightBias(weighing, gradient, roundings),
    };
  });
}

function tooFew(group: string | undefined): string {
  return group === undefined
    ? 'Nobody counts, or too few for this budget, so the interval is the whole range. Check the ' +
        "filter's spelling and the limit on any weights, or use more people or a larger budget."
    : `Group ${showValue(group)} is empty or too small for this budget, so the interval is ` +
        'the whole range. Check its spelling, merge small groups, or use more rows or a larger budget.';
}
