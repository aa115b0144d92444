import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { getSystemErrorMap } from 'node:util';
import type { Table } from '@dpboot/mechanisms';
import { checkObject, DpbootError, invalidArgument } from '@dpboot/numeric';
import { checkFormat, type CsvOptions, FORMAT_KEYS } from '../csv/options.js';
import { CSV_KEYS, readCsv } from '../csv/read-csv.js';
import { checkReadOptions } from '../options.js';
import { type Setting, setting, settledBy } from '../remedy.js';
import { tableParts } from '../sql/dialects.js';
import { checkMaxGroups, queryTable } from '../sql/query-table.js';
import { openClickHouse } from './clickhouse.js';
import type { Engine } from './engine.js';
import { openParquet, PARQUET_VIEW } from './parquet.js';
import { isSoundUrl, redactSource } from './passwords.js';
import { openPostgres } from './postgres.js';
import { sourceFailure } from './source-failure.js';

/** Options of {@link readTable}. Only text reports progress. */
export interface ReadTableOptions extends CsvOptions {
  /** For a database, the table or view: `people`, `hr.people`, or `"a.b"` for a dot in a name. */
  readonly table?: string;
  /** For Parquet or a database, the most rows that the grouped result may have. Default 5,000,000. */
  readonly maxGroups?: number;
}

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission is denied',
};

/**
 * Reads a statistic's columns from wherever they live.
 *
 * @param source - The path of a CSV or TSV file, gzipped or not, of a Parquet file or of a folder of
 *   them; `-` for standard input; a `postgres://` URL; or the `http(s)://` URL of a ClickHouse server.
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
  if (typeof source !== 'string' || source === '') {
    throw invalidArgument('source', 'a path, "-" or the URL of a database', source);
  }
  checkObject('options', options, [...CSV_KEYS, 'table', 'maxGroups']);
  checkReadOptions(options);
  checkFormat(options);
  checkMaxGroups(options.maxGroups);
  const scheme = /^([a-z][\w+.:-]+):\/\//i.exec(source)?.[1].toLowerCase();
  if (scheme) return readDatabase(source, scheme, options);

  refuseOptions(options, ['table'], 'a database');
  if (source === '-') return readText('standard input', () => process.stdin, undefined, options);
  const { kind, size } = await inspect(source).catch((error: unknown) => {
    throw fileFailure(source, error);
  });
  if (kind === 'text') return readText(source, () => createReadStream(source), size, options);
  refuseOptions(options, FORMAT_KEYS, 'a text file');
  const engine = await openParquet(source, kind === 'folder');
  return readEngine(source, engine, { ...options, table: PARQUET_VIEW }, 'FILE_FAILED');
}

/** A file's kind comes from its content, not its name. */
async function inspect(
  path: string,
): Promise<{ kind: 'text' | 'parquet' | 'folder'; size?: number }> {
  const stats = await stat(path);
  if (stats.isDirectory()) return { kind: 'folder' };
  // What is read from a pipe cannot be read again.
  if (!stats.isFile()) return { kind: 'text' };
  const file = await open(path);
  try {
    const startsMagic = async (position: number, magic: string): Promise<boolean> => {
      const { buffer } = await file.read(Buffer.alloc(magic.length), 0, magic.length, position);
      return buffer.toString('latin1') === magic;
    };
    // A CSV file may start with a column PAR1, but not end with one too.
    const isParquet =
      (await startsMagic(0, 'PAR1\x15')) ||
      ((await startsMagic(0, 'PAR1')) && (await startsMagic(stats.size - 4, 'PAR1')));
    return { kind: isParquet ? 'parquet' : 'text', size: stats.size };
  } finally {
    await file.close();
  }
}

function fileFailure(source: string, error: unknown): DpbootError {
  const { code = '', errno = 0 } = error as NodeJS.ErrnoException;
  const reason = FILE_PROBLEMS[code] ?? getSystemErrorMap().get(errno)?.[1] ?? (code || error);
  return sourceFailure(source, reason, 'FILE_FAILED');
}

function refuseOptions(
  options: ReadTableOptions,
  keys: readonly (Setting & keyof ReadTableOptions)[],
  use: string,
): void {
  const stray = keys.find((key) => options[key] !== undefined);
  if (stray === undefined) return;
  const message = `${setting(stray)} is only for ${use}. Leave it out`;
  throw new DpbootError('INVALID_ARGUMENT', message, { argument: stray });
}

async function readText(
  source: string,
  openStream: () => Readable,
  totalBytes: number | undefined,
  options: ReadTableOptions,
): Promise<Table> {
  refuseOptions(options, ['maxGroups'], 'Parquet or a database');
  const stream = openStream();
  const { onProgress } = options;
  const csvOptions = {
    ...options,
    onProgress: onProgress && ((progress) => onProgress({ ...progress, totalBytes })),
  } satisfies ReadTableOptions;
  async function* bytes(): AsyncIterable<Uint8Array> {
    try {
      yield* stream;
    } catch (error) {
      throw fileFailure(source, error);
    }
  }
  try {
    return await readCsv(bytes(), csvOptions);
  } finally {
    stream.destroy();
  }
}

async function readDatabase(
  source: string,
  scheme: string,
  options: ReadTableOptions,
): Promise<Table> {
  const isPostgres = scheme === 'postgres' || scheme === 'postgresql';
  if (!isPostgres && scheme !== 'http' && scheme !== 'https') {
    const rule = 'a path, "-", a postgres:// URL or the http(s):// URL of a ClickHouse server';
    throw invalidArgument('source', rule, redactSource(source));
  }
  if (!isSoundUrl(source)) {
    const advice = 'In a password, write / as %2F, ? as %3F, & as %26 and # as %23';
    throw invalidArgument('source', 'a well-formed URL', redactSource(source), advice);
  }
  const { table } = options;
  if (table === undefined) {
    const problem = `${redactSource(source)} is taken for a ${isPostgres ? 'PostgreSQL' : 'ClickHouse'} server`;
    const advice = `Set {} to the table or view to read${isPostgres ? '' : '. If it is a file, download it first'}`;
    throw settledBy('table', 'INVALID_ARGUMENT', problem, advice);
  }
  tableParts(table);
  refuseOptions(options, FORMAT_KEYS, 'a text file');
  const engine = isPostgres ? await openPostgres(source) : openClickHouse(source);
  return readEngine(source, engine, { ...options, table }, 'SOURCE_FAILED');
}

async function readEngine(
  source: string,
  engine: Engine,
  options: ReadTableOptions & { table: string },
  code: 'SOURCE_FAILED' | 'FILE_FAILED',
): Promise<Table> {
  const queryOptions = { ...options, dialect: engine.dialect, onProgress: undefined };
  try {
    return await queryTable(
      (sql) =>
        engine.query(sql).catch((error: unknown) => {
          throw sourceFailure(source, error, code);
        }),
      queryOptions,
    );
  } finally {
    await engine.close();
  }
}
