import type { Bounds, ColumnSpec, Units } from '../definitions/columns.js';
import { type Evaluator, type Kernel, portableKernel } from '../definitions/kernel.js';
import type { Shape } from '../definitions/shape.js';
import { encodeColumn } from '../tables/cells.js';
import { binOf, BINS } from './magnitudes.js';
import { type Layout, weightsOf } from './weighing.js';

/** Each person who counts adds 1 to one cell of each column's histogram, and others add nothing. */
export function histogramShape(columns: number): Shape {
  const radius = Math.sqrt(columns);
  return { dimension: columns * BINS, diameter: Math.SQRT2 * radius, radius, magnitude: 1 };
}

/** Each person adds 0 or 1 for each column. */
export function outsideShape(columns: number): Shape {
  const radius = Math.sqrt(columns);
  return { dimension: columns, diameter: radius, radius, magnitude: 1 };
}

/** The shares of people in each cell, where `cellOf` gives one cell or none for each column. */
function tally(
  dimension: number,
  places: readonly number[],
  layout: Layout,
  cellOf: (value: number, column: number) => number,
): Kernel {
  const create = (columns: readonly Float64Array[]): Evaluator => {
    const counted = weightsOf(columns, { ...layout, weight: undefined });
    return {
      kind: 'means',
      add({ rows, weights, length }, sums) {
        places.forEach((place, column) => {
          const values = columns[place];
          for (let i = 0; i < length; i++) {
            const cell = counted[rows[i]] === 0 ? -1 : cellOf(values[rows[i]], column);
            if (cell >= 0) sums[cell] += weights[i];
          }
        });
      },
    };
  };
  return { dimension, create };
}

export function histogramKernel(places: readonly number[], layout: Layout): Kernel {
  return tally(places.length * BINS, places, layout, (value, j) => j * BINS + binOf(value));
}

export function outsideKernel(places: readonly number[], layout: Layout, bounds: Bounds[]): Kernel {
  return tally(places.length, places, layout, (value, j) =>
    value < bounds[j][0] || value > bounds[j][1] ? j : -1,
  );
}

interface Narrowing {
  readonly specs: readonly ColumnSpec[];
  readonly units: Units;
}

/** A kernel of a statistic with bounds, for columns that were read without them. */
export function narrowedKernel(kernel: Kernel, narrowing: Narrowing): Kernel {
  return portableKernel(import.meta.url, narrowedEvaluator, kernel.dimension, narrowing, [kernel]);
}

const narrowed = new WeakMap<object, { narrowing: Narrowing; columns: Float64Array[] }>();

/** @public Worker threads load it by name. */
export function narrowedEvaluator(
  columns: readonly Float64Array[],
  narrowing: Narrowing,
  [kernel]: readonly Kernel[],
): Evaluator {
  const { specs, units } = narrowing;
  let made = narrowed.get(columns);
  if (made?.narrowing !== narrowing) {
    const fit = (values: Float64Array, j: number): Float64Array =>
      specs[j]?.type === 'number' ? encodeColumn(values, specs[j], units) : values;
    narrowed.set(columns, (made = { narrowing, columns: columns.map(fit) }));
  }
  return kernel.create(made.columns);
}
