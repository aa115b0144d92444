import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { DpbootError, invalidArgument } from '@dpboot/numeric';
import { unlessAborted } from '../abort.js';
import { type CsvOptions, FORMAT_KEYS } from '../csv/options.js';
import { type Setting, setting, settledBy } from '../remedy.js';
import { DIALECTS } from '../sql/dialects.js';
import { openTable } from '../sql/query-table.js';
import { type Relation, relationOf, type Run } from '../sql/relation.js';
import { tableParts } from '../sql/table-name.js';
import { openClickHouse } from './clickhouse.js';
import type { Engine } from './engine.js';
import { isParquet, listParquet } from './parquet-folder.js';
import { openParquet } from './parquet.js';
import { isSoundUrl, redactSource } from './passwords.js';
import { openPostgres } from './postgres.js';
import { fileFailure, sourceFailure } from './source-failure.js';

/** Sixteen times the default, which takes a quarter off the time to read a large CSV file. */
const PIECE_BYTES = 2 ** 20;

interface SourceOptions extends Partial<CsvOptions> {
  readonly table?: string;
  readonly maxGroups?: number;
}

/** What to do with each kind of source. */
interface Readers<T> {
  bytes(bytes: AsyncIterable<Uint8Array>, size: number | undefined): Promise<T>;
  relation(relation: Relation): T | Promise<T>;
}

/** Tells a source's kind, opens it, hands it to the reader for that kind, and closes it. */
export async function withSource<T>(
  source: string,
  options: SourceOptions,
  readers: Readers<T>,
): Promise<T> {
  const scheme = /^([a-z][\w+.:-]+):\/\//i.exec(source)?.[1].toLowerCase();
  if (scheme) {
    const engine = await openDatabase(source, scheme, options);
    return withEngine(source, engine, options, readers, 'SOURCE_FAILED');
  }
  refuseOptions(options, ['table'], 'a database');
  if (source === '-')
    return withStream('standard input', () => process.stdin, undefined, options, readers);
  const fail = (error: unknown): never => {
    options.signal?.throwIfAborted();
    throw fileFailure(source, error);
  };
  const stats = await stat(source).catch(fail);
  // A file's kind comes from its content. What is read from a pipe cannot be read again.
  const size = stats.isFile() ? stats.size : undefined;
  const isParquetFile = size !== undefined && (await isParquet(source, size).catch(fail));
  if (!isParquetFile && !stats.isDirectory()) {
    return withStream(
      source,
      () => createReadStream(source, { highWaterMark: PIECE_BYTES }),
      size,
      options,
      readers,
    );
  }
  refuseOptions(options, FORMAT_KEYS, 'a text file');
  const files = isParquetFile ? source : await listParquet(source, options.signal).catch(fail);
  return withEngine(source, await openParquet(files), options, readers, 'FILE_FAILED');
}

function refuseOptions(
  options: SourceOptions,
  keys: readonly (Setting & keyof SourceOptions)[],
  use: string,
): void {
  const stray = keys.find((key) => options[key] !== undefined);
  if (stray === undefined) return;
  const message = `${setting(stray)} is only for ${use}. Leave it out`;
  throw new DpbootError('INVALID_ARGUMENT', message, { argument: stray });
}

async function withStream<T>(
  source: string,
  openStream: () => Readable,
  size: number | undefined,
  options: SourceOptions,
  readers: Readers<T>,
): Promise<T> {
  refuseOptions(options, ['maxGroups'], 'Parquet or a database');
  const stream = openStream();
  async function* bytes(): AsyncIterable<Uint8Array> {
    try {
      yield* stream;
    } catch (error) {
      throw fileFailure(source, error);
    }
  }
  try {
    return await readers.bytes(bytes(), size);
  } finally {
    stream.destroy();
  }
}

async function openDatabase(
  source: string,
  scheme: string,
  options: SourceOptions,
): Promise<Engine> {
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
  return isPostgres ? openPostgres(source) : openClickHouse(source);
}

async function withEngine<T>(
  source: string,
  engine: Engine,
  { table, signal }: SourceOptions,
  readers: Readers<T>,
  code: 'SOURCE_FAILED' | 'FILE_FAILED',
): Promise<T> {
  const fail = (error: unknown): never => {
    throw sourceFailure(source, error, code);
  };
  const run: Run = (sql) => unlessAborted(engine.query(sql).catch(fail), signal);
  try {
    const relation = engine.describe
      ? relationOf(run, DIALECTS[engine.dialect], await engine.describe(run))
      : await openTable(run, engine.dialect, table);
    const result = await readers.relation(relation);
    if (await engine.hasChanged?.()) fail('it was written to while it was read. Try again');
    return result;
  } finally {
    await engine.close();
  }
}
