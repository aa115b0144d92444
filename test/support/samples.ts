import { readFileSync } from 'node:fs';

/** The example file as an object of columns, with yes and no as booleans. */
export function exampleColumns() {
  const text = readFileSync(new URL('../../examples/cps1988.csv', import.meta.url), 'utf8');
  const [names, ...rows] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const read = (cell) => ({ yes: true, no: false })[cell] ?? (Number.isNaN(+cell) ? cell : +cell);
  return Object.fromEntries(names.map((name, j) => [name, rows.map((row) => read(row[j]))]));
}

/** n rows drawn with replacement from an object of columns. */
export function drawRows(population, n, random) {
  const size = Object.values(population)[0].length;
  const rows = Array.from({ length: n }, () => random.below(size));
  return Object.fromEntries(
    Object.entries(population).map(([name, column]) => [name, rows.map((row) => column[row])]),
  );
}

/** The paper's population, N(0.5, 1), before it is clamped to [0, 1]. */
export function paperSample(n, random) {
  return new Float64Array(n).map(() => 0.5 + random.normal());
}
