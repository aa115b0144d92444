import { checkObject, invalidArgument } from '@dpboot/numeric';
import type { Category } from './columns.js';

/**
 * What to do with a missing value.
 *
 * - `'refuse'`: stop before anything is spent. The message is for the data's holder.
 * - `'exclude'`: leave the person out of the estimate. How many are left out stays private.
 * - `'drop'`: leave the row out. **The exact number of rows that remain becomes public.**
 * - `{ fill }`: use a public constant, one for all columns or one for each by name.
 */
export type MissingPolicy =
  | 'refuse'
  | 'exclude'
  | 'drop'
  | {
      /** The constant, or constants by column. */
      readonly fill: Category | Readonly<Record<string, Category>>;
    };

/** A clean copy of a policy. With `columns`, a fill must name only those. */
export function checkMissingPolicy(policy: unknown, columns?: readonly string[]): MissingPolicy {
  if (policy === 'refuse' || policy === 'exclude' || policy === 'drop') return policy;
  if (typeof policy !== 'object') {
    throw invalidArgument('missing', `'refuse', 'exclude', 'drop' or { fill: value }`, policy);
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
