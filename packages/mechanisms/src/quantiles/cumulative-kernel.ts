import { addScaled } from '@dpboot/numeric';
import { type Evaluator, type Kernel, portableKernel, type Sample } from '../definitions/kernel.js';
import type { Shape } from '../definitions/shape.js';
import { CODE_RADIUS, prefixCode } from '../cdf/prefix-code.js';

/** Groups put their sizes in what room the diameter leaves. This much gave the least noise in all. */
const GROUPED_DIAMETER = 1.08;

/** So many even buckets that few hold a point. */
const BUCKETS = 2048;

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
  const index = indexOf(points);
  const histogram = new Float64Array(vectors.length);
  return {
    kind: 'means',
    add(sample, sums) {
      fillHistogram(histogram.fill(0), index, values, sample);
      for (let bin = 0; bin < vectors.length; bin++) {
        if (histogram[bin] !== 0) addScaled(sums, histogram[bin], vectors[bin]);
      }
    },
  };
}

/** Finds a bin in a step or two, where a binary search in every round would cost several sorts. */
interface Index {
  /** The points, and then infinity. */
  readonly points: Float64Array;
  readonly from: number;
  readonly scale: number;
  /** For each bucket, the number of points in earlier buckets. */
  readonly before: Uint16Array;
}

/** It never falls as x rises, round-off included, so a point in an earlier bucket is below x. */
function bucketOf(x: number, from: number, scale: number): number {
  const place = (x - from) * scale;
  return place > 0 ? (place < BUCKETS ? place | 0 : BUCKETS - 1) : 0;
}

function indexOf(points: readonly number[]): Index {
  // The outermost points may be far from the rest.
  const outer = points.length >> 4;
  const from = points[outer];
  const scale = Math.min(BUCKETS / (points[points.length - 1 - outer] - from), Number.MAX_VALUE);
  const before = new Uint16Array(BUCKETS);
  points.forEach((point, j) => before.fill(j + 1, bucketOf(point, from, scale) + 1));
  return { points: Float64Array.of(...points, Infinity), from, scale, before };
}

/** A row's bin is the number of points below it. */
function fillHistogram(
  histogram: Float64Array,
  { points, from, scale, before }: Index,
  values: Float64Array,
  { rows, weights, length }: Sample,
): void {
  for (let i = 0; i < length; i++) {
    const x = values[rows[i]];
    let bin = before[bucketOf(x, from, scale)];
    while (points[bin] < x) bin++;
    histogram[bin] += weights[i];
  }
}
