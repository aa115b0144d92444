import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { DuckDBConnection } from '@duckdb/node-api';
import { ignore } from '../abort.js';
import type { QueryResult } from '../sql/result.js';
import { type Engine, loadDriver } from './engine.js';
import type { ParquetFile } from './parquet-folder.js';
import { fileSchema, folderSchema } from './parquet-schema.js';

const SETTINGS = {
  // Nothing is downloaded, and no private rows are spilled into the working folder.
  autoinstall_known_extensions: 'false',
  temp_directory: '',
  // A file's minimum and maximum may leave NaN out or be wrong, and one row can move them.
  disabled_optimizers: 'statistics_propagation',
};
/** An interrupt is lost if it comes before its query has started, so it is repeated this often. */
const INTERRUPT_MILLISECONDS = 20;

/** Embedded DuckDB over a Parquet file, or over the files of a folder. */
export async function openParquet(source: string | readonly ParquetFile[]): Promise<Engine> {
  const { DuckDBInstance } = await loadDriver(
    '@duckdb/node-api',
    'reading Parquet',
    () => import('@duckdb/node-api'),
  );
  const paths = typeof source === 'string' ? [source] : source.map(({ path }) => path);
  const before = await versionOf(paths);
  const instance = await DuckDBInstance.create(':memory:', SETTINGS);
  const connection = await instance.connect();
  let running: Promise<unknown> = Promise.resolve();

  return {
    dialect: 'duckdb',
    query: (sql) => (running = fetchColumns(connection, sql)),
    describe: (run) =>
      typeof source === 'string' ? fileSchema(run, resolve(source)) : folderSchema(run, source),
    hasChanged: async () => (await versionOf(paths)) !== before,
    async close() {
      const ended = running.catch(ignore).then(() => true);
      do connection.interrupt();
      while (!(await Promise.race([ended, setTimeout(INTERRUPT_MILLISECONDS, false)])));
      connection.closeSync();
      instance.closeSync();
    },
  };
}

/** Files have no snapshot, but it shows when one was written, replaced or removed. */
async function versionOf(paths: readonly string[]): Promise<string> {
  const stats = await Promise.all(paths.map((path) => stat(path).catch(ignore)));
  return stats.map((file) => file && [file.ino, file.size, file.mtimeMs]).join(' ');
}

async function fetchColumns(connection: DuckDBConnection, sql: string): Promise<QueryResult> {
  const result = await connection.run(sql);
  const names = result.columnNames();
  const columns = names.map((): unknown[] => []);
  for (let index = 0; index < result.chunkCount; index++) {
    const chunk = result.getChunk(index);
    columns.forEach((column, place) => {
      const vector = chunk.getColumnVector(place);
      for (let row = 0; row < vector.itemCount; row++) {
        const cell = vector.getItem(row);
        column.push(typeof cell === 'bigint' ? Number(cell) : cell);
      }
    });
  }
  return Object.fromEntries(names.map((name, place) => [name, columns[place]]));
}
