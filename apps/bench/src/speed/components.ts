// The accountant and the readers, each against the library that it is built on, and a large fit.
import { count } from '../harness/table.js';
import { measureAccountant } from './accountant.js';
import { type Benchmark, duration, RATIO_HEAD, REPEATS, verdict } from './benchmark.js';
import { cappedFitBenchmark } from './capped-fit.js';
import { csvSpeed, pandasSpeed, parquetSpeed } from './data.js';
import { eventsBenchmark } from './events.js';
import { isInstalled } from './peers.js';

const CSV_ROWS = { tiny: [1e4], default: [1e6], full: [1e6, 1e7] };
const PANDAS_ROWS = { tiny: 1e4, default: 5e6, full: 5e6 };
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
    return { head: RATIO_HEAD, rows, data };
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
    return { head: RATIO_HEAD, rows, data };
  },
};

const pandas: Benchmark = {
  name: 'pandas',
  title: 'the mean of a CSV file, against pandas reading that column',
  async run(size) {
    const work = `mean of a CSV, ${count(PANDAS_ROWS[size])} rows`;
    if (!isInstalled('pandas')) {
      return {
        head: RATIO_HEAD,
        rows: [[work, '', '', 'pandas is not installed', '', '']],
        data: null,
      };
    }
    const data = await pandasSpeed(PANDAS_ROWS[size], REPEATS[size]);
    const row = [
      work,
      duration(data.mean.ms),
      `${Math.round(data.mean.peakMegabytes)} MB`,
      `pandas' read_csv, ${duration(data.pandas.ms)}`,
      data.ratio.toFixed(2),
      verdict('1.25', data.ratio <= 1.25, size),
    ];
    return { head: RATIO_HEAD, rows: [row], data };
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
    return { head: RATIO_HEAD, rows: [row], data };
  },
};

export const componentBenchmarks = [
  accountant,
  cappedFitBenchmark,
  csv,
  pandas,
  eventsBenchmark,
  parquet,
];
