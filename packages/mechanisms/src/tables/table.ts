import {
  checkInteger,
  checkNonNegative,
  checkObject,
  DpbootError,
  invalidArgument,
  showValue,
} from '@dpboot/numeric';

/** One value. `null`, `undefined` and NaN are missing. */
export type Cell = number | bigint | boolean | string | null | undefined;

/** A categorical column stored compactly. */
export interface CodedColumn {
  /** For each row, an index into `labels`, or −1 for a missing value. */
  readonly codes: ArrayLike<number>;
  /** The values that the codes stand for. */
  readonly labels: readonly string[];
}

/** An array, a typed array or a coded column. */
export type Column = ArrayLike<Cell> | CodedColumn;

/** What a table may carry beside its columns. */
export interface TableOptions {
  /** How many people each row stands for. The bootstrap has the law of the expanded rows'. */
  readonly counts?: ArrayLike<number>;
  /** For columns that were rounded to a public grid, its step. Intervals allow for the rounding. */
  readonly roundedTo?: Readonly<Record<string, number>>;
  /** For columns on a grid of constant relative step, the most that a value moved, over its size. */
  readonly relativeRounding?: Readonly<Record<string, number>>;
  /**
   * Set by a reader that has applied a statistic's `derive`, `where` and `person`. It stands for
   * those options, so that they are not applied twice, nor the table used with others.
   */
  readonly prepared?: string;
  /** From the reading of a study, the table of each question. The whole then has no columns. */
  readonly parts?: readonly Table[];
  /**
   * The line of the first blank row that a reader skipped, though it may be a person whose values
   * are all missing. A `fill` policy refuses such a table, since n would show how many they are.
   */
  readonly skippedLine?: number;
}

/** Columns of equal length, from {@link createTable} or a reader. */
export interface Table extends TableOptions {
  /** Tells a table from an object of columns. */
  readonly kind: 'table';
  /** The columns, by name. */
  readonly columns: Readonly<Record<string, Column>>;
}

/** A table, an object of columns, or an array of rows. One row is one person, unless `person` is set. */
export type Data = Table | Readonly<Record<string, Column>> | readonly object[];

const ROUNDINGS = ['roundedTo', 'relativeRounding'] as const;
const TABLE_KEYS = ['counts', ...ROUNDINGS, 'prepared', 'parts', 'skippedLine'];
const LISTED_COLUMNS = 40;

/**
 * Makes a table, which unlike plain columns can carry a count for each row. Nothing is copied.
 *
 * @example
 * ```ts
 * import { createTable } from '@dpboot/mechanisms';
 *
 * const table = createTable({ smoker: [true, false] }, { counts: [1200, 8800] });
 * ```
 */
export function createTable(
  columns: Readonly<Record<string, Column>>,
  options: TableOptions = {},
): Table {
  const { counts, prepared, parts, skippedLine } = checkObject('options', options, TABLE_KEYS);
  if (prepared !== undefined && typeof prepared !== 'string') {
    throw invalidArgument('prepared', 'what a reader set it to', prepared);
  }
  if (parts !== undefined && !(Array.isArray(parts) && parts.every(isTable))) {
    throw invalidArgument('parts', 'a list of tables', parts);
  }
  if (skippedLine !== undefined) checkInteger('skippedLine', skippedLine, 1);
  const lengths = Object.entries(checkObject('columns', columns)).map(
    ([name, column]): [string, number] => [`column ${showValue(name)}`, lengthOf(name, column)],
  );
  if (counts !== undefined) lengths.push(['counts', lengthOf('counts', counts)]);
  const odd = lengths.find(([, length]) => length !== lengths[0][1]);
  if (odd) {
    const message = `${odd[0]} has ${odd[1]} values, but ${lengths[0][0]} has ${lengths[0][1]}`;
    throw new DpbootError('INVALID_DATA', message, { argument: 'data' });
  }
  for (const key of ROUNDINGS) {
    const errors = checkObject(key, options[key] ?? {}, Object.keys(columns));
    for (const error of Object.values(errors)) checkNonNegative(key, error);
  }
  return { kind: 'table', columns, ...options };
}

export function isTable(data: unknown): data is Table {
  return (data as Partial<Table> | null | undefined)?.kind === 'table';
}

export function checkCounts(counts: ArrayLike<number>): Float64Array {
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

export function isCoded(column: Column): column is CodedColumn {
  return 'codes' in column;
}

function lengthOf(name: string, column: unknown): number {
  const { codes, labels } = Object(column) as Partial<CodedColumn>;
  const cells = Array.isArray(labels) ? codes : column;
  const isList = Array.isArray(cells) || (ArrayBuffer.isView(cells) && 'length' in cells);
  if (isList) return (cells as ArrayLike<unknown>).length;
  const message = `column ${showValue(name)} must be an array, got ${showValue(column)}`;
  throw new DpbootError('INVALID_DATA', message, { argument: 'data' });
}

/** The error for a column that the data lacks. */
export function unknownColumn(name: string, available: readonly string[]): DpbootError {
  const listed = available.slice(0, LISTED_COLUMNS).map(showValue).join(', ') || 'none';
  const more = available.length - LISTED_COLUMNS;
  const message = `there is no column ${showValue(name)}. The columns are: ${listed}`;
  return new DpbootError('UNKNOWN_COLUMN', more > 0 ? `${message} and ${more} more` : message, {
    argument: 'column',
  });
}

/** The named columns of any form of data, as a checked table. */
export function selectColumns(data: Data, names: readonly string[]): Table {
  if (Array.isArray(data)) return createTable(columnsOfRows(data, names));
  const rule = 'an object of columns, an array of rows or a table';
  if (typeof data !== 'object' || data === null) throw invalidArgument('data', rule, data);
  if (data instanceof Promise) throw invalidArgument('data', rule, data, 'Await it first');
  if (ArrayBuffer.isView(data)) throw invalidArgument('data', rule, data, listAdvice(names));
  const { columns, counts, prepared, skippedLine, ...rest } = isTable(data)
    ? data
    : ({ columns: data } as Table);
  const available = Object.keys(checkObject('columns', columns));
  const absent = names.find((name) => !available.includes(name));
  if (absent !== undefined) throw unknownColumn(absent, available);
  // Entries for columns that do not exist are kept, for createTable to refuse.
  const selected = <T>(record: Readonly<Record<string, T>> = {}): Record<string, T> =>
    Object.fromEntries(
      Object.entries(record).filter(([name]) => names.includes(name) || !available.includes(name)),
    );
  return createTable(Object.fromEntries(names.map((name) => [name, columns[name]])), {
    counts,
    prepared,
    skippedLine,
    roundedTo: selected(rest.roundedTo),
    relativeRounding: selected(rest.relativeRounding),
  });
}

function listAdvice(names: readonly string[]): string {
  return `For a list of values, pass { ${showValue(names[0])}: values }`;
}

function columnsOfRows(rows: readonly unknown[], names: readonly string[]): Record<string, Column> {
  const stray = rows.findIndex((row) => typeof row !== 'object' || row === null);
  if (stray >= 0) {
    throw invalidArgument(
      'data',
      `an array of objects (see row ${stray + 1})`,
      rows[stray],
      listAdvice(names),
    );
  }
  const records = rows as readonly Record<string, Cell>[];
  const columns = names.map((name): [string, Column] => {
    if (records.length > 0 && !records.some((row) => name in row)) {
      throw unknownColumn(name, Object.keys(records[0]));
    }
    return [name, records.map((row) => row[name])];
  });
  return Object.fromEntries(columns);
}
