import type { Bounds, Units } from '../definitions/columns.js';
import { type Evaluator, type Kernel, portableKernel, type Sample } from '../definitions/kernel.js';
import { RUN_LENGTH, type Shape } from '../definitions/shape.js';

/** Which columns say how much each person counts, and where. They follow the statistic's own. */
export interface Layout {
  /** The number of the statistic's own columns. */
  readonly own: number;
  /** The number of groups, if the next column holds each person's. */
  readonly groups?: number;
  /** The bounds of the next column as it is encoded, if it holds survey weights. */
  readonly weight?: Bounds;
  /** Whether the last column is 0 for people who do not count. */
  readonly isFiltered: boolean;
}

/** One stage's vector, for people who count unequally. */
export interface Weighing {
  readonly layout: Layout;
  readonly inner: Shape;
  /** The constant c that carries the weight. */
  readonly unit: number;
  readonly squared: boolean;
  readonly shape: Shape;
}

export function isEverybody({ groups, weight, isFiltered }: Layout): boolean {
  return !groups && !weight && !isFiltered;
}

export function encodedWeights(max: number, units: Units): Bounds {
  return units === 'scaled' ? [-1, 1] : [0, max];
}

/**
 * A person with weight w in [0, 1] and vector φ adds w·(c, φ − origin) to their group's block, and
 * nothing to any other. The statistic is then read off the ratio of the two parts.
 *
 * Let φ have diameter D and radius R. The distance between two people's vectors is convex in their
 * weights, so it is largest when each weight is 0 or 1. Within a block it is then at most D or
 * √(c² + R²). Blocks are orthogonal, so between them it is at most √2·√(c² + R²), however many
 * there are. c is the largest that keeps the diameter at D, but is not let fall below a typical
 * coordinate, where its noise would outweigh the others'.
 */
export function weigh(inner: Shape, layout: Layout, squared = false): Weighing {
  const { diameter, radius, dimension, origin = [] } = inner;
  const blocks = layout.groups ?? 1;
  const apart = layout.groups ? 2 : 1;
  const unitSquared =
    dimension === 0 ? 1 : Math.max(diameter ** 2 / apart - radius ** 2, radius ** 2 / dimension);
  const unit = Math.sqrt(unitSquared);
  const offset = origin.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const shape = {
    dimension: blocks * (dimension + 1),
    diameter: Math.max(diameter, Math.sqrt(apart * (unitSquared + radius ** 2))),
    radius: Math.sqrt(unitSquared + radius ** 2),
    magnitude: Math.max(unit, inner.magnitude + offset),
  };
  return { layout, inner, unit, squared, shape };
}

/** The kernel of a stage, from each group's own. A group without one adds its weights alone. */
export function weighedKernel(
  weighing: Weighing,
  kernels: readonly (Kernel | undefined)[],
): Kernel {
  const parts = [...new Set(kernels)].filter((kernel) => kernel !== undefined);
  if (parts.some(({ dimension }) => dimension !== weighing.inner.dimension)) {
    throw new Error('a kernel does not have the shape that its stage states');
  }
  const partOf = kernels.map((kernel) => parts.indexOf(kernel as Kernel));
  const { dimension } = weighing.shape;
  return portableKernel(import.meta.url, weighedEvaluator, dimension, { weighing, partOf }, parts);
}

const weightsByData = new WeakMap<object, Float64Array>();

/** Each row's weight in [0, 1], which is 0 for a person who is left out or in no group. */
export function weightsOf(columns: readonly Float64Array[], layout: Layout): Float64Array {
  const { own, groups, weight, isFiltered } = layout;
  const weights = new Float64Array(columns[0].length).fill(1);
  const given = columns[own + (groups ? 1 : 0)];
  const counts = columns[columns.length - 1];
  for (let row = 0; row < weights.length; row++) {
    if ((isFiltered && counts[row] === 0) || (groups && columns[own][row] < 0)) weights[row] = 0;
    else if (weight) weights[row] = (given[row] - weight[0]) / (weight[1] - weight[0]);
  }
  return weights;
}

const ownByData = new WeakMap<object, readonly Float64Array[]>();

/** Every stage of a release sees the same columns, and shares what is derived from them. */
function cached<T>(cache: WeakMap<object, T>, key: object, make: () => T): T {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as T;
}

type Run = Sample & { length: number };

/** @public Worker threads load it by name. */
export function weighedEvaluator(
  columns: readonly Float64Array[],
  { weighing, partOf }: { weighing: Weighing; partOf: readonly number[] },
  parts: readonly Kernel[],
): Evaluator {
  const { layout, inner, unit, squared } = weighing;
  const own = cached(ownByData, columns, () => columns.slice(0, layout.own));
  const plain = cached(weightsByData, columns, () => weightsOf(columns, layout));
  const rowWeights = squared ? plain.map((weight) => weight * weight) : plain;
  const groups = layout.groups ? columns[layout.own] : undefined;
  const adders = parts.map((part) => adderOf(part.create(own)));
  const runs = partOf.map((): Run => ({
    rows: new Uint32Array(RUN_LENGTH),
    weights: new Float64Array(RUN_LENGTH),
    length: 0,
  }));
  const block = new Float64Array(inner.dimension);
  const origin = Float64Array.from(block, (_, j) => inner.origin?.[j] ?? 0);

  return {
    kind: 'means',
    add(sample, sums) {
      sortIntoRuns(sample, rowWeights, groups, runs);
      for (let group = 0; group < runs.length; group++) {
        const run = runs[group];
        if (run.length === 0) continue;
        const place = group * (block.length + 1);
        let total = 0;
        for (let i = 0; i < run.length; i++) total += run.weights[i];
        sums[place] += unit * total;
        if (partOf[group] >= 0) {
          adders[partOf[group]](run, block.fill(0));
          for (let j = 0; j < block.length; j++)
            sums[place + 1 + j] += block[j] - origin[j] * total;
        }
        run.length = 0;
      }
    },
  };
}

/** Rows of weight 0 go nowhere, so that their values cannot reach even the round-off. */
function sortIntoRuns(
  { rows, weights, length }: Sample,
  rowWeights: Float64Array,
  groups: Float64Array | undefined,
  runs: readonly Run[],
): void {
  for (let i = 0; i < length; i++) {
    const row = rows[i];
    if (rowWeights[row] === 0) continue;
    const run = runs[groups ? groups[row] | 0 : 0];
    run.rows[run.length] = row;
    run.weights[run.length++] = weights[i] * rowWeights[row];
  }
}

function adderOf(evaluator: Evaluator): (sample: Sample, sums: Float64Array) => void {
  if (evaluator.kind === 'means') return (sample, sums) => evaluator.add(sample, sums);
  if (evaluator.kind !== 'column') throw new Error('only a mean over people can be weighed');
  const { values } = evaluator;
  return ({ rows, weights, length }, sums) => {
    let sum = 0;
    for (let i = 0; i < length; i++) sum += weights[i] * values[rows[i]];
    sums[0] += sum;
  };
}
