import type { ReadingOptions } from '@dpboot/data';
import type { ReadTableOptions } from '@dpboot/data/node';
import type { ColumnSpec, Category, MissingPolicy } from '@dpboot/mechanisms';
import { checkDistinct, WHERE_COLUMN } from '@dpboot/mechanisms/internal';
import { checkChoice, invalidArgument } from '@dpboot/numeric';
import type { Option } from 'commander';
import { readDecimal, readPair, readText, unescape } from '../../recipes/flag-syntax.js';
import { flag, listFlag, numberFlag, usageError } from './flags.js';

type SourceOptions = ReadingOptions & Pick<ReadTableOptions, 'table' | 'maxGroups'>;

export interface ReadingValues extends Omit<SourceOptions, 'missingValues'> {
  readonly missingValue?: string[];
  readonly missing?: string;
  readonly fill?: string[];
}

const TRUTH = new Map(Object.entries({ true: true, yes: true, false: false, no: false }));

/** A flag for each option that describes a source. */
const sourceFlags = (): Record<keyof SourceOptions, Option> => ({
  table: flag('--table <name>', 'for a database, the table or view'),
  sheet: flag('--sheet <name>', 'for a workbook, the sheet by name or number (default: the first)'),
  delimiter: flag(
    '--delimiter <character>',
    'the character between cells, or "tab" (default: detected)',
  ),
  decimal: flag('--decimal <mark>', 'the decimal mark, "." or "," (default: detected)'),
  encoding: flag(
    '--encoding <name>',
    'the text encoding, such as windows-1252 (default: detected)',
  ),
  headerLine: numberFlag(
    '--header-line <number>',
    'the line with the column names (default: detected)',
  ),
  skipRows: numberFlag(
    '--skip-rows <count>',
    "rows just below the header that are no people, such as a survey's questions",
  ),
  repeatedHeaders: flag(
    '--repeated-headers <meaning>',
    'skip or keep rows that equal the header, as in joined files (default: refuse)',
  ),
  multilineCells: flag(
    '--multiline-cells <meaning>',
    'keep a quoted cell whose lines all look like rows (default: refuse)',
  ),
  blankRows: flag(
    '--blank-rows <meaning>',
    'skip, or missing if they are people with no values (default: skip and warn, or ask where it matters)',
  ),
  missingValues: listFlag(
    '--missing-value <text>',
    'another spelling of a missing value, such as -999',
    readText,
  ),
  maxGroups: numberFlag(
    '--max-groups <count>',
    'for Parquet or a database, the most rows of the grouped result',
  ),
});

export const readingFlags = (): Option[] => [
  flag(
    '--missing <policy>',
    'refuse (default); exclude, which keeps their number private; fill; or drop, which publishes it',
  ),
  listFlag('--fill <[column=]value>', 'the public constant for --missing fill', readText),
  ...Object.values(sourceFlags()),
];

export function readOptionsOf(values: ReadingValues): SourceOptions {
  const entries = Object.entries(sourceFlags()).map(([key, option]): [string, unknown] => [
    key,
    values[option.attributeName() as keyof ReadingValues],
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function missingPolicyOf(
  { missing, fill }: ReadingValues,
  specs: readonly ColumnSpec[],
): MissingPolicy {
  const columns = specs.filter(({ name }) => name !== WHERE_COLUMN);
  const policy = checkChoice('--missing', missing ?? (fill ? 'fill' : 'refuse'), [
    'refuse',
    'exclude',
    'drop',
    'fill',
  ]);
  if (policy !== 'fill') {
    if (fill) throw usageError(`--fill goes with --missing fill, not --missing ${policy}`);
    return policy;
  }
  if (!fill)
    throw usageError(
      '--missing fill needs a public constant: give --fill VALUE, or --fill COLUMN=VALUE',
    );
  if (fill.length === 1 && !readPair(fill[0])) {
    return { fill: fillOf(fill[0], columns.find(({ type }) => type !== 'category') ?? specs[0]) };
  }
  const entries = fill.map((text): [string, Category] => {
    const [name, value = ''] = readPair(text) ?? [];
    const spec = columns.find((column) => column.name === name);
    if (spec) return [spec.name, fillOf(value, spec)];
    const rule = `one VALUE, or COLUMN=VALUE for any of ${columns.map((column) => column.name).join(', ')}`;
    throw invalidArgument('--fill', rule, text);
  });
  checkDistinct(
    'the columns of --fill',
    entries.map(([name]) => name),
  );
  return { fill: Object.fromEntries(entries) };
}

/** Text that the column cannot hold stays text, and the bootstrap refuses it. */
function fillOf(text: string, { type }: ColumnSpec): Category {
  if (type === 'category') return unescape(text);
  return readDecimal(text) ?? TRUTH.get(text.toLowerCase()) ?? text;
}
