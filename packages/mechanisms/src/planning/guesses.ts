import {
  checkNonNegative,
  checkObject,
  checkPositive,
  checkProbability,
  invalidArgument,
  showValue,
} from '@dpboot/numeric';
import type { ColumnSpec } from '../definitions/columns.js';
import type { Guesses } from '../definitions/outlook.js';

export const GUESS_KEYS = ['sd', 'spreads', 'shares', 'included'];

/** Guesses are rounded, as in 0.33, 0.33, 0.35. */
const SHARE_SLACK = 1.02;

/** The guesses that were given, checked against the columns that they are about. */
export function checkGuesses(
  given: Record<string, unknown>,
  columns: readonly ColumnSpec[],
): Guesses {
  const { sd, spreads, shares, included } = given;
  const byColumn = <T>(
    key: string,
    value: unknown,
    specs: readonly ColumnSpec[],
    check: (argument: string, entry: unknown, spec: ColumnSpec) => T,
  ): Record<string, T> => {
    const names = [...new Set(specs.map(({ name }) => name))];
    const entries = Object.entries(checkObject(key, value, names)).filter(
      ([, v]) => v !== undefined,
    );
    const checked = entries.map(([name, entry]) => {
      const spec = specs.find((column) => column.name === name) as ColumnSpec;
      return [name, check(`${key} of ${showValue(name)}`, entry, spec)] as const;
    });
    // With no prototype, a column called "constructor" has no guess until it is given one.
    return Object.assign(Object.create(null) as Record<string, T>, Object.fromEntries(checked));
  };
  const numbers = columns.filter(({ type }) => type === 'number');
  const others = columns.filter(({ type }) => type !== 'number');
  return {
    ...(sd !== undefined && { sd: checkNonNegative('sd', sd) }),
    ...(spreads !== undefined && { spreads: byColumn('spreads', spreads, numbers, checkPositive) }),
    ...(shares !== undefined && { shares: byColumn('shares', shares, others, checkShares) }),
    ...(included !== undefined && { included: checkShare('included', included) }),
  };
}

function checkShare(argument: string, share: unknown): number {
  return checkPositive(argument, checkProbability(argument, share));
}

function checkShares(argument: string, shares: unknown, spec: ColumnSpec): number[] {
  const length = spec.type === 'category' ? spec.levels.length : 1;
  if (Array.isArray(shares) && shares.length === length) {
    const checked = shares.map((share) => checkShare(argument, share));
    if (checked.reduce((sum, share) => sum + share) <= SHARE_SLACK) return checked;
  }
  throw invalidArgument(
    argument,
    `a list of ${length}, in order, that add up to at most 1`,
    shares,
  );
}
