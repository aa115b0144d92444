import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import type { Size } from './experiment.js';

/** What both programs read from their command lines. */
export interface Invocation<Task> {
  readonly tasks: readonly Task[];
  readonly size: Size;
  readonly threads: number;
  /** An existing folder for the results. */
  readonly folder: string;
}

/** npm runs a script in the package's folder, and a user's paths are relative to their own. */
export function userPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

function parseThreads(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 to 999.');
}

/** Adds the shared arguments to a command, and parses the process's own. */
export function parseInvocation<Task extends { name: string; title: string }>(
  command: Command,
  tasks: readonly Task[],
): Invocation<Task> {
  const names = tasks.map(({ name }) => name);
  const listing = tasks.map(({ name, title }) => `  ${name.padEnd(14)}${title}`).join('\n');
  const { tiny, full, threads, out } = command
    .addArgument(new Argument('[names...]', 'what to run (default: all)').choices(names))
    .addOption(new Option('--tiny', 'a smoke test').conflicts('full'))
    .option('--full', 'the size of the published figures')
    .option('--threads <count>', 'threads to use', parseThreads, availableParallelism())
    .option('--out <folder>', 'where results go (default: apps/bench/results/SIZE)', userPath)
    .addHelpText('after', `\nNames:\n${listing}`)
    .parse()
    .opts<{ tiny?: true; full?: true; threads: number; out?: string }>();
  const size = tiny ? 'tiny' : full ? 'full' : 'default';
  const folder = out ?? resolve(import.meta.dirname, '../../results', size);
  mkdirSync(folder, { recursive: true });
  const chosen = tasks.filter(({ name }) => command.args.includes(name));
  return { tasks: chosen.length > 0 ? chosen : tasks, size, threads, folder };
}
