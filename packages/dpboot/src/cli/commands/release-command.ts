import { setImmediate as nextTurn } from 'node:timers/promises';
import { readTable } from '@dpboot/data/node';
import {
  insecureSeededRandom,
  planRelease,
  privateBootstrapAsync,
  type Release,
  type Statistic,
  type Table,
  type TuningOptions,
} from '@dpboot/mechanisms';
import { checkBootstrapOptions } from '@dpboot/mechanisms/internal';
import { createThreadPool } from '@dpboot/mechanisms/node';
import { checkInteger } from '@dpboot/numeric';
import type { Command } from 'commander';
import { counted } from '../../wording/decimal.js';
import { kebabCase } from '../../recipes/flag-syntax.js';
import { chargeLedger, checkLedger } from '../../node/ledger.js';
import { deliver } from '../deliver.js';
import {
  defineFlags,
  designOf,
  flag,
  intervalFlags,
  intervalOptionsOf,
  numberFlag,
  privacyFlags,
  type PrivacyValues,
  tuningFlags,
} from '../flags/flags.js';
import { describeRemaining } from './ledger-command.js';
import { checkOutputs, reportFlags } from '../output-files.js';
import type { PresentValues } from '../present.js';
import {
  missingPolicyOf,
  readingFlags,
  type ReadingValues,
  readOptionsOf,
} from '../flags/reading-flags.js';
import { STATISTIC_COMMANDS, statisticOf } from '../flags/statistic-flags.js';
import type { Terminal } from '../terminal.js';

interface ReleaseValues extends PrivacyValues, TuningOptions, ReadingValues, PresentValues {
  readonly ledger?: string;
  readonly threads?: number;
  readonly insecureSeed?: number;
}

/** Adds a command for each statistic. */
export function addReleaseCommands(program: Command, terminal: Terminal): void {
  for (const [name, { summary, flags, example }] of STATISTIC_COMMANDS) {
    const groups = {
      Statistic: flags(),
      Privacy: [
        ...privacyFlags(),
        flag('--ledger <file>', 'charge this ledger, and refuse to overspend it'),
      ],
      Interval: intervalFlags(),
      Data: readingFlags(),
      Bootstrap: [
        ...tuningFlags(),
        numberFlag('--threads <count>', 'the threads to resample on (default: 1)'),
        numberFlag('--insecure-seed <number>', 'a repeatable run for tests, which is NOT private'),
      ],
      Output: [
        flag('--out <file.json>', 'save the release, for free intervals later'),
        ...reportFlags(),
      ],
    };
    const command = program
      .command(kebabCase(name))
      .description(summary)
      .argument(
        '<source>',
        'a CSV, TSV or Parquet file, - for standard input, a postgres:// URL or a ClickHouse URL',
      );
    defineFlags(command, groups, [
      `${kebabCase(name)} examples/cps1988.csv ${example} --epsilon 1 --delta 1e-6`,
    ]).action(async (source: string, values: ReleaseValues) => {
      const statistic = statisticOf(name, groups.Statistic, values);
      const signal = terminal.host.catchInterrupt();
      const release = await compute(terminal, source, statistic, values, signal);
      // A Ctrl-C during the last stretch of work is only delivered once the event loop turns.
      await nextTurn();
      await nextTurn();
      signal.throwIfAborted();
      const ledger =
        values.ledger && (await chargeLedger(values.ledger, release, { source, signal }));
      await deliver(
        terminal,
        release,
        values,
        ledger ? [`The ledger has ${describeRemaining(ledger)} left.`] : [],
      );
    });
  }
}

/** Checks all that can be checked, then reads the data and draws the noise. Nothing leaves memory. */
async function compute(
  terminal: Terminal,
  source: string,
  statistic: Statistic,
  values: ReleaseValues,
  signal: AbortSignal,
): Promise<Release> {
  const { ledger, insecureSeed, threads: size = 1 } = values;
  const { columns } = statistic;
  const design = designOf(values);
  const missing = missingPolicyOf(values, columns);
  intervalOptionsOf(values);
  checkBootstrapOptions(statistic, { ...design, missing });
  const random =
    insecureSeed === undefined
      ? undefined
      : insecureSeededRandom(checkInteger('insecureSeed', insecureSeed, 0));
  const threads = size === 1 ? undefined : createThreadPool(size);
  if (ledger) await checkLedger(ledger, design.privacy, { signal });
  await checkOutputs(values, source);

  terminal.progress('Reading');
  const table = await readTable(source, {
    ...readOptionsOf(values),
    columns,
    refuseMissing: missing === 'refuse',
    signal,
    onProgress({ rows, bytes, totalBytes }) {
      const share = totalBytes ? `, ${Math.floor((100 * bytes) / totalBytes)}%` : '';
      terminal.progress('Reading', counted(rows, 'row') + share);
    },
  });

  if (table.skippedLine && missing === 'refuse') {
    const advice = 'If they are people whose values are all missing, give --blank-rows missing';
    terminal.notify(
      'warning',
      `blank rows were skipped, from line ${table.skippedLine}. ${advice}`,
    );
  }

  terminal.progress('Planning');
  const n = countRows(table);
  // Dropping rows can change the plan a little. The charge itself is for the one that is used.
  if (ledger && n > 1)
    await checkLedger(ledger, planRelease(statistic, { ...design, n }), { signal });
  try {
    return await privateBootstrapAsync(table, statistic, {
      ...design,
      missing,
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

function countRows({ columns, counts }: Table): number {
  const [column] = Object.values(columns);
  if (counts) return Float64Array.from(counts).reduce((sum, count) => sum + count, 0);
  return ('codes' in column ? column.codes : column).length;
}
