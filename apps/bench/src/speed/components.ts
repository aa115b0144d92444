// The accountant and the readers, each against the library that it is built on.
import { count } from '../harness/table.js';
import { measureAccountant } from './accountant.js';
import { type Benchmark, duration, verdict } from './benchmark.js';
import { csvSpeed, parquetSpeed } from './data.js';

const HEAD = ['Work', 'Time', 'Peak', 'Yardstick', 'Ratio', 'Target'];
const CSV_ROWS = { tiny: [1e4], default: [1e6], full: [1e6, 1e7] };
const PARQUET_ROWS = { tiny: 1e4, default: 1e7, full: 1e8 };

const accountant: Benchmark = {
  name: 'accountant',
  title: 'the accountant at n = 10,000 and B = 2,000',
  run(size) {
    const data = measureAccountant();
    const row = (work: string, ms: number, most: number): string[] => [
      `${work}, n = 10,000, B = 2,000`,
      duration(ms),
      '',
      `fft.js round trip of 2^16, ${duration(data.roundTripMs)}`,
      (ms / data.roundTripMs).toFixed(2),
      verdict(`${most}`, ms <= most * data.roundTripMs, size),
    ];
    const rows = [row('upper ε', data.epsilonMs, 5), row('calibration', data.calibrateMs, 40)];
    return { head: HEAD, rows, data };
  },
};

const csv: Benchmark = {
  name: 'csv',
  title: 'the mean of a CSV file',
  async run(size) {
    const data = [];
    for (const rows of CSV_ROWS[size]) data.push(await csvSpeed(rows, size === 'tiny' ? 1 : 3));
    const rows = data.map(({ rows, mean, papaparse, ratio }) => [
      `mean of a CSV, ${count(rows)} rows`,
      duration(mean.ms),
      `${Math.round(mean.peakMegabytes)} MB`,
      `papaparse alone, ${duration(papaparse.ms)}`,
      ratio.toFixed(2),
      rows < 1e7 ? '' : verdict('2 and 400 MB', ratio <= 2 && mean.peakMegabytes < 400, size),
    ]);
    return { head: HEAD, rows, data };
  },
};

const parquet: Benchmark = {
  name: 'parquet',
  title: 'the mean of a Parquet file',
  async run(size) {
    const data = await parquetSpeed(PARQUET_ROWS[size], size === 'tiny' ? 1 : 3);
    const row = [
      `mean of a Parquet file, ${count(data.rows)} rows`,
      `${duration(data.mean.ms)}, of which the plan ${duration(data.plan.ms)}`,
      `${Math.round(data.mean.peakMegabytes)} MB`,
      `DuckDB alone, ${duration(data.duckdb.ms)}`,
      data.ratio.toFixed(2),
      data.rows < 1e8 ? '' : verdict('3', data.ratio <= 3, size),
    ];
    return { head: HEAD, rows: [row], data };
  },
};

export const componentBenchmarks = [accountant, csv, parquet];
