import {
  planRelease,
  privateBootstrapAsync,
  type Statistic,
  type TuningOptions,
} from '@dpboot/mechanisms';
import { checkBootstrapOptions } from '@dpboot/mechanisms/internal';
import { type Command, Option } from 'commander';
import { catalogue } from '../../built-in.js';
import { kebabCase } from '../../recipes/flag-syntax.js';
import { describeStatistic } from '../../wording/describe-statistic.js';
import { withAdvice } from '../advice.js';
import {
  defineFlags,
  designOf,
  intervalFlags,
  privacyFlags,
  type PrivacyValues,
  tuningFlags,
} from '../flags/flags.js';
import {
  missingPolicyOf,
  readingFlags,
  type ReadingValues,
  readOptionsOf,
} from '../flags/reading-flags.js';
import { statisticFlags } from '../flags/statistic-flags.js';
import { spend, spendingFlags, type SpendingValues } from '../spend.js';
import type { Terminal } from '../terminal.js';

interface ReleaseValues extends PrivacyValues, TuningOptions, ReadingValues, SpendingValues {
  readonly check?: boolean;
}

/** Adds a command for each statistic. */
export function addReleaseCommands(program: Command, terminal: Terminal): void {
  for (const entry of catalogue) {
    const name = kebabCase(entry.name);
    const { groups, settingsOf, example } = statisticFlags(entry);
    const { ledger, running, output } = spendingFlags();
    const command = program
      .command(name)
      .description(entry.summary)
      .argument(
        '<source>',
        'a CSV, TSV, .xlsx or Parquet file, a folder of Parquet files, - for standard input, a postgres:// URL or a ClickHouse URL',
      );
    const flags = {
      ...groups,
      Privacy: [
        ...privacyFlags(),
        ...ledger,
        new Option('--check', 'spend nothing: read the data, and say what looks like a slip'),
      ],
      Interval: intervalFlags(),
      Data: readingFlags(),
      Bootstrap: [...tuningFlags(), ...running],
      Output: output,
    };
    defineFlags(command, flags, [
      `${name} examples/cps1988.csv ${example} --epsilon 1 --delta 1e-6`,
    ]).action(async (source: string, values: ReleaseValues) => {
      const statistic = entry.create(settingsOf(values));
      await (values.check ? check : release)(terminal, source, statistic, values).catch(
        (error: unknown) => {
          throw withAdvice(error, entry, statistic);
        },
      );
    });
  }
}

async function release(
  terminal: Terminal,
  source: string,
  statistic: Statistic,
  values: ReleaseValues,
): Promise<void> {
  const { columns } = statistic;
  const design = designOf(values);
  const missing = missingPolicyOf(values, columns);
  checkBootstrapOptions(statistic, { ...design, missing });
  await spend(
    terminal,
    {
      source,
      columns,
      reading: readOptionsOf(values),
      missing,
      privacy: design.privacy,
      plan: (n) => planRelease(statistic, { ...design, n, missing }),
      release: (table, running) =>
        privateBootstrapAsync(table, statistic, { ...design, missing, ...running }),
    },
    values,
  );
}

async function check(
  terminal: Terminal,
  source: string,
  statistic: Statistic,
  values: ReleaseValues,
): Promise<void> {
  const missing = missingPolicyOf(values, statistic.columns);
  const hasBudget = (values.epsilon ?? values.mu) !== undefined;
  const { privacy, ...tuning } = hasBudget ? designOf(values) : { privacy: undefined };
  if (privacy) checkBootstrapOptions(statistic, { ...tuning, privacy, missing });
  const { runCheck } = await import('../study/check-data.js');
  const questions = [{ name: describeStatistic(statistic), statistic }];
  const job = { source, reading: readOptionsOf(values), missing, privacy, tuning, questions };
  await runCheck(terminal, job, values, terminal.host.catchInterrupt());
}
