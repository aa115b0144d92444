import { dirname, isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readColumnNames, redactSource } from '@dpboot/data/node';
import { printable, showValue } from '@dpboot/numeric';
import { type Command, Option } from 'commander';
import { studyTemplate } from '../../study/files/template.js';
import { counted } from '../../wording/decimal.js';
import { defineFlags, flag, type JsonValue } from '../flags/flags.js';
import { readingFlags, type ReadingValues, readOptionsOf } from '../flags/reading-flags.js';
import { checkOutputs, saveOutput } from '../output-files.js';
import type { Terminal } from '../terminal.js';
import { isUrl } from './study-file.js';

interface InitValues extends ReadingValues, JsonValue {
  readonly out?: string;
  readonly force?: boolean;
}

const DEFAULT_NAME = 'study.yaml';
const SHOWN_NAMES = 5;

export function addInitCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('init')
    .description("write a study's file to fill in, from a source's column names alone")
    .argument('<source>', 'a file, - for standard input, or the URL of a database');
  const groups = {
    Data: readingFlags().filter((option) => !['missing', 'fill'].includes(option.name())),
    Output: [
      flag(
        '--out <file.yaml>',
        `the file to write, or - for standard output (default: ${DEFAULT_NAME})`,
      ),
      new Option('--force', 'replace that file if it exists'),
    ],
  };
  defineFlags(command, groups, ['init examples/cps1988.csv']).action(
    (source: string, values: InitValues) => init(terminal, source, values),
  );
}

async function init(terminal: Terminal, source: string, values: InitValues): Promise<void> {
  const { out = DEFAULT_NAME, force } = values;
  if (out !== '-') await checkOutputs({ out, force }, source);
  const reading = readOptionsOf(values);
  const columns = await readColumnNames(source, reading);
  const fromFile = (path: string): string => relative(dirname(out), path).split(sep).join('/');
  let stated = isAbsolute(source) || source === '-' ? source : fromFile(source) || '.';
  if (isUrl(source)) stated = redactSource(source);
  const schema = fromFile(fileURLToPath(new URL('../../../study.schema.json', import.meta.url)));
  const text = studyTemplate({
    source: stated,
    reading,
    columns,
    schema: `./${schema}`.replace(/^\.\/(?=\.\.\/|\w:)/, ''),
  });

  if (out === '-' && !values.json) terminal.host.stdout.write(text);
  else {
    if (out !== '-') await saveOutput(out, text, force);
    terminal.answer(values, { file: out === '-' ? null : out, columns, text }, () => [
      `Wrote ${out} from the names of ${counted(columns.length, 'column')}, and spent nothing: ${showValue(columns.slice(0, SHOWN_NAMES)).slice(1, -1)}${columns.length > SHOWN_NAMES ? ' and more' : ''}.`,
      "If those are somebody's values, the source lacks a header or needs --header-line, and the file must not be shared.",
      'Describe the columns and add questions. Then:',
      [
        [`dpboot plan ${out} --n N`, 'shows the widths to expect from N people'],
        [`dpboot run ${out} --check`, 'looks for slips, and spends nothing'],
        [`dpboot run ${out}`, 'spends the budget'],
      ],
    ]);
  }
  if (isUrl(source) && stated !== printable(source)) {
    terminal.notify(
      'warning',
      'the password is left out of the study. To run it, set PGPASSWORD or CLICKHOUSE_PASSWORD',
    );
  }
}
