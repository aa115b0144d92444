import { checkObject, DpbootError, invalidArgument, showValue } from '@dpboot/numeric';
import { encodeColumn, type Units } from './cells.js';
import type { ColumnSpec, Category } from '../definitions/columns.js';

/**
 * What to do with a missing value.
 *
 * - `'refuse'`: stop before anything is spent. The message is for the data's holder.
 * - `'drop'`: leave the row out. The number of rows that remain becomes public.
 * - `{ fill }`: use a public constant, one for all columns or one for each by name.
 */
export type MissingPolicy =
  | 'refuse'
  | 'drop'
  | {
      /** The constant, or constants by column. */
      readonly fill: Category | Readonly<Record<string, Category>>;
    };

/** A clean copy of a policy. With `columns`, a fill must name only those. */
export function checkMissingPolicy(policy: unknown, columns?: readonly string[]): MissingPolicy {
  if (policy === 'refuse' || policy === 'drop') return policy;
  if (typeof policy !== 'object') {
    throw invalidArgument('missing', `'refuse', 'drop' or { fill: value }`, policy);
  }
  const { fill } = checkObject('missing', policy, ['fill']);
  if (typeof fill !== 'object' || fill === null) return { fill: checkFill(fill) };
  const entries = Object.entries(checkObject('missing', fill, columns));
  return { fill: Object.fromEntries(entries.map(([name, value]) => [name, checkFill(value)])) };
}

function checkFill(value: unknown): Category {
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number' && Number.isFinite(value)) return value + 0;
  throw invalidArgument('missing', 'filled with a finite number, a boolean or a level', value);
}

/** The encoded constant that fills this column, if the policy has one. */
export function fillValue(
  policy: MissingPolicy,
  spec: ColumnSpec,
  units: Units,
): number | undefined {
  if (typeof policy === 'string') return undefined;
  const { fill } = policy;
  if (typeof fill === 'object' && !Object.hasOwn(fill, spec.name)) return undefined;
  const constant = typeof fill === 'object' ? fill[spec.name] : fill;
  const suitsType =
    spec.type === 'category' ||
    (typeof constant !== 'string' && (spec.type === 'number' || [0, 1].includes(Number(constant))));
  const [value] = suitsType ? encodeColumn([constant], spec, units) : [NaN];
  if (!Number.isNaN(value)) return value;
  const rule = `filled with a value that column ${showValue(spec.name)} can hold`;
  throw invalidArgument('missing', rule, constant, 'Give each column a fill of its own');
}

export function missingValue(spec: ColumnSpec, row: number | undefined): DpbootError {
  const isListed = spec.type === 'category' && spec.unlisted === 'missing';
  const what = isListed ? 'a value that is missing or not among its levels' : 'a missing value';
  const where = row === undefined ? '' : ` in row ${row + 1}`;
  return new DpbootError(
    'MISSING_VALUE',
    `column ${showValue(spec.name)} has ${what}${where}. Fill such values with a public constant, ` +
      'or drop their rows, which makes the remaining number of rows public',
    { argument: 'missing' },
  );
}

export function skippedRow(line: number): DpbootError {
  return new DpbootError(
    'AMBIGUOUS_DATA',
    `line ${line} is blank, which may be padding or a person whose values are all missing, and a ` +
      'fill must count every person. Set blankRows (--blank-rows) to "skip" or "missing"',
    { argument: 'blankRows' },
  );
}
