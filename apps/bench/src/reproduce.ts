import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { DpbootError } from 'dpboot';
import { EXPERIMENTS } from './experiments/list.js';
import { openCheckpoint } from './harness/checkpoint.js';
import { parseInvocation, userPath } from './harness/command.js';
import type { Experiment, Findings } from './harness/experiment.js';
import { resultsPage } from './harness/page.js';
import { simulator } from './harness/simulate.js';
import { markdownTable } from './harness/table.js';
import { censusPopulation } from './populations/census.js';

const command: Command = new Command('npm run reproduce --')
  .description("Runs the paper's experiments and this project's coverage studies.")
  .option('--resume', 'keep the runs that an earlier call with the same code finished')
  .option(
    '--census <file>',
    'the 2016 Canadian census file, as CSV, for the regressions',
    userPath,
  );
const { tasks, size, threads, folder } = parseInvocation(command, EXPERIMENTS);
const { resume = false, census } = command.opts<{ resume?: boolean; census?: string }>();

try {
  // A bad file should not wait for the experiments before it.
  if (census) await censusPopulation(census);
} catch (error) {
  if (!(error instanceof DpbootError)) throw error;
  command.error(`error: --census: ${error.message}`);
}

/** The page has every experiment in the folder, also those of earlier calls. */
function savedResults(): (Experiment & Findings)[] {
  return EXPERIMENTS.flatMap((experiment) => {
    const path = join(folder, `${experiment.name}.json`);
    if (!existsSync(path)) return [];
    return { ...experiment, ...(JSON.parse(readFileSync(path, 'utf8')) as Findings) };
  });
}

for (const experiment of tasks) {
  const path = (ending: string): string => join(folder, `${experiment.name}${ending}`);
  const simulate = simulator(experiment.name, threads, openCheckpoint(path('.runs'), resume));
  const findings = await experiment.run({ size, simulate, census });
  const { method, figures, tables, mismatches } = findings;
  for (const { name, svg } of figures) writeFileSync(path(`-${name}.svg`), svg);
  writeFileSync(path('.json'), JSON.stringify(findings));
  console.log([`## ${experiment.title}\n`, `${method}\n`, ...tables.map(markdownTable)].join('\n'));
  for (const mismatch of mismatches) console.error(`MISMATCH in ${experiment.name}: ${mismatch}`);
  if (mismatches.length > 0) process.exitCode = 1;
  writeFileSync(join(folder, 'index.html'), resultsPage(savedResults()));
}
console.error(`Wrote ${join(folder, 'index.html')}`);
