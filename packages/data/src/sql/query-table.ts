import type { Table } from '@dpboot/mechanisms';
import { checkChoice, checkInteger, checkObject, invalidArgument } from '@dpboot/numeric';
import { unlessAborted } from '../abort.js';
import { checkReadOptions, READ_KEYS, type ReadOptions } from '../options.js';
import { withSafeSettings } from './clickhouse-settings.js';
import { needsFinal } from './clickhouse-versions.js';
import { DIALECTS, type SqlDialect } from './dialects.js';
import { describeColumns, type Relation, relationOf, type Run } from './relation.js';
import type { QueryFunction } from './result.js';
import { scanRelation } from './scan.js';
import { tableParts } from './table-name.js';

/** Options of {@link queryTable}. */
export interface QueryOptions extends ReadOptions {
  /** A table or view: `people`, `hr.people`, or `"a.b"` for a dot in a name. */
  readonly table: string;
  /** Whose SQL to write. */
  readonly dialect: SqlDialect;
  /** The most rows that the grouped result may have. Default 5,000,000. */
  readonly maxGroups?: number;
}

/** Holds the grid of one column of a billion rows, and fits in Node's heap as a driver's objects. */
const MAX_GROUPS = 5_000_000;

/**
 * Lets a SQL engine do the scan. One query derives, filters, gathers each person's rows, clamps,
 * rounds to a fine public grid and counts by `GROUP BY`, after small ones for the table's columns,
 * its size and its categories. The result is a table with counts, whose bootstrap has exactly the
 * law of the rounded rows' bootstrap. It is as private as the rows themselves.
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
  const maxGroups = checkMaxGroups(options.maxGroups);
  const dialect = checkChoice('dialect', options.dialect, Object.keys(DIALECTS) as SqlDialect[]);
  const run: Run = async (sql) => unlessAborted(query(sql), options.signal);
  return scanRelation(await openTable(run, dialect, options.table), options, maxGroups);
}

export function checkMaxGroups(maxGroups: unknown = MAX_GROUPS): number {
  return checkInteger('maxGroups', maxGroups, 1, 2 ** 30);
}

/** A table or view, to be read with each of its rows once. */
export async function openTable(run: Run, engine: SqlDialect, table: unknown): Promise<Relation> {
  const dialect = DIALECTS[engine];
  const parts = tableParts(table);
  const from = parts.map((part) => dialect.name(part)).join('.');
  const fields = await describeColumns(run, dialect, from);
  if (engine !== 'clickhouse') return relationOf(run, dialect, { from, fields });
  const safely = await withSafeSettings(run);
  const final = (await needsFinal(safely, parts)) ? ' FINAL' : '';
  return relationOf(safely, dialect, { from: from + final, fields });
}
