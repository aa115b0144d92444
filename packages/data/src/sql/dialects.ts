import { invalidArgument } from '@dpboot/numeric';

/** The engines whose SQL is written. */
export type SqlDialect = 'duckdb' | 'postgres' | 'clickhouse';

/** All that differs between engines. Text enters a query only through `name` and `text`. */
export interface Dialect {
  name(name: string): string;
  text(text: string): string;
  /** A double that the engine takes as it is, infinity included. */
  number(value: number): string;
  asNumber(column: string): string;
  /** With NULL as empty text, which is missing too. */
  asText(column: string): string;
  /** A query for a table's columns, and the result's keys for their names and types. */
  describe(table: string): { sql: string; name: string; type: string };
  readonly numericType: RegExp;
}

const doubling = (quote: string, text: string): string =>
  quote + text.replaceAll(quote, quote + quote) + quote;

const backslashed = (quote: string, text: string): string =>
  quote +
  text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`).replaceAll('\0', '\\0') +
  quote;

const standard = {
  name: (name: string) => doubling('"', name),
  number: (value: number) => `CAST('${value}' AS DOUBLE PRECISION)`,
  asNumber: (column: string) => `CAST(${column} AS DOUBLE PRECISION)`,
  // Under the column's own collation, one row's spelling could stand for a whole group of others.
  asText: (column: string) => `(COALESCE(CAST(${column} AS VARCHAR), '') COLLATE "C")`,
};

/** An E string means the same whatever the server's standard_conforming_strings. */
const postgresText = (text: string): string => `E${doubling("'", text.replaceAll('\\', '\\\\'))}`;

export const DIALECTS: Readonly<Record<SqlDialect, Dialect>> = {
  duckdb: {
    ...standard,
    text: (text) => doubling("'", text).replaceAll('\0', "' || chr(0) || '"),
    describe: (table) => ({
      sql: `DESCRIBE SELECT * FROM ${table}`,
      name: 'column_name',
      type: 'column_type',
    }),
    numericType: /^(?:U?(?:TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\([\d, ]+\))$/,
  },
  postgres: {
    ...standard,
    text: postgresText,
    describe: (table) => ({
      sql:
        'SELECT attname, format_type(COALESCE(NULLIF(typbasetype, 0), atttypid), NULL) AS type ' +
        'FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid ' +
        `WHERE attrelid = CAST(${postgresText(table)} AS regclass) AND attnum > 0 ORDER BY attnum`,
      name: 'attname',
      type: 'type',
    }),
    numericType: /^(?:smallint|integer|bigint|real|double precision|numeric)$/,
  },
  clickhouse: {
    name: (name) => backslashed('`', name),
    text: (text) => backslashed("'", text),
    number: (value) => (value === Infinity ? 'inf' : `toFloat64(${value.toExponential()})`),
    // Old versions take NULL in a CASE badly.
    asNumber: (column) => `ifNull(toFloat64(${column}), nan)`,
    asText: (column) => `ifNull(toString(${column}), '')`,
    describe: (table) => ({ sql: `DESCRIBE TABLE ${table}`, name: 'name', type: 'type' }),
    numericType: /^(?:LowCardinality\(|Nullable\()*(?:U?Int|Float|Decimal)\d*(?:[()]|$)/,
  },
};

const NAME_PART = /"((?:[^"]|"")+)"|([^."][^.]*)/gy;

/** The parts of `schema.table`. A part in double quotes may hold dots. */
export function tableParts(table: unknown): string[] {
  const parts: string[] = [];
  const pattern = new RegExp(NAME_PART);
  while (typeof table === 'string' && !table.includes('\0')) {
    const part = pattern.exec(table);
    if (!part) break;
    parts.push(part[2] ?? part[1].replaceAll('""', '"'));
    if (pattern.lastIndex === table.length) return parts;
    if (table[pattern.lastIndex++] !== '.') break;
  }
  throw invalidArgument('table', 'the name of a table or view, such as people or hr.people', table);
}
