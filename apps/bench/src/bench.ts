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

const { tasks, size, threads, folder } = parseInvocation(
  new Command('npm run bench --').description('Measures speed and memory, beside SciPy and R.'),
  [...releaseBenchmarks, ...componentBenchmarks],
);

const machine = [
  cpus()[0]?.model,
  `${threads} threads`,
  `Node ${process.version}`,
  ...describePeers(),
];
const results: Record<string, Measurement> = {};
for (const [index, benchmark] of tasks.entries()) {
  console.error(`${index + 1} of ${tasks.length}: ${benchmark.title}`);
  results[benchmark.name] = await benchmark.run(size, threads);
}
writeFileSync(join(folder, 'speed.json'), JSON.stringify({ machine, results }, null, 2));

console.log(`${machine.join(', ')}.`);
const measurements = Object.values(results);
for (const key of new Set(measurements.map(({ head }) => head.join()))) {
  const alike = measurements.filter(({ head }) => head.join() === key);
  const rows = alike.flatMap((measurement) => measurement.rows);
  console.log(markdownTable({ caption: '', head: alike[0].head, rows }));
}
