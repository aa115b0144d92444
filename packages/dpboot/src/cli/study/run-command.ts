import { redactSource } from '@dpboot/data/node';
import { checkTogether } from '@dpboot/mechanisms/internal';
import { printable } from '@dpboot/numeric';
import { type Command, Option } from 'commander';
import { planStudy } from '../../study/plan-study.js';
import { privateStudyAsync } from '../../study/private-study.js';
import {
  defineFlags,
  flag,
  intervalFlags,
  privacyFlags,
  type PrivacyValues,
  usageError,
} from '../flags/flags.js';
import { readingFlags, type ReadingValues, readOptionsOf } from '../flags/reading-flags.js';
import { spend, spendingFlags, type SpendingValues } from '../spend.js';
import type { Terminal } from '../terminal.js';
import { isUrl, readStudyFile, STUDY_ARGUMENT } from './study-file.js';

interface RunValues extends SpendingValues, PrivacyValues, ReadingValues {
  readonly source?: string;
  readonly check?: boolean;
}

export function addRunCommand(program: Command, terminal: Terminal): void {
  const { ledger, running, output } = spendingFlags();
  const command = program
    .command('run')
    .description("answer all of a study's questions from one reading, under one budget")
    .argument('<study>', STUDY_ARGUMENT);
  const groups = {
    Run: [
      new Option('--check', 'spend nothing: read the data, and say what looks like a slip'),
      ...ledger,
      ...running,
    ],
    Interval: intervalFlags(),
    "In place of the study's keys": [
      flag('--source <source>', 'a file, - for standard input, or the URL of a database'),
      ...privacyFlags(),
      ...readingFlags(),
    ],
    Output: output,
  };
  defineFlags(command, groups, [
    'run examples/wages.yaml --check',
    'run examples/wages.yaml --out release.json --report report.html --csv results.csv',
  ]).action((path: string, values: RunValues) => run(terminal, path, values));
}

async function run(terminal: Terminal, path: string, values: RunValues): Promise<void> {
  const file = await readStudyFile(path, terminal.host);
  const { study } = file;
  const source = values.source ?? file.source();
  if (source === '-' && path === '-') {
    throw usageError('standard input cannot hold both the study and its data');
  }
  const stated = study.spec.source ?? '';
  if (isUrl(stated) && redactSource(stated) !== printable(stated)) {
    const advice = 'Take it out, and set PGPASSWORD or CLICKHOUSE_PASSWORD';
    terminal.notify(
      'warning',
      `the study's source holds a password, and a study is for sharing. ${advice}`,
    );
  }
  const terms = file.terms(values);
  checkTogether(study.questions, terms);
  const flagged = Object.entries(readOptionsOf(values)).filter(([, value]) => value !== undefined);
  const job = { ...terms, source, reading: { ...study.reading, ...Object.fromEntries(flagged) } };

  try {
    if (values.check) {
      const { runCheck } = await import('./check-data.js');
      const signal = terminal.host.catchInterrupt();
      return await runCheck(terminal, { ...job, questions: study.questions }, values, signal);
    }
    await spend(
      terminal,
      {
        ...job,
        columns: study.columns,
        inputs: [path],
        plan: (n) => planStudy(study, { ...terms, n }),
        release: (table, running) => privateStudyAsync(table, study, { ...terms, ...running }),
      },
      values,
    );
  } catch (error) {
    const isFlagged = flagged.some(([key]) => key === (error as { argument?: string }).argument);
    throw isFlagged ? error : file.locate(error);
  }
}
