import { addScaled } from '@dpboot/numeric';
import { type Evaluator, type Kernel, portableKernel } from '../definitions/kernel.js';
import type { Shape } from '../definitions/shape.js';
import { CODE_RADIUS, prefixCode } from './prefix-code.js';
import { countBelow } from './ruler.js';

/** Groups put their sizes in what room the diameter leaves. This much gave the least noise in all. */
const GROUPED_DIAMETER = 1.08;

/**
 * A person's vector is one of the code's, by their bin. So whatever the points and the values, two
 * are at most 1 apart. A round with fewer points than `dimension` leaves the rest at 0.
 */
export function cumulativeShape(dimension: number, isGrouped: boolean): Shape {
  const diameter = isGrouped ? GROUPED_DIAMETER : 1;
  return { dimension, diameter, radius: CODE_RADIUS, magnitude: CODE_RADIUS };
}

/** The kernel whose mean decodes to the share of people at or below each of these rising points. */
export function cumulativeKernel(points: readonly number[], dimension: number): Kernel {
  return portableKernel(import.meta.url, cumulativeEvaluator, dimension, points);
}

/** @public Worker threads load it by name. */
export function cumulativeEvaluator(
  [values]: readonly Float64Array[],
  points: readonly number[],
): Evaluator {
  const { vectors } = prefixCode(points.length);
  const sorted = Float64Array.from(points);
  const histogram = new Float64Array(vectors.length);
  return {
    kind: 'means',
    add({ rows, weights, length }, sums) {
      histogram.fill(0);
      for (let i = 0; i < length; i++) histogram[countBelow(sorted, values[rows[i]])] += weights[i];
      for (let bin = 0; bin < vectors.length; bin++) {
        if (histogram[bin] !== 0) addScaled(sums, histogram[bin], vectors[bin]);
      }
    },
  };
}
