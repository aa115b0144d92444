// A run that spends privacy: check, read, draw the noise, charge, deliver. In that order, a run that
// fails on its input spends nothing, and nothing is shown that was not charged.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { PrivacyTarget } from '@dpboot/accountant';
import {
  type AsyncBootstrapOptions,
  type Design,
  insecureSeededRandom,
  type Table,
} from '@dpboot/mechanisms';
import { checkInteger } from '@dpboot/numeric';
import type { Option } from 'commander';
import type { Published } from '../published.js';
import { deliver } from './deliver.js';
import { flag, intervalOptionsOf, numberFlag } from './flags/flags.js';
import { checkOutputs, reportFlags } from './output-files.js';
import type { PresentValues } from './present.js';
import { countPeople, type Reading, readSource } from './read-source.js';
import type { Terminal } from './terminal.js';

export interface SpendingValues extends PresentValues {
  readonly ledger?: string;
  readonly threads?: number;
  readonly insecureSeed?: number;
}

type Running = Pick<AsyncBootstrapOptions, 'random' | 'threads' | 'signal' | 'onProgress'>;

/** A statistic or a study, with its options checked. */
interface Spending extends Reading {
  readonly privacy: PrivacyTarget;
  /** Files beside the source that no output may replace. */
  readonly inputs?: readonly string[];
  /** What the release would spend on n people. */
  plan(n: number): Pick<Design, 'privacy'>;
  release(table: Table, running: Running): Promise<Published>;
}

export const spendingFlags = (): Record<'ledger' | 'running' | 'output', Option[]> => ({
  ledger: [flag('--ledger <file>', 'charge this ledger, and refuse to overspend it')],
  running: [
    numberFlag('--threads <count>', 'the threads to resample on (default: 1)'),
    numberFlag('--insecure-seed <number>', 'a repeatable run for tests, which is NOT private'),
  ],
  output: [
    flag('--out <file.json>', 'save the release, for free intervals later'),
    ...reportFlags(),
  ],
});

const loadLedger = () => import('../node/ledger.js');

export async function spend(
  terminal: Terminal,
  job: Spending,
  values: SpendingValues,
): Promise<void> {
  const signal = terminal.host.catchInterrupt();
  const release = await compute(terminal, job, values, signal);
  // A Ctrl-C during the last stretch of work is only delivered once the event loop turns.
  await nextTurn();
  await nextTurn();
  signal.throwIfAborted();
  const notes = [];
  if (values.ledger) {
    const { chargeLedger, describeRemaining, ledgerWarnings } = await loadLedger();
    const ledger = await chargeLedger(values.ledger, release, { source: job.source, signal });
    notes.push(`The ledger has ${describeRemaining(ledger)} left.`, ...ledgerWarnings(ledger));
  }
  await deliver(terminal, release, values, notes);
}

/** Checks all that can be checked, then reads the data and draws the noise. Nothing leaves memory. */
async function compute(
  terminal: Terminal,
  job: Spending,
  values: SpendingValues,
  signal: AbortSignal,
): Promise<Published> {
  const { ledger, insecureSeed, threads: size = 1 } = values;
  intervalOptionsOf(values);
  const random =
    insecureSeed === undefined
      ? undefined
      : insecureSeededRandom(checkInteger('insecureSeed', insecureSeed, 0));
  const threads =
    size === 1 ? undefined : (await import('@dpboot/mechanisms/node')).createThreadPool(size);
  if (ledger) await (await loadLedger()).checkLedger(ledger, job.privacy, { signal });
  await checkOutputs(values, job.source, ...(job.inputs ?? []));
  const table = await readSource(terminal, job, signal);

  terminal.progress('Planning');
  const n = ledger ? countPeople(table) : 0;
  // Dropping rows can change the plan a little. The charge itself is for the one that is used.
  if (ledger && n > 1) await (await loadLedger()).checkLedger(ledger, job.plan(n), { signal });
  try {
    return await job.release(table, {
      random,
      threads,
      signal,
      onProgress: ({ completed, total }) =>
        terminal.progress('Resampling', `${Math.floor((100 * completed) / total)}%`),
    });
  } finally {
    await threads?.close();
  }
}
