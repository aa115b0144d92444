/** The engines whose SQL is written. */
export type SqlDialect = 'duckdb' | 'postgres' | 'clickhouse';

/**
 * All that differs between engines. Text enters a query only through `name` and `text`.
 *
 * Every number is a double. A missing one is NULL in DuckDB and PostgreSQL, where NaN is above all
 * numbers, and NaN in ClickHouse, whose old versions take NULL in a CASE badly. Either way it passes
 * through arithmetic and fails `=`, `<` and `>`.
 */
export interface Dialect {
  name(name: string): string;
  text(text: string): string;
  /** A double that the engine takes as it is, infinity included. */
  number(value: number): string;
  readonly missing: string;
  isMissing(x: string): string;

  /** A query for a table's columns, and the result's keys for their names and types. */
  describe(table: string): { sql: string; name: string; type: string };
  readonly numericType: RegExp;
  /** Whole numbers of at most 64 bits. */
  readonly wholeType: RegExp;
  asNumber(column: string, type: string): string;
  /** With NULL as empty text, which is missing too. */
  asText(column: string, type?: string): string;
  asDouble(x: string): string;
  asInteger(x: string): string;
  /** Without spaces, tabs and line breaks at its ends. */
  trim(text: string): string;

  log(x: string): string;
  exp(x: string): string;
  /** The value at a place in a list, from 1. */
  pick(values: readonly number[], place: string): string;
  /** The number for a text, or missing, at a cost that hardly grows with the list. */
  lookUp(text: string, numbers: ReadonlyMap<string, number>): string;
  /** Evaluates each value once, under a name that starts with `prefix`. */
  bind(prefix: string, values: readonly string[], body: (...names: string[]) => string): string;

  /** Aggregates over the values that are not missing. With none, all but `count` are missing. */
  aggregate(name: 'count' | 'min' | 'max', x: string): string;
  /** The sum in increasing order, whose round-off is the same however the rows are stored. */
  sortedSum(x: string): string;
}

/** What the reader of files strips from an id. */
const SPACES = ' \t\n\r';

const doubling = (quote: string, text: string): string =>
  quote + text.replaceAll(quote, quote + quote) + quote;

