import { DpbootError, showValue } from '@dpboot/numeric';
import { encodeColumn, type Units } from './cells.js';
import { type ColumnSpec, scaleOf } from '../definitions/columns.js';
import { MAX_ROWS } from '../definitions/limits.js';
import { fillValue, type MissingPolicy, missingValue, skippedRow } from './missing.js';
import { type Data, selectColumns, type Table } from './table.js';

/** The private rows, complete and within their bounds. */
export interface EncodedData {
  readonly columns: readonly Float64Array[];
  /** Positive whole numbers. */
  readonly counts: Float64Array | undefined;
  /** The number of people, which is public. */
  readonly n: number;
  /** How far a public grid may have moved any value, on the scale [−1, 1]. */
  readonly rounding: number;
}

/** Checks, clamps and completes the data. Every refusal of data comes from here, before noise. */
export function encodeData(
  data: Data,
  specs: readonly ColumnSpec[],
  units: Units,
  policy: MissingPolicy,
): EncodedData {
  const fills = specs.map((spec) => fillValue(policy, spec, units));
  const table = selectColumns(
    data,
    specs.map(({ name }) => name),
  );
  if (typeof policy === 'object' && table.skippedLine) throw skippedRow(table.skippedLine);
  let columns = specs.map((spec) => encodeColumn(table.columns[spec.name], spec, units));
  let counts = table.counts && checkCounts(table.counts);
  const rows = columns[0].length;

  let isDropped: Uint8Array | undefined;
  const drop = (row: number): void => void ((isDropped ??= new Uint8Array(rows))[row] = 1);
  counts?.forEach((count, row) => count === 0 && drop(row));
  columns.forEach((values, index) => {
    const fill = fills[index];
    for (let row = nextMissing(values, 0); row < rows; row = nextMissing(values, row + 1)) {
      if (fill !== undefined) values[row] = fill;
      else if (policy === 'drop' || isDropped?.[row]) drop(row);
      else throw missingValue(specs[index], counts ? undefined : row);
    }
  });
  const dropped = isDropped;
  if (dropped) {
    columns = columns.map((values) => compact(values, dropped));
    counts &&= compact(counts, dropped);
  }

  const n = checkSize(counts?.reduce((sum, count) => sum + count, 0) ?? columns[0].length, rows);
  return { columns, counts, n, rounding: largestRounding(table, specs) };
}

function nextMissing(values: Float64Array, from: number): number {
  let row = from;
  while (row < values.length && !Number.isNaN(values[row])) row++;
  return row;
}

function compact(values: Float64Array, isDropped: Uint8Array): Float64Array {
  let kept = 0;
  for (let row = 0; row < values.length; row++) if (!isDropped[row]) values[kept++] = values[row];
  return values.subarray(0, kept);
}

function checkCounts(counts: ArrayLike<number>): Float64Array {
  const checked = new Float64Array(counts.length);
  for (let row = 0; row < checked.length; row++) {
    if (!Number.isSafeInteger(counts[row]) || counts[row] < 0) {
      const message = `counts must be whole numbers of at least 0, but row ${row + 1} has ${showValue(counts[row])}`;
      throw new DpbootError('INVALID_DATA', message, { argument: 'counts' });
    }
    checked[row] = counts[row];
  }
  return checked;
}

function checkSize(n: number, rowsGiven: number): number {
  if (n > MAX_ROWS) {
    const message = `the data has ${n} rows, and the limit is ${MAX_ROWS}`;
    throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'data' });
  }
  if (n >= 2) return n;
  const found = `${n === 0 ? 'no' : 'only one'} ${n < rowsGiven ? 'complete ' : ''}row`;
  const message = `the data has ${found}${n === 0 ? 's' : ''}, and an interval needs at least two`;
  throw new DpbootError('EMPTY_DATA', message, { argument: 'data' });
}

function largestRounding({ roundedTo = {} }: Table, specs: readonly ColumnSpec[]): number {
  const errors = specs.map((spec) =>
    spec.type === 'number' && Object.hasOwn(roundedTo, spec.name)
      ? roundedTo[spec.name] / 2 / scaleOf(spec.bounds).halfWidth
      : 0,
  );
  return Math.max(...errors);
}
