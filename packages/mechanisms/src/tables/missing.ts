import { DpbootError, invalidArgument, showValue } from '@dpboot/numeric';
import { encodeColumn } from './cells.js';
import { type ColumnSpec, isFilter, type Units } from '../definitions/columns.js';
import type { MissingPolicy } from '../definitions/missing-policy.js';

/** The encoded constant that fills this column, if the policy has one. */
export function fillValue(
  policy: MissingPolicy,
  spec: ColumnSpec,
  units: Units,
): number | undefined {
  if (typeof policy === 'string' || isFilter(spec)) return undefined;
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
    `column ${showValue(spec.name)} has ${what}${where}. Exclude such people, which keeps ` +
      'their number private. Or fill such values with a public constant, or drop their rows, ' +
      'which makes the remaining number of rows public',
    { argument: 'missing' },
  );
}

export function skippedRow(line: number): DpbootError {
  return new DpbootError(
    'AMBIGUOUS_DATA',
    `line ${line} is blank, which may be padding or a person whose values are all missing, and n ` +
      'must count every person. Set blankRows (--blank-rows) to "skip" or "missing"',
    { argument: 'blankRows' },
  );
}
