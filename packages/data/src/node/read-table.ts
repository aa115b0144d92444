import type { Table } from '@dpboot/mechanisms';
import { checkObject, invalidArgument } from '@dpboot/numeric';
import { checkFormat, type CsvOptions } from '../csv/options.js';
import { CSV_KEYS, readCsvHeader, readSizedCsv } from '../csv/read-csv.js';
import { checkReadOptions, checkSignal } from '../options.js';
import { checkMaxGroups } from '../sql/query-table.js';
import { scanRelation } from '../sql/scan.js';
import { withSource } from './source.js';

/** Options of {@link readTable}. Only text reports progress. */
export interface ReadTableOptions extends CsvOptions {
  /** For a database, the table or view: `people`, `hr.people`, or `"a.b"` for a dot in a name. */
  readonly table?: string;
  /** For Parquet or a database, the most rows that the grouped result may have. Default 5,000,000. */
  readonly maxGroups?: number;
}

/**
 * Reads a statistic's columns from wherever they live.
 *
 * @param source - The path of a CSV or TSV file, gzipped or not, of a workbook, of a Parquet file or
 *   of a folder of them; `-` for standard input; a `postgres://` URL; or the `http(s)://` URL of a
 *   ClickHouse server.
 * @param options - What to read, and how.
 *
 * @example
 * ```ts
 * import { readTable } from '@dpboot/data/node';
 * import { mean } from '@dpboot/mechanisms';
 *
 * const { columns } = mean({ column: 'wage', bounds: [0, 2500] });
 * const table = await readTable('examples/cps1988.csv', { columns });
 * ```
 */
export async function readTable(source: string, options: ReadTableOptions): Promise<Table> {
  const maxGroups = checkSource(source, options);
  checkReadOptions(options);
  return withSource(source, options, {
    bytes: (bytes, totalBytes) => readSizedCsv(bytes, options, totalBytes),
    relation: (relation) => scanRelation(relation, options, maxGroups),
  });
}

/**
 * The names of a source's columns, from its header or its schema alone. It takes every source and
 * option of {@link readTable}, and needs no `columns`.
 *
 * @example
 * ```ts
 * import { readColumnNames } from '@dpboot/data/node';
 *
 * await readColumnNames('examples/cps1988.csv'); // ['wage', 'education', …]
 * ```
 */
export async function readColumnNames(
  source: string,
  options: Partial<ReadTableOptions> = {},
): Promise<string[]> {
  checkSource(source, options);
  checkSignal(options.signal);
  return withSource(source, options, {
    bytes: (bytes) => readCsvHeader(bytes, options),
    relation: ({ fields }) => fields.map(({ name }) => name),
  });
}

/** Gives `maxGroups`. */
function checkSource(source: string, options: Partial<ReadTableOptions>): number {
  if (typeof source !== 'string' || source === '') {
    throw invalidArgument('source', 'a path, "-" or the URL of a database', source);
  }
  checkObject('options', options, [...CSV_KEYS, 'table', 'maxGroups']);
  checkFormat(options);
  return checkMaxGroups(options.maxGroups);
}
