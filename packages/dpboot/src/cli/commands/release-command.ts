import { planRelease, privateBootstrapAsync, type TuningOptions } from '@dpboot/mechanisms';
import { checkBootstrapOptions } from '@dpboot/mechanisms/internal';
import type { Command } from 'commander';
import { kebabCase } from '../../recipes/flag-syntax.js';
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
import { STATISTIC_COMMANDS, statisticOf } from '../flags/statistic-flags.js';
import { spend, spendingFlags, type SpendingValues } from '../spend.js';
import type { Terminal } from '../terminal.js';

interface ReleaseValues extends PrivacyValues, TuningOptions, ReadingValues, SpendingValues {}

/** Adds a command for each statistic. */
export function addReleaseCommands(program: Command, terminal: Terminal): void {
  for (const [name, { summary, flags, example }] of STATISTIC_COMMANDS) {
    const { ledger, running, output } = spendingFlags();
    const groups = {
      Statistic: flags(),
      Privacy: [...privacyFlags(), ...ledger],
      Interval: intervalFlags(),
      Data: readingFlags(),
      Bootstrap: [...tuningFlags(), ...running],
      Output: output,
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
          plan: (_, n) => planRelease(statistic, { ...design, n }),
          release: (table, running) =>
            privateBootstrapAsync(table, statistic, { ...design, missing, ...running }),
        },
        values,
      );
    });
  }
}
