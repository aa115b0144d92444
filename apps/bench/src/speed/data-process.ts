// Runs one task on one file in a process of its own, so that it starts cold, as the command does,
// and the peak memory is that task's.
import { createReadStream } from 'node:fs';
import {
  confidenceIntervals,
  createTable,
  mean,
  privateBootstrap,
  queryTable,
  type Table,
} from 'dpboot';
import { readTable } from 'dpboot/node';
import Papa from 'papaparse';

export type Task = keyof typeof TASKS;

export interface Measure {
  readonly ms: number;
  readonly peakMegabytes: number;
}

const [task, path, rowsText] = process.argv.slice(2);
const rows = Number(rowsText);
const file = `'${path.replaceAll("'", "''")}'`;
const statistic = mean({ column: 'wage', bounds: [0, 2500] });
const { columns } = statistic;

function estimate(table: Table): void {
  const release = privateBootstrap(table, statistic, { privacy: { epsilon: 1, delta: 1e-6 } });
  if (release.n !== rows) throw new Error(`read ${release.n} rows of ${rows}`);
  confidenceIntervals(release);
}

async function connect() {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  return (await DuckDBInstance.create(':memory:')).connect();
}

async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const TASKS = {
  async write() {
    const uniform = (seed: number): string =>
      `(hash(hash(i) % 9007199254740992 + ${seed}) / 2 ** 64)`;
    const wage = `3000 * ${uniform(1)} * ${uniform(2)}`;
    // Text has cents, as wages do. Parquet keeps every digit, so that the whole grid is occupied.
    const people = `SELECT ${path.endsWith('.csv') ? `round(${wage}, 2)` : wage} AS wage,
      floor(19 * ${uniform(3)})::INTEGER AS education,
      ['northeast', 'midwest', 'south', 'west'][1 + floor(4 * ${uniform(4)})::INTEGER] AS region
      FROM range(${rows}) r(i)`;
    const connection = await connect();
    return timed(() => connection.run(`COPY (${people}) TO ${file}`));
  },

  mean: () => timed(async () => estimate(await readTable(path, { columns, refuseMissing: true }))),

  papaparse: () =>
    timed(
      () =>
        new Promise((complete, error) => {
          Papa.parse(createReadStream(path, 'utf8'), { chunk() {}, complete, error });
        }),
    ),

  async duckdb() {
    const connection = await connect();
    await connection.run(`CREATE VIEW people AS FROM ${file}`);
    let ms = NaN;
    const query = async (sql: string) => {
      const start = performance.now();
      const result = await connection.run(sql);
      // The grouping query is the last.
      ms = performance.now() - start;
      return result.getColumnsObject();
    };
    await queryTable(query, { table: 'people', columns, dialect: 'duckdb' });
    return ms;
  },

  plan() {
    const counts = [Math.floor(rows / 2), Math.ceil(rows / 2)];
    return timed(() => estimate(createTable({ wage: [500, 1500] }, { counts })));
  },
};

const ms = await TASKS[task as Task]();
console.log(JSON.stringify({ ms, peakMegabytes: process.resourceUsage().maxRSS / 1024 }));
