import { clamp, DpbootError, showValue } from '@dpboot/numeric';
import { type ColumnSpec, scaleOf, type Units } from '../definitions/columns.js';
import { type Cell, type CodedColumn, type Column, isCoded } from './table.js';

/** The code of a category that is on no list. */
const UNLISTED = -1;
/** A binary column takes booleans for 0 and 1, so a list of categories does too. */
const SAME_TRUTH = Object.entries({ true: '1', false: '0', 1: 'true', 0: 'false' });

/**
 * A column as numbers that keep to its spec whatever the data holds: clamped numbers, 0 or 1, or
 * a level's index. NaN marks a missing value.
 */
export function encodeColumn(column: Column, spec: ColumnSpec, units: Units): Float64Array {
  if (spec.type !== 'number') return toNumbers(column, spec);
  const values = column instanceof Float64Array ? column : toNumbers(column, spec);
  // The caller's own array is never written to.
  const into = values === column ? new Float64Array(values.length) : values;
  const { middle, halfWidth } = scaleOf(spec.bounds);
  if (units === 'scaled') rescale(values, into, middle, halfWidth, -1, 1);
  else rescale(values, into, 0, 1, ...spec.bounds);
  return into;
}

/** The clamp comes last, so round-off cannot push a value out of range. */
function rescale(
  values: Float64Array,
  into: Float64Array,
  shift: number,
  scale: number,
  low: number,
  high: number,
): void {
  for (let i = 0; i < values.length; i++) into[i] = clamp((values[i] - shift) / scale, low, high);
}

function toNumbers(column: Column, spec: ColumnSpec): Float64Array {
  const read = cellReader(spec);
  const values = new Float64Array(isCoded(column) ? column.codes.length : column.length);
  const cellAt = isCoded(column)
    ? (row: number) => labelAt(column, row, spec)
    : (row: number) => column[row];
  for (let row = 0; row < values.length; row++) {
    const cell = cellAt(row);
    const value = cell === null || cell === undefined || Number.isNaN(cell) ? NaN : read(cell);
    if (value === undefined) throw invalidCell(spec, row, cell);
    values[row] = value;
  }
  return values;
}

function labelAt({ codes, labels }: CodedColumn, row: number, { name }: ColumnSpec): Cell {
  const code = codes[row];
  if (code === -1) return undefined;
  if (Number.isInteger(code) && code >= 0 && code < labels.length) return labels[code];
  const message = `column ${showValue(name)} must have codes from -1 to ${labels.length - 1}, but row ${row + 1} has ${showValue(code)}`;
  throw new DpbootError('INVALID_DATA', message, { argument: 'data' });
}

/** Reads a cell that is present, and gives `undefined` for one of the wrong kind. */
function cellReader(spec: ColumnSpec): (cell: unknown) => number | undefined {
  if (spec.type === 'number') return asNumber;
  if (spec.type === 'binary') {
    return (cell) => {
      const value = asNumber(cell);
      return value === 0 || value === 1 ? value : undefined;
    };
  }
  const indices = new Map(spec.levels.map((level, index) => [level, index]));
  for (const [text, same] of SAME_TRUTH) {
    if (!indices.has(text) && spec.levels.includes(same)) indices.set(text, indices.get(same)!);
  }
  const unlisted = spec.unlisted === 'allowed' ? UNLISTED : NaN;
  return (cell) => {
    if (typeof cell !== 'string' && asNumber(cell) === undefined) return undefined;
    return indices.get(String(cell)) ?? unlisted;
  };
}

function asNumber(cell: unknown): number | undefined {
  if (typeof cell === 'number') return cell;
  return typeof cell === 'boolean' || typeof cell === 'bigint' ? Number(cell) : undefined;
}

function invalidCell(spec: ColumnSpec, row: number, cell: unknown): DpbootError {
  const expected = { number: 'numbers', binary: '0, 1 or booleans', category: 'text or numbers' };
  const message = `column ${showValue(spec.name)} must hold ${expected[spec.type]}, but row ${row + 1} has ${showValue(cell)}`;
  return new DpbootError('INVALID_DATA', message, { argument: 'data' });
}
