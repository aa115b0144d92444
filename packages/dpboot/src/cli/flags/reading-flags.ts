import type { ReadTableOptions } from '@dpboot/data/node';
import type { ColumnSpec, Category, MissingPolicy } from '@dpboot/mechanisms';
import { checkDistinct } from '@dpboot/mechanisms/internal';
import { checkChoice, invalidArgument } from '@dpboot/numeric';
import type { Option } from 'commander';
import { readDecimal, readPair, unescape } from '../../recipes/flag-syntax.js';
import { flag, listFlag, numberFlag, readText, usageError } from './flags.js';

export interface ReadingValues extends Pick<
  ReadTableOptions,
  'table' | 'delimiter' | 'decimal' | 'encoding' | 'headerLine' | 'blankRows' | 'maxGroups'
> {
  readonly missingValue?: string[];
  readonly missing?: string;
  readonly fill?: string[];
}

const TRUTH = new Map(Object.entries({ true: true, yes: true, false: false, no: false }));

export const readingFlags = (): Option[] => [
  flag('--table <name>', 'for a database, the table or view'),
  flag('--delimiter <character>', 'the character between cells, or "tab" (default: detected)'),
  flag('--decimal <mark>', 'the decimal mark, "." or "," (default: detected)'),
  flag('--encoding <name>', 'the text encoding, such as windows-1252 (default: detected)'),
  numberFlag('--header-line <number>', 'the line with the column names (default: detected)'),
  flag(
    '--blank-rows <meaning>',
    'skip, or missing if they are people with no values (default: skip and warn, but --fill asks)',
  ),
  listFlag('--missing-value <text>', 'another spelling of a missing value, such as -999', readText),
  flag('--missing <policy>', 'refuse (default), drop, which makes the remaining n public, or fill'),
  listFlag('--fill <[column=]value>', 'the public constant for --missing fill', readText),
  numberFlag(
    '--max-groups <count>',
    'for Parquet or a database, the most rows of the grouped result',
  ),
];

export function readOptionsOf(values: ReadingValues): Omit<ReadTableOptions, 'columns'> {
  const { table, delimiter, decimal, encoding, headerLine, blankRows, maxGroups } = values;
  return {
    table,
    delimiter,
    decimal,
    encoding,
    headerLine,
    blankRows,
    maxGroups,
    missingValues: values.missingValue,
  };
}

export function missingPolicyOf(
  { missing, fill }: ReadingValues,
  columns: readonly ColumnSpec[],
): MissingPolicy {
  const policy = checkChoice('--missing', missing ?? (fill ? 'fill' : 'refuse'), [
    'refuse',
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
    return { fill: fillOf(fill[0], columns.find(({ type }) => type !== 'category') ?? columns[0]) };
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
