import { type ColumnSpec, createTable, type Table } from '@dpboot/mechanisms';
import { unknownColumn } from '@dpboot/mechanisms/internal';
import {
  checkChoice,
  checkInteger,
  checkObject,
  DpbootError,
  invalidArgument,
  showValue,
} from '@dpboot/numeric';
import { unlessAborted } from '../abort.js';
import { checkReadOptions, READ_KEYS, type ReadOptions } from '../options.js';
import { settledBy } from '../remedy.js';
import { findName, repeatedName } from '../spelling.js';
import { type Dialect, DIALECTS, type SqlDialect, tableParts } from './dialects.js';
import { gridKey, type Key, levelKey, textKey } from './keys.js';
import {
  type QueryFunction,
  type QueryResult,
  resultColumn,
  texts,
  wholeNumbers,
} from './result.js';

/** Options of {@link queryTable}. */
export interface QueryOptions extends ReadOptions {
  /** A table or view with one row a person: `people`, `hr.people`, or `"a.b"` for a dot in a name. */
  readonly table: string;
  /** Whose SQL to write. */
  readonly dialect: SqlDialect;
  /** The most rows that the grouped result may have. Default 5,000,000. */
  readonly maxGroups?: number;
}

/** Holds the grid of one column of a billion rows, and fits in Node's heap as a driver's objects. */
const MAX_GROUPS = 5_000_000;
/** Far more than a column of categories has, and still a small result. */
const MAX_SPELLINGS = 200_000;
/** Twice the limit in rows passes it in groups, unless over half of those rows repeat another. */
const PROBE_FACTOR = 2;

/** A table in an engine. */
interface Relation {
  readonly dialect: Dialect;
  /** Its quoted name. */
  readonly from: string;
  /** Starts no name of a column, because in ClickHouse an alias would hide that column. */
  readonly prefix: string;
  run(sql: string): Promise<QueryResult>;
}

/**
 * Lets a SQL engine do the scan. One query clamps, rounds to a fine public grid and counts by
 * `GROUP BY`, after small ones for the table's columns, its size and its categories. The result is
 * a table with counts, whose bootstrap has exactly the law of the rounded rows' bootstrap. It is as
 * private as the rows themselves.
 *
 * @example
 * ```ts
 * import { queryTable, type QueryFunction } from '@dpboot/data';
 * import { mean } from '@dpboot/mechanisms';
 *
 * const { columns } = mean({ column: 'wage', bounds: [0, 2500] });
 * const readWages = (query: QueryFunction) =>
 *   queryTable(query, { table: 'hr.people', columns, dialect: 'postgres' });
 * ```
 */
export async function queryTable(query: QueryFunction, options: QueryOptions): Promise<Table> {
  if (typeof query !== 'function') throw invalidArgument('query', 'a function of SQL text', query);
  checkObject('options', options, [...READ_KEYS, 'table', 'dialect', 'maxGroups']);
  checkReadOptions(options);
  const { columns, signal } = options;
  const maxGroups = checkMaxGroups(options.maxGroups);
  const dialects = Object.keys(DIALECTS) as SqlDialect[];
  const dialect = DIALECTS[checkChoice('dialect', options.dialect, dialects)];
  const from = tableParts(options.table)
    .map((part) => dialect.name(part))
    .join('.');
  const run = async (sql: string): Promise<QueryResult> => unlessAborted(query(sql), signal);

  const description = dialect.describe(from);
  const described = await run(description.sql);
  const [names, types] = [description.name, description.type].map((key) =>
    texts(resultColumn(described, key)),
  );
  const places = columns.map(({ name }) => placeOf(name, names));
  let prefix = 'dp_';
  while (names.some((name) => name.toLowerCase().startsWith(prefix))) prefix += '_';
  const relation = { dialect, from, prefix, run };

  const n = await countRows(relation, from);
  const context = { ...options, line: () => undefined };
  const keys: Key[] = [];
  for (const [index, spec] of columns.entries()) {
    const field = { column: dialect.name(names[places[index]]), dialect, context };
    if (spec.type === 'category') {
      keys.push(levelKey(spec, field, await spellingsOf(relation, spec, field.column)));
    } else if (spec.type === 'number' && dialect.numericType.test(types[places[index]])) {
      keys.push(gridKey(spec, field, n));
    } else {
      keys.push(textKey(spec, field));
    }
  }
  return countGroups(relation, columns, keys, n, maxGroups);
}

