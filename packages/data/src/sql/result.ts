import { DpbootError, invalidArgument, showValue } from '@dpboot/numeric';

/** A query's rows as objects, or its columns as arrays, by name. Numbers may be text or bigints. */
export type QueryResult = readonly object[] | Readonly<Record<string, ArrayLike<unknown>>>;

/** Runs one SQL statement and gives its whole result. */
export type QueryFunction = (sql: string) => QueryResult | PromiseLike<QueryResult>;

/** One column of either form of result. */
export function resultColumn(result: QueryResult, name: string): ArrayLike<unknown> {
  const column: unknown = Array.isArray(result)
    ? result.map((row) => (Object(row) as Record<string, unknown>)[name])
    : (Object(result) as Record<string, unknown>)[name];
  if (ArrayBuffer.isView(column) || (Array.isArray(column) && !column.includes(undefined))) {
    return column as ArrayLike<unknown>;
  }
  const rule = `a function that gives rows as objects, here with the key ${showValue(name)}`;
  throw invalidArgument('query', rule, result, 'With pg, return result.rows');
}

/** A column of whole numbers from `least` to `most`. Drivers give them in many types. */
export function wholeNumbers(
  column: ArrayLike<unknown>,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): Float64Array {
  const values = new Float64Array(column.length);
  for (let row = 0; row < values.length; row++) {
    const cell = column[row];
    const value = cell === null || cell === '' ? NaN : Number(cell);
    if (!Number.isInteger(value) || value < least || value > most) {
      const message = `the query gave ${showValue(cell)} where a whole number from ${least} to ${most} was due. Check that the dialect is the engine's`;
      throw new DpbootError('SOURCE_FAILED', message, { argument: 'query' });
    }
    values[row] = value;
  }
  return values;
}

/** A column that the engine cast to text, with NULL as an empty cell. */
export function texts(column: ArrayLike<unknown>): string[] {
  return Array.from(column as ArrayLike<string | null>, (cell) => String(cell ?? ''));
}

/** A column of doubles, with NULL as NaN. */
export function doubles(column: ArrayLike<unknown>): Float64Array {
  return Float64Array.from(column as ArrayLike<number | null>, (cell) => Number(cell ?? NaN) + 0);
}

/** A small result's rows as text, or nothing if it has no such columns. */
export function textRows(result: QueryResult, names: readonly string[]): string[][] | undefined {
  const first: unknown = Array.isArray(result) ? result[0] : result;
  if (first !== undefined && !(names[0] in Object(first))) return undefined;
  const columns = names.map((name) => texts(resultColumn(result, name)));
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}

export const total = (counts: Float64Array): number =>
  counts.reduce((sum, count) => sum + count, 0);

/** The error for a source that may not give each of its rows once. */
export function unreliable(message: string): DpbootError {
  return new DpbootError('SOURCE_FAILED', message, { argument: 'source' });
}

/** Refuses groups that hold fewer rows or people than were counted before. */
export function checkWhole(counts: Float64Array, expected: number, unit: string): void {
  if (total(counts) >= expected) return;
  const message = `the table had ${expected} ${unit}, but its groups add up to ${total(counts)}. Either rows were deleted meanwhile, or the server or the driver cut the result short. Read a snapshot, or lift that limit`;
  throw new DpbootError('SOURCE_FAILED', message, { argument: 'table' });
}
