import { execFile } from 'node:child_process';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { quantile } from '../harness/summary.js';
import type { Measure, Task } from './data-process.js';
import { timePandas } from './peers.js';

interface FileSpeed {
  readonly rows: number;
  readonly fileMegabytes: number;
  /** From the path to the interval of a mean, with the default plan made afresh. */
  readonly mean: Measure;
  /** What the target is stated in. */
  readonly ratio: number;
}

const PROCESS = fileURLToPath(new URL('data-process.js', import.meta.url));

/**
 * The mean of a CSV file, and papaparse streaming it and keeping nothing. `ratio` is the first time
 * over the second. At 10 million rows it should be at most 2, in under 400 MB.
 */
export async function csvSpeed(
  rows: number,
  repeats = 3,
): Promise<FileSpeed & { papaparse: Measure }> {
  const result = await measure('people.csv', rows, repeats, ['mean', 'papaparse']);
  return { ...result, ratio: result.mean.ms / result.papaparse.ms };
}

/** The mean of a CSV file, and pandas reading that column. `ratio` is the first time over the second. */
export async function pandasSpeed(
  rows: number,
  repeats: number,
): Promise<FileSpeed & { pandas: Measure }> {
  const result = await measure('people.csv', rows, repeats, ['mean', 'pandas']);
  return { ...result, ratio: result.mean.ms / result.pandas.ms };
}

/**
 * The mean of a Parquet file, DuckDB running its grouping query and fetching nothing, and the plan's
 * fixed cost: the same release from two counted rows. `ratio` is the first time less the third, over
 * the second. At 100 million rows it should be at most 3.
 */
export async function parquetSpeed(
  rows: number,
  repeats = 3,
): Promise<FileSpeed & { duckdb: Measure; plan: Measure }> {
  const result = await measure('people.parquet', rows, repeats, ['mean', 'duckdb', 'plan']);
  return { ...result, ratio: (result.mean.ms - result.plan.ms) / result.duckdb.ms };
}

async function measure<T extends Task | 'pandas'>(
  name: string,
  rows: number,
  repeats: number,
  tasks: T[],
) {
  const folder = await mkdtemp(join(tmpdir(), 'dpboot-bench-'));
  const path = join(folder, name);
  const run = async (task: Task | 'pandas'): Promise<Measure> => {
    if (task === 'pandas') return { ms: timePandas(path, 'wage'), peakMegabytes: NaN };
    const { stdout } = await promisify(execFile)(process.execPath, [
      PROCESS,
      task,
      path,
      `${rows}`,
    ]);
    return JSON.parse(stdout) as Measure;
  };
  try {
    await run('write');
    const runs = tasks.map((): Measure[] => []);
    // In turns, so that a change in the machine's load falls on all tasks alike.
    for (let repeat = 0; repeat < repeats; repeat++) {
      for (const [index, task] of tasks.entries()) runs[index].push(await run(task));
    }
    const timings = Object.fromEntries(tasks.map((task, index) => [task, summarise(runs[index])]));
    const fileMegabytes = (await stat(path)).size / 2 ** 20;
    return { rows, fileMegabytes, ...(timings as Record<T, Measure>) };
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** The median time, and the highest peak of resident memory. */
function summarise(runs: readonly Measure[]): Measure {
  const times = runs.map(({ ms }) => ms);
  return {
    ms: quantile(times, 0.5),
    peakMegabytes: Math.max(...runs.map((run) => run.peakMegabytes)),
  };
}
