import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { quantile } from '../harness/summary.js';
import { type Benchmark, duration, RATIO_HEAD, REPEATS, verdict } from './benchmark.js';
import type { EventsMeasure } from './events-process.js';

const PROCESS = fileURLToPath(new URL('events-process.js', import.meta.url));
const ROWS_EACH = 10;
const MAX_MEGABYTES = 600;
/** Ten times the rows, and a fifth for caches that a larger table of people misses more often. */
const MAX_GROWTH = 12;
const DEVICES = ['phone', 'phone', 'desktop', 'tablet', 'phone', 'desktop', 'robot'];
/** Coprime to the number of people, so that each round visits all of them, far from their order. */
const STRIDE = 611_953;
const BLOCK_ROWS = 50_000;

/** Ids are as long as UUIDs. All of a person's rows are far apart, as in a log that is ordered by time. */
function writeLog(path: string, people: number): void {
  writeFileSync(path, 'user,arm,device,views,clicks\n');
  let text = '';
  for (let row = 0; row < ROWS_EACH * people; row++) {
    const person = (row * STRIDE + Math.floor(row / people)) % people;
    const id = `${(Math.imul(person, 0x9e3779b1) >>> 0).toString(16).padStart(8, '0')}-0000-4000-8000-${String(person).padStart(12, '0')}`;
    const views = 1 + (row % 23);
    text += `${id},${person % 2 ? 'new' : 'old'},${DEVICES[row % DEVICES.length]},${views},${row % 13 < views / 4 ? 1 : 0}\n`;
    if ((row + 1) % BLOCK_ROWS !== 0) continue;
    appendFileSync(path, text);
    text = '';
  }
  appendFileSync(path, text);
}

function measure(people: number, repeats: number): EventsMeasure {
  const folder = mkdtempSync(join(tmpdir(), 'dpboot-bench-'));
  try {
    const path = join(folder, 'events.csv');
    writeLog(path, people);
    const runs = Array.from({ length: repeats }, () => {
      const output = execFileSync(process.execPath, [PROCESS, path], { encoding: 'utf8' });
      return JSON.parse(output) as EventsMeasure;
    });
    if (runs[0].people !== people) throw new Error(`read ${runs[0].people} people of ${people}`);
    const [ms, cpuMs] = (['ms', 'cpuMs'] as const).map((key) =>
      quantile(
        runs.map((run) => run[key]),
        0.5,
      ),
    );
    return { people, ms, cpuMs, peakMegabytes: Math.max(...runs.map((run) => run.peakMegabytes)) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const eventsBenchmark: Benchmark = {
  name: 'events',
  title: 'an A/B test from an event log in CSV, against a log a tenth as long',
  run(size) {
    const people = size === 'tiny' ? 10_000 : 1_000_000;
    const [tenth, whole] = [people / 10, people].map((count) => measure(count, REPEATS[size]));
    const growth = whole.ms / tenth.ms;
    const isMet =
      growth <= MAX_GROWTH &&
      whole.peakMegabytes < Math.min(MAX_MEGABYTES, MAX_GROWTH * tenth.peakMegabytes);
    const row = [
      `A/B test, ${(ROWS_EACH * people).toLocaleString('en')} rows of ${people.toLocaleString('en')} people`,
      duration(whole.ms),
      `${Math.round(whole.peakMegabytes)} MB`,
      `a tenth of it, ${duration(tenth.ms)} and ${Math.round(tenth.peakMegabytes)} MB`,
      growth.toFixed(2),
      verdict(`${MAX_GROWTH}, under ${MAX_MEGABYTES} MB`, isMet, size),
    ];
    return { head: RATIO_HEAD, rows: [row], data: { whole, tenth } };
  },
};
