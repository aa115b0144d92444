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
