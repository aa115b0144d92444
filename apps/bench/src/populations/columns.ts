// Single columns whose quantiles are known exactly.
import { normalQuantile } from '@dpboot/numeric';
import type { SeededRandom } from 'dpboot';
import { examplePopulation } from './example.js';
import { rData } from './r-data.js';

/** A distribution of one column. */
export interface Column {
  readonly draw: (random: SeededRandom) => number;
  /** The least value with this share of people at or below it. */
  readonly quantile: (probability: number) => number;
}

/** Everybody in a list is equally likely. */
function listed(values: ArrayLike<number>): Column {
  const sorted = Float64Array.from(values).sort();
  return {
    draw: (random) => sorted[random.below(sorted.length)],
    // A product such as 0.07 × 100 can come out just above the whole number that it is.
    quantile: (p) => sorted[Math.ceil(p * sorted.length - 1e-9) - 1],
  };
}

function ofNormal(rising: (z: number) => number): Column {
  return { draw: (random) => rising(random.normal()), quantile: (p) => rising(normalQuantile(p)) };
}

export const VISITS = 'doctor visits';

export const COLUMNS = {
  wages: () => listed(examplePopulation().wage),
  [VISITS]: () => listed(rData('AER', 'NMES1988').map(({ visits }) => +visits)),
  lognormal: () => ofNormal(Math.exp),
  'narrow normal': () => ofNormal((z) => 1 + 0.04 * z),
  constant: () => listed([37.21]),
  'two points': () => listed([20, 70]),
} satisfies Record<string, () => Column>;

export function drawColumn(column: Column, n: number, random: SeededRandom): Float64Array {
  const values = new Float64Array(n);
  for (let i = 0; i < n; i++) values[i] = column.draw(random);
  return values;
}
