import { checkChoice, checkObject, DpbootError, invalidArgument, showValue } from '@dpboot/numeric';
import type { Description } from '../definitions/catalogue.js';
import {
  type CategoryColumnSpec,
  checkBounds,
  checkLevels,
  checkName,
  type NumberColumnSpec,
} from '../definitions/columns.js';
import type { Json } from '../definitions/statistic.js';
import type { Comparison } from './comparisons.js';

/** Who counts, how much, in which group, and what is reported of the groups. */
export interface Grouping {
  readonly by?: CategoryColumnSpec;
  readonly weight?: NumberColumnSpec;
  readonly isFiltered: boolean;
  readonly comparisons: readonly Comparison[];
  readonly isSum: boolean;
  /** Whether the groups' own values are left out. */
  readonly isDifference: boolean;
}

/** Checks `weight`, `by`, `groups` and `compare`, and returns their specs and their settings. */
export function checkGroups(description: Description, options: Record<string, unknown>) {
  const isOwn = description.settings.some(({ key }) => key === 'by');
  const isGrouped = isOwn || options.by !== undefined || options.groups !== undefined;
  const by: CategoryColumnSpec | undefined = isGrouped
    ? {
        type: 'category',
        name: checkName('by', options.by),
        levels: checkLevels('groups', options.groups, description.isDifference ? 2 : 1),
        unlisted: 'allowed',
      }
    : undefined;
  if (description.isDifference && by?.levels.length !== 2) {
    throw invalidArgument('groups', 'a list of exactly 2 values', by?.levels);
  }
  const weight = options.weight === undefined ? undefined : checkWeight(options.weight);
  const compare = checkCompare(description, options.compare, by);
  const settings: Record<string, Json> = {
    ...(weight && { weight: { column: weight.name, max: weight.bounds[1] } }),
    ...(by && { by: by.name, groups: by.levels }),
    ...(compare && { compare }),
  };
  return { by, weight, compare, settings };
}

function checkWeight(weight: unknown): NumberColumnSpec {
  const { column, max } = checkObject('weight', weight, ['column', 'max']);
  const name = checkName('weight.column', column);
  if (typeof max !== 'number' || !(max > 0)) {
    const advice = 'Choose it from what is publicly known, never from the data';
    throw invalidArgument('weight.max', `a number above 0, or 'auto'`, max, advice);
  }
  return { type: 'number', name, bounds: checkBounds('weight.max', [0, max]) };
}

function checkCompare(description: Description, compare: unknown, by?: CategoryColumnSpec) {
  if (compare === undefined) return undefined;
  const kind = checkChoice('compare', compare, ['difference', 'relative']);
  if (!description.isDifference && by && by.levels.length > 1) return kind;
  const message = description.isDifference
    ? `compare cannot go with ${showValue(description.name)}, which is a comparison already. Use mean with by, groups and compare`
    : 'compare needs by, and at least two groups';
  throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'compare' });
}

/** Each later group against the first, term by term. */
export function comparisonsOf(kind: Comparison['kind'], groups: number, terms: number) {
  return Array.from({ length: (groups - 1) * terms }, (_, i): Comparison => ({
    kind,
    of: [terms + i, i % terms],
  }));
}

/** What is said of the groups and of their comparisons, in the order of the parameters. */
export function reported<T>(grouping: Grouping, groups: readonly T[], compared: readonly T[]): T[] {
  return [...(grouping.isDifference ? [] : groups), ...compared];
}
