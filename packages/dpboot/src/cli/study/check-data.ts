import { buffer } from 'node:stream/consumers';
import type { PrivacyTarget } from '@dpboot/accountant';
import { readCsv, readCsvHeader } from '@dpboot/data';
import { readColumnNames } from '@dpboot/data/node';
import type { Statistic, TuningOptions } from '@dpboot/mechanisms';
import { findSlips, type Slip } from '../../check/find-slips.js';
import type { Source } from '../../check/finding.js';
import { counted } from '../../wording/decimal.js';
import type { JsonValue } from '../flags/flags.js';
import { type Reading, readSource } from '../read-source.js';
import type { Terminal } from '../terminal.js';

interface Check extends Omit<Reading, 'columns'> {
  readonly questions: readonly { name: string; statistic: Statistic; share?: number }[];
  readonly privacy?: PrivacyTarget;
  readonly tuning?: TuningOptions;
}

const CAUTION =
  'These findings are not private: they come from the rows without noise, so do not publish ' +
  'them. Use them only to mend mistakes, such as a spelling or a unit. Tuning bounds, levels, ' +
  'filters or questions to what they reveal voids the guarantee.';

/** `--check`: reads the data, spends nothing, and tells its holder what looks like a slip. */
export async function runCheck(
  terminal: Terminal,
  check: Check,
  values: JsonValue,
  signal: AbortSignal,
): Promise<void> {
  const { questions, privacy, missing, tuning } = check;
  const source = await openSource(terminal, check, signal);
  const parts = questions.map(({ statistic, share = 1 }) => ({ statistic, share }));
  const slips = await findSlips(source, parts, {
    ...{ ...tuning, privacy, missing, signal },
    onProgress: () => terminal.progress('Rehearsing'),
  });
  const findings = slips.map((slip) => ({
    ...slip,
    questions: slip.questions.map((index) => questions[index].name),
  }));
  const whose = ({ questions: some }: Slip): string => {
    if (questions.length === 1) return '';
    if (some.length === questions.length) return 'All questions: ';
    if (some.length === 1) return `Question ${some[0] + 1} (${questions[some[0]].name}): `;
    return `Questions ${some.map((index) => index + 1).join(', ')}: `;
  };
  terminal.answer(values, { private: false, caution: CAUTION, findings }, () => [
    slips.length === 0
      ? 'The check found no slip.'
      : `The check found ${counted(slips.length, 'possible slip')}.`,
    ...slips.map((slip) => whose(slip) + slip.message),
    ...(privacy
      ? []
      : ['With a budget, it would also tell whether a release is likely to give up.']),
    CAUTION,
    'Nothing was spent, and nothing was released or written.',
  ]);
}

async function openSource(terminal: Terminal, check: Check, signal: AbortSignal): Promise<Source> {
  const reading = { ...check.reading, refuseMissing: false, signal };
  if (check.source === '-') {
    // A pipe can be read only once.
    const bytes = await buffer(terminal.host.stdin());
    return {
      read: (columns) => readCsv(bytes, { ...reading, columns }),
      columnNames: () => readCsvHeader(bytes, reading),
    };
  }
  let { missing } = check;
  return {
    async read(columns) {
      const table = await readSource(terminal, { ...check, reading, columns, missing }, signal);
      // The warning about blank rows goes with a policy, and once is enough.
      missing = 'exclude';
      return table;
    },
    columnNames: () => readColumnNames(check.source, reading),
  };
}
