import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { DuckDBConnection } from '@duckdb/node-api';
import { ignore } from '../abort.js';
import { DIALECTS } from '../sql/dialects.js';
import type { QueryResult } from '../sql/result.js';
import { type Engine, loadDriver } from './engine.js';

/** The name under which the files can be queried. */
export const PARQUET_VIEW = 'parquet';

/** Nothing is downloaded, and no private rows are spilled into the working folder. */
const SETTINGS = { autoinstall_known_extensions: 'false', temp_directory: '' };
/** An interrupt is lost if it comes before its query has started, so it is repeated this often. */
const INTERRUPT_MILLISECONDS = 20;

/** Embedded DuckDB over a Parquet file, or over all those below a folder. */
export async function openParquet(path: string, isFolder: boolean): Promise<Engine> {
  const { DuckDBInstance } = await loadDriver(
    '@duckdb/node-api',
    'reading Parquet',
    () => import('@duckdb/node-api'),
  );
  // DuckDB takes every path as a pattern.
  const pattern = resolve(path).replace(/[*?[]/g, '[$&]') + (isFolder ? '/**/*.parquet' : '');
  const files = `read_parquet(${DIALECTS.duckdb.text(pattern)}, hive_partitioning = ${isFolder}, union_by_name = ${isFolder})`;
  const instance = await DuckDBInstance.create(':memory:', SETTINGS);
  const connection = await instance.connect();
  let view: Promise<unknown> | undefined;
  let running: Promise<unknown> = Promise.resolve();

  const query = async (sql: string): Promise<QueryResult> => {
    await (view ??= connection.run(`CREATE VIEW ${PARQUET_VIEW} AS SELECT * FROM ${files}`));
    return fetchColumns(connection, sql);
  };
  return {
    dialect: 'duckdb',
    query: (sql) => (running = query(sql)),
    async close() {
      const ended = running.catch(ignore).then(() => true);
      do connection.interrupt();
      while (!(await Promise.race([ended, setTimeout(INTERRUPT_MILLISECONDS, false)])));
      connection.closeSync();
      instance.closeSync();
    },
  };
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
