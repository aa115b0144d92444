// What a user waits for: whole commands, from the start of the process to its exit.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Size } from '../harness/experiment.js';
import { quantile } from '../harness/summary.js';
import { type Benchmark, duration, RATIO_HEAD, verdict } from './benchmark.js';

const ROOT = resolve(import.meta.dirname, '../../../..');
const BIN = 'packages/dpboot/dist/bin.js';
const README_ARGUMENTS =
  'mean examples/cps1988.csv --column wage --bounds 0:2500 --epsilon 1 --delta 1e-6'.split(' ');
/** Short runs vary more than long ones, and cost little. */
const REPEATS: Record<Size, number> = { tiny: 1, default: 9, full: 21 };

const QUESTIONS = [
  { statistic: 'mean', column: 'wage' },
  { statistic: 'mean', column: 'education' },
  { statistic: 'mean', column: 'experience' },
  { statistic: 'proportion', column: 'parttime' },
  { statistic: 'proportion', column: 'smsa' },
  { statistic: 'mean', column: 'wage', by: 'region' },
  { statistic: 'mean', column: 'wage', where: 'education >= 16' },
  { statistic: 'median', column: 'wage' },
  { statistic: 'shares', column: 'region' },
  { statistic: 'standardDeviation', column: 'wage' },
  { statistic: 'correlation', x: 'wage', y: 'education' },
  { statistic: 'linearRegression', outcome: 'wage', features: ['education', 'experience'] },
];
const STUDY = {
  source: join(ROOT, 'examples/cps1988.csv'),
  privacy: { epsilon: 1, delta: 1e-6 },
  columns: {
    wage: [0, 2500],
    education: [0, 18],
    experience: [-4, 63],
    region: { levels: ['northeast', 'midwest', 'south', 'west'] },
  },
};

type CommandLine = readonly [program: string, ...args: string[]];

const node = (...args: string[]): CommandLine => [process.execPath, ...args];

/** Median times. The commands take turns, so that a change in the machine's load falls on all alike. */
function timeInTurns(commands: readonly CommandLine[], size: Size): number[] {
  const times = commands.map((): number[] => []);
  for (let repeat = 0; repeat < REPEATS[size]; repeat++) {
    for (const [index, [program, ...args]] of commands.entries()) {
      const start = performance.now();
      execFileSync(program, args, { cwd: ROOT, stdio: 'pipe', encoding: 'utf8' });
      times[index].push(performance.now() - start);
    }
  }
  return times.map((own) => quantile(own, 0.5));
}

const command: Benchmark = {
  name: 'command',
  title: "the README's command, against an empty Node process",
  run(size) {
    const [ms, emptyMs] = timeInTurns([node(BIN, ...README_ARGUMENTS), node('-e', '0')], size);
    const row = [
      "the README's command, built",
      duration(ms),
      '',
      `node -e 0, ${duration(emptyMs)}`,
      (ms / emptyMs).toFixed(2),
      verdict('5', ms <= 5 * emptyMs, size),
    ];
    return { head: RATIO_HEAD, rows: [row], data: { ms, emptyMs } };
  },
};

const start: Benchmark = {
  name: 'start',
  title: 'npm start in a clone that is built, against the command itself',
  run(size) {
    // On Windows `npm` is a batch file, so Node gets the script that started this run.
    const script = process.env.npm_execpath;
    const npm: CommandLine = script?.endsWith('npm-cli.js') ? node(script) : ['npm'];
    const [ms, commandMs] = timeInTurns(
      [[...npm, 'start', '--silent', '--', ...README_ARGUMENTS], node(BIN, ...README_ARGUMENTS)],
      size,
    );
    const row = [
      'npm start in a clone that is built',
      duration(ms),
      '',
      `the command itself, ${duration(commandMs)}`,
      `${duration(ms - commandMs)} more`,
      verdict('500 ms more', ms - commandMs <= 500, size),
    ];
    return { head: RATIO_HEAD, rows: [row], data: { ms, commandMs } };
  },
};

const study: Benchmark = {
  name: 'study',
  title: `a study of ${QUESTIONS.length} questions, against its first alone`,
  run(size) {
    const folder = mkdtempSync(join(tmpdir(), 'dpboot-bench-'));
    try {
      const commands = [QUESTIONS, QUESTIONS.slice(0, 1)].map((questions) => {
        const path = join(folder, `${questions.length}.json`);
        writeFileSync(path, JSON.stringify({ ...STUDY, questions }));
        return node(BIN, 'run', path);
      });
      const [ms, aloneMs] = timeInTurns(commands, size);
      const row = [
        `a study of ${QUESTIONS.length} questions`,
        duration(ms),
        '',
        `its mean of wage alone, ${duration(aloneMs)}`,
        (ms / aloneMs).toFixed(2),
        verdict('4', ms <= 4 * aloneMs, size),
      ];
      return { head: RATIO_HEAD, rows: [row], data: { ms, aloneMs } };
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};

export const waitingBenchmarks = [command, start, study];