export function checkMaxGroups(maxGroups: unknown = MAX_GROUPS): number {
  return checkInteger('maxGroups', maxGroups, 1, 2 ** 30);
}

function placeOf(name: string, names: readonly string[]): number {
  const places = names.includes(name) ? [names.indexOf(name)] : findName(name, names);
  if (places.length === 0) throw unknownColumn(name, names);
  if (places.length > 1) throw repeatedName(name, places, 'the table');
  return places[0];
}

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

async function countRows(relation: Relation, from: string): Promise<number> {
  const alias = `${relation.prefix}count`;
  const result = await relation.run(`SELECT count(*) AS ${alias} FROM ${from}`);
  return sum(wholeNumbers(resultColumn(result, alias), 0));
}

async function spellingsOf(
  relation: Relation,
  spec: ColumnSpec,
  column: string,
): Promise<string[]> {
  const { dialect, from, prefix } = relation;
  const alias = `${prefix}text`;
  const result = await relation.run(
    `SELECT ${dialect.asText(column)} AS ${alias} FROM ${from} GROUP BY ${alias} LIMIT ${MAX_SPELLINGS + 1}`,
  );
  const spellings = texts(resultColumn(result, alias));
  if (spellings.length <= MAX_SPELLINGS) return spellings.sort();
  const message = `column ${showValue(spec.name)} has more than ${MAX_SPELLINGS} different values, which is the limit for categories. Read a view that maps it to fewer`;
  throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'column' });
}

async function countGroups(
  relation: Relation,
  columns: readonly ColumnSpec[],
  keys: readonly Key[],
  n: number,
  maxGroups: number,
): Promise<Table> {
  const { from, prefix } = relation;
  const aliases = keys.map((_, index) => `${prefix}${index}`);
  const selected = keys.map(({ sql }, index) => `${sql} AS ${aliases[index]}`).join(', ');
  const listed = aliases.join(', ');
  const grouped = `FROM ${from} GROUP BY ${listed}`;
  const limit = `LIMIT ${maxGroups + 1}`;
  const checkSize = (groups: number): void => {
    if (groups <= maxGroups) return;
    const problem = `the ${n} rows fall into more than ${maxGroups} groups over ${showValue(columns.map(({ name }) => name))}, and a coarser grid would show in the interval`;
    const advice =
      'Use fewer continuous columns, read a view that rounds them or samples the rows, export them to CSV, or raise {}';
    throw settledBy('maxGroups', 'LIMIT_EXCEEDED', problem, advice);
  };

  const countOf = (groups: string): Promise<number> =>
    countRows(relation, `(${groups} ${limit}) AS ${prefix}groups`);

  // Only a result that could be too large costs a scan to find out, and the first rows often tell.
  const possible = keys.reduce((product, { size }) => product * size, 1);
  if (Math.min(n, possible) > maxGroups) {
    const probed = PROBE_FACTOR * maxGroups;
    if (n > PROBE_FACTOR * probed) {
      const start = `(SELECT ${selected} FROM ${from} LIMIT ${probed}) AS ${prefix}start`;
      checkSize(await countOf(`SELECT ${listed} FROM ${start} GROUP BY ${listed}`));
    }
    checkSize(await countOf(`SELECT ${selected} ${grouped}`));
  }
  // The order makes a seeded run repeatable.
  const result = await relation.run(
    `SELECT ${selected}, count(*) AS ${prefix}count ${grouped} ORDER BY ${listed} ${limit}`,
  );
  const counts = wholeNumbers(resultColumn(result, `${prefix}count`), 1);
  checkSize(counts.length);
  if (sum(counts) < n) {
    const message = `the table had ${n} rows, but its groups add up to ${sum(counts)}. Either rows were deleted meanwhile, or the server or the driver cut the result short. Read a snapshot, or lift that limit`;
    throw new DpbootError('SOURCE_FAILED', message, { argument: 'table' });
  }

  const named = keys.map((key, index) => ({
    key,
    name: columns[index].name,
    alias: aliases[index],
  }));
  const values = named.map(
    ({ key, name, alias }) => [name, key.read(resultColumn(result, alias))] as const,
  );
  const steps = named.flatMap(({ key, name }) =>
    key.roundedTo ? [[name, key.roundedTo] as const] : [],
  );
  return createTable(Object.fromEntries(values), { counts, roundedTo: Object.fromEntries(steps) });
}
