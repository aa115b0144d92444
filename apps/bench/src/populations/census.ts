import { DpbootError } from 'dpboot';
import { readTable } from 'dpboot/node';
import type { Population } from './population.js';

const ONTARIO = 35;
/** The codes for a value that is not available or not applicable, and one outlier. */
const UNUSABLE = [678_800, 88_888_888, 99_999_999];

/**
 * The paper's population from the 2016 Canadian census public-use file: Ontario's market income as
 * `feature` and shelter cost as `outcome`, each over its maximum, and `label` for a cost of half.
 */
export async function censusPopulation(path: string): Promise<Population> {
  const names = ['PR', 'MRKINC', 'SHELCO'];
  const { columns } = await readTable(path, {
    columns: names.map((name) => ({ type: 'number', name, bounds: [-1e9, 1e9] })),
  });
  const [province, income, cost] = names.map((name) => columns[name] as ArrayLike<number>);
  const isUsable = (x: number): boolean => x >= 0 && x % 100 === 0 && !UNUSABLE.includes(x);
  const rows = Array.from(province, (_, row) => row).filter(
    (row) => province[row] === ONTARIO && isUsable(income[row]) && isUsable(cost[row]),
  );
  const [feature, outcome] = [income, cost].map((column) => {
    const largest = rows.reduce((most, row) => Math.max(most, column[row]), 0);
    if (largest > 0) return Float64Array.from(rows, (row) => column[row] / largest);
    throw new DpbootError('EMPTY_DATA', `it has no usable rows with PR = ${ONTARIO} (Ontario)`);
  });
  return { feature, outcome, label: outcome.map((value) => +(value >= 0.5)) };
}
