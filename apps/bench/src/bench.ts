import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { parseInvocation } from './harness/command.js';
import { markdownTable } from './harness/table.js';
import type { Measurement } from './speed/benchmark.js';
import { componentBenchmarks } from './speed/components.js';
import { describePeers } from './speed/peers.js';
import { releaseBenchmarks } from './speed/releases.js';
import { waitingBenchmarks } from './speed/waiting.js';

const { tasks, size, threads, folder } = parseInvocation(
  new Command('npm run bench --').description(
    'Measures speed and memory, beside SciPy, pandas and R.',
  ),
  [...releaseBenchmarks, ...waitingBenchmarks, ...componentBenchmarks],
);

const machine = [
  cpus()[0]?.model,
  `${threads} threads`,
  `Node ${process.version}`,
  ...describePeers(),
];
const measurements: Measurement[] = [];
for (const [index, benchmark] of tasks.entries()) {
  console.error(`${index + 1} of ${tasks.length}: ${benchmark.title}`);
  const measurement = await benchmark.run(size, threads);
  const text = JSON.stringify({ machine, ...measurement }, null, 2);
  writeFileSync(join(folder, `speed-${benchmark.name}.json`), text);
  measurements.push(measurement);
}

console.log(`${machine.join(', ')}.`);
for (const key of new Set(measurements.map(({ head }) => head.join()))) {
  const alike = measurements.filter(({ head }) => head.join() === key);
  const rows = alike.flatMap((measurement) => measurement.rows);
  console.log(markdownTable({ caption: '', head: alike[0].head, rows }));
}
