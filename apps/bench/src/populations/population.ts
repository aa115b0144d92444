import type { SeededRandom } from 'dpboot';

/** Numeric columns of equal length, from which samples are drawn. */
export type Population = Readonly<Record<string, Float64Array>>;

/** n rows of the named columns, drawn with replacement. */
export function drawSample(
  population: Population,
  names: readonly string[],
  n: number,
  random: SeededRandom,
): Population {
  const size = population[names[0]].length;
  const rows = new Uint32Array(n);
  for (let i = 0; i < n; i++) rows[i] = random.below(size);
  return Object.fromEntries(names.map((name) => [name, gather(population[name], rows)]));
}

function gather(column: Float64Array, rows: Uint32Array): Float64Array {
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = column[rows[i]];
  return values;
}

export function meanOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** With the divisor n, so that on a population it is the true value. */
export function covarianceOf(x: Float64Array, y: Float64Array): number {
  const [meanX, meanY] = [meanOf(x), meanOf(y)];
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += (x[i] - meanX) * (y[i] - meanY);
  return sum / x.length;
}