const backslashed = (quote: string, text: string): string =>
  quote +
  text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`).replaceAll('\0', '\\0') +
  quote;

const asDouble = (x: string): string => `CAST(${x} AS DOUBLE PRECISION)`;

// Under the column's own collation, one row's spelling could stand for a whole group of others.
const asText = (x: string): string => `(COALESCE(CAST(${x} AS VARCHAR), '') COLLATE "C")`;

const standard = {
  name: (name) => doubling('"', name),
  number: (value) => asDouble(`'${value}'`),
  missing: asDouble('NULL'),
  isMissing: (x) => `${x} IS NULL`,
  asDouble,
  asInteger: (x) => `CAST(${x} AS BIGINT)`,
  log: (x) => `ln(${x})`,
  exp: (x) => `exp(${x})`,
  aggregate: (name, x) => asDouble(`${name}(${x})`),
} satisfies Partial<Dialect>;

const duckdbText = (text: string): string =>
  doubling("'", text).replaceAll('\0', "' || chr(0) || '");

const duckdbPick = (values: readonly number[], place: string): string =>
  `CAST('[${values.join(', ')}]' AS DOUBLE[])[CAST(${place} AS INTEGER)]`;

const duckdb: Dialect = {
  ...standard,
  text: duckdbText,
  describe: (table) => ({
    sql: `DESCRIBE SELECT * FROM ${table}`,
    name: 'column_name',
    type: 'column_type',
  }),
  numericType: /^(?:U?(?:TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\([\d, ]+\))$/,
  wholeType: /^U?(?:(?:TINY|SMALL|BIG)INT|INTEGER)$/,
  // DuckDB settles comparisons from a file's statistics, which may leave NaN out. It runs isnan.
  asNumber: (column, type) =>
    /^(?:FLOAT|DOUBLE)$/.test(type)
      ? `CASE WHEN isnan(${column}) THEN NULL ELSE ${asDouble(column)} END`
      : asDouble(column),
  asText: (column, type) => asText(type === 'BLOB' ? `decode(${column})` : column),
  trim: (text) => `trim(${text}, '${SPACES}')`,
  pick: duckdbPick,
  lookUp(text, numbers) {
    const code = `enum_code(TRY_CAST(${text} AS ENUM(${[...numbers.keys()].map(duckdbText).join(', ')})))`;
    return duckdbPick([...numbers.values()], `CAST(${code} AS INTEGER) + 1`);
  },
  bind(prefix, values, body) {
    const names = values.map((_, index) => `${prefix}v[${index + 1}]`);
    return `[${body(...names)} FOR ${prefix}v IN [[${values.join(', ')}]]][1]`;
  },
  sortedSum: (x) => `list_sum(list_sort(list(${x})))`,
};

/** An E string means the same whatever the server's standard_conforming_strings. */
const postgresText = (text: string): string => `E${doubling("'", text.replaceAll('\\', '\\\\'))}`;

const postgres: Dialect = {
  ...standard,
  text: postgresText,
  describe: (table) => ({
    // A domain may stand on another.
    sql:
      'WITH RECURSIVE types AS (SELECT attnum, attname, atttypid AS id FROM pg_attribute ' +
      `WHERE attrelid = CAST(${postgresText(table)} AS regclass) AND attnum > 0 UNION ALL ` +
      "SELECT attnum, attname, typbasetype FROM types JOIN pg_type ON oid = id AND typtype = 'd') " +
      'SELECT attname, format_type(id, NULL) AS type ' +
      "FROM types JOIN pg_type ON oid = id AND typtype <> 'd' ORDER BY attnum",
    name: 'attname',
    type: 'type',
  }),
  numericType: /^(?:smallint|integer|bigint|real|double precision|numeric)$/,
  wholeType: /^(?:smallint|integer|bigint)$/,
  asNumber(column, type) {
    if (/^(?:real|double precision)$/.test(type)) return `NULLIF(${asDouble(column)}, 'NaN')`;
    if (type !== 'numeric') return asDouble(column);
    // Beyond the range of a double, the cast is an error.
    return (
      `CASE WHEN abs(${column}) < 1e-307 THEN 0 WHEN abs(${column}) < 1e308 THEN ${asDouble(column)} ` +
      `ELSE ${asDouble(`sign(NULLIF(${column}, 'NaN'))`)} * 'Infinity' END`
    );
  },
  asText: (column, type) => asText(type === 'bytea' ? `convert_from(${column}, 'UTF8')` : column),
  trim: (text) => `btrim(${text}, '${SPACES}')`,
  pick: (values, place) =>
    `(CAST('{${values.join(', ')}}' AS DOUBLE PRECISION[]))[CAST(${place} AS INTEGER)]`,
  lookUp: (text, numbers) =>
    asDouble(
      `CAST(${postgresText(JSON.stringify(Object.fromEntries(numbers)))} AS jsonb) ->> ${text}`,
    ),
  bind(prefix, values, body) {
    const names = values.map((_, index) => `${prefix}v${index}`);
    const named = values.map((value, index) => `${value} AS ${names[index]}`);
    // OFFSET keeps the planner from copying each value to where it is used.
    return `(SELECT ${body(...names)} FROM (SELECT ${named.join(', ')} OFFSET 0) AS ${prefix}v)`;
  },
  sortedSum: (x) => `sum(${x} ORDER BY ${x})`,
};

const clickhouseText = (text: string): string => backslashed("'", text);

/** With an exponent, so that a whole number is a double too. */
const floats = (values: Iterable<number>): string =>
  `[${Array.from(values, (value) => value.toExponential()).join(', ')}]`;

const orMissing = (x: string, aggregate: string): string =>
  `if(countIf(NOT isNaN(${x})) = 0, nan, ${aggregate})`;

const clickhouse: Dialect = {
  name: (name) => backslashed('`', name),
  text: clickhouseText,
  number: (value) => (value === Infinity ? 'inf' : `toFloat64(${value.toExponential()})`),
  missing: 'nan',
  isMissing: (x) => `isNaN(${x})`,
  describe: (table) => ({ sql: `DESCRIBE TABLE ${table}`, name: 'name', type: 'type' }),
  numericType:
    /^(?:SimpleAggregateFunction\(\w+, |LowCardinality\(|Nullable\()*(?:U?Int|Float|Decimal)\d*(?:[()]|$)/,
  wholeType: /^(?:LowCardinality\(|Nullable\()*U?Int(?:8|16|32|64)\)*$/,
  asNumber: (column) => `ifNull(toFloat64(${column}), nan)`,
  asText: (column) => `ifNull(toString(${column}), '')`,
  asDouble: (x) => `toFloat64(${x})`,
  asInteger: (x) => `toInt64(${x})`,
  trim: (text) => `replaceRegexpAll(${text}, '^[${SPACES}]+|[${SPACES}]+$', '')`,
  // In some builds log and exp are fast approximations.
  log: (x) => `(log2(${x}) * ${Math.LN2})`,
  exp: (x) => `pow(e(), ${x})`,
  pick: (values, place) => `${floats(values)}[toInt32(${place})]`,
  lookUp: (text, numbers) =>
    `transform(${text}, [${[...numbers.keys()].map(clickhouseText).join(', ')}], ${floats(numbers.values())}, nan)`,
  bind(prefix, values, body) {
    const names = values.map((_, index) => `${prefix}v${index}`);
    const lists = values.map((value) => `[${value}]`);
    return `arrayMap((${names.join(', ')}) -> ${body(...names)}, ${lists.join(', ')})[1]`;
  },
  aggregate: (name, x) =>
    name === 'count'
      ? `toFloat64(countIf(NOT isNaN(${x})))`
      : orMissing(x, `${name}If(${x}, NOT isNaN(${x}))`),
  sortedSum: (x) => orMissing(x, `arraySum(arraySort(groupArrayIf(${x}, NOT isNaN(${x}))))`),
};

export const DIALECTS: Readonly<Record<SqlDialect, Dialect>> = { duckdb, postgres, clickhouse };
