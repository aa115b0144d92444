import { mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { readTable } from '@dpboot/data/node';
import { createStandardTable, freshName, quoted } from './engine-contract.js';
import { scratchFolder } from './tables.js';

/** Ways to write Parquet into a scratch folder. */
export async function parquetWriter() {
  const folder = scratchFolder();
  const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  const run = (sql, values?) => connection.run(sql, values);

  async function save(name, select) {
    const path = join(folder, name);
    await run(`COPY (${select}) TO '${join(folder, 'new')}' (FORMAT parquet)`);
    mkdirSync(dirname(path), { recursive: true });
    renameSync(join(folder, 'new'), path);
    return path;
  }

  async function loadFile(columns, rows, name?) {
    const path = await save(
      freshName(),
      `FROM ${await createStandardTable(run, columns, rows, name)}`,
    );
    return (options) => readTable(path, options);
  }

  /** Partitions by g if there is such a column, and types each file's x by its values, as pandas does. */
  async function loadFolder(columns, rows) {
    const root = freshName();
    const table = await createStandardTable(run, columns, rows);
    const [g, x] = ['g', 'x'].map((name) => Object.keys(columns).indexOf(name));
    const placeOf = (row, index) => {
      if (g < 0) return `part${index % 2}`;
      return `g=${encodeURIComponent(row[g] ?? '__HIVE_DEFAULT_PARTITION__')}/part`;
    };
    const places = rows.map(placeOf);
    for (const place of new Set(places)) {
      const indices = places.flatMap((other, index) => (other === place ? [index] : []));
      const isWhole = x >= 0 && indices.every((index) => Number.isSafeInteger(rows[index][x]));
      const kept = Object.keys(columns)
        .filter((name) => name !== 'g')
        .map((name) => (name === 'x' && isWhole ? 'CAST(x AS BIGINT) AS x' : quoted(name)));
      await save(join(root, place), `SELECT ${kept} FROM ${table} WHERE rowid IN (${indices})`);
    }
    return (options) => readTable(join(folder, root), options);
  }
  return { folder, save, loadFile, loadFolder };
}
