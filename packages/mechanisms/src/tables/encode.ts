import { DpbootError } from '@dpboot/numeric';
import { type ColumnSpec, isFilter, type Units } from '../definitions/columns.js';
import { MAX_ROWS } from '../definitions/limits.js';
import type { MissingPolicy } from '../definitions/missing-policy.js';
import type { Grid } from '../definitions/procedure.js';
import { prepareTable } from '../people/index.js';
import { encodeColumn } from './cells.js';
import { fillValue, missingValue, skippedRow } from './missing.js';
import { checkCounts, type Data, type Table } from './table.js';

/** The private entries, one a person, complete and within their bounds. */
export interface EncodedData {
  /** One for each spec. With a filter or `'exclude'`, the last is 0 for people who do not count. */
  readonly columns: readonly Float64Array[];
  /** Positive whole numbers. */
  readonly counts: Float64Array | undefined;
  /** The number of people, which is public. */
  readonly n: number;
  /** One for each spec. They are public. */
  readonly grids: readonly Grid[];
}

/** Checks, clamps and completes the data. Every refusal of data comes from here, before noise. */
export function encodeData(
  data: Data,
  specs: readonly ColumnSpec[],
  units: Units,
  policy: MissingPolicy,
): EncodedData {
  const fills = specs.map((spec) => fillValue(policy, spec, units));
  const table = prepareTable(data, specs);
  const hasFilter = isFilter(specs[specs.length - 1]);
  const countsEverybody = typeof policy === 'object' || policy === 'exclude' || hasFilter;
  if (countsEverybody && table.skippedLine) throw skippedRow(table.skippedLine);
  let columns = specs.map((spec) => encodeColumn(table.columns[spec.name], spec, units));
  let counts = table.counts && checkCounts(table.counts);
  const rows = columns[0].length;
  if (policy === 'exclude' && !hasFilter) columns.push(new Float64Array(rows).fill(1));
  const included = policy === 'exclude' || hasFilter ? columns[columns.length - 1] : undefined;

  let isDropped: Uint8Array | undefined;
  const drop = (row: number): void => void ((isDropped ??= new Uint8Array(rows))[row] = 1);
  counts?.forEach((count, row) => count === 0 && drop(row));
  specs.forEach((spec, index) => {
    const [values, fill] = [columns[index], fills[index]];
    const standIn = spec.type === 'number' && units === 'original' ? spec.bounds[0] : 0;
    for (let row = nextMissing(values, 0); row < rows; row = nextMissing(values, row + 1)) {
      if (included && (policy === 'exclude' || values === included || included[row] === 0)) {
        values[row] = standIn;
        included[row] = 0;
      } else if (fill !== undefined) values[row] = fill;
      else if (policy === 'drop' || isDropped?.[row]) drop(row);
      else throw missingValue(spec, counts || spec.preparation?.person ? undefined : row);
    }
  });
  const dropped = isDropped;
  if (dropped) {
    columns = columns.map((values) => compact(values, dropped));
    counts &&= compact(counts, dropped);
  }

  const n = checkSize(counts?.reduce((sum, count) => sum + count, 0) ?? columns[0].length, rows);
  return { columns, counts, n, grids: specs.map((spec) => gridOf(table, spec)) };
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

function gridOf({ roundedTo = {}, relativeRounding = {} }: Table, { name }: ColumnSpec): Grid {
  const relative = Object.hasOwn(relativeRounding, name) ? relativeRounding[name] : Infinity;
  const unstated = relative < Infinity ? Infinity : 0;
  return { step: Object.hasOwn(roundedTo, name) ? roundedTo[name] : unstated, relative };
}
