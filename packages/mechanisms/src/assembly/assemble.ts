import { checkObject, DpbootError, showValue } from '@dpboot/numeric';
import type { Description } from '../definitions/catalogue.js';
import { checkDistinct } from '../definitions/columns.js';
import { MAX_PARAMETERS } from '../definitions/limits.js';
import { COMMON_SETTINGS } from '../definitions/settings.js';
import type { Statistic } from '../definitions/statistic.js';
import { checkPreparation, preparedColumns } from '../people/index.js';
import { withFoundBounds } from './found-bounds.js';
import { grouped } from './grouped.js';
import { checkGroups, comparisonsOf } from './grouping.js';
import { boundsAround, type Ends, mapBounds, openEnds, writeEnds } from './open-bounds.js';

type Options = Record<string, unknown>;

/** Makes a built-in statistic: its own definition, with the options that all of them take. */
export function assemble(description: Description, options: unknown): Statistic {
  const keys = [...new Set([...description.settings, ...COMMON_SETTINGS].map(({ key }) => key))];
  const given = checkObject('options', options, keys);
  const preparation = checkPreparation(given);
  const isFiltered = preparation?.where !== undefined;

  const finish = (statistic: Statistic): Statistic => ({
    ...statistic,
    settings: { ...statistic.settings, ...(preparation as Statistic['settings']) },
    columns: preparedColumns(statistic.columns, preparation),
  });
  const statistic = finish(withAnyBounds(description, given, isFiltered));
  if (!statistic.method.shape) return statistic;
  // A copy, so that a later change to the caller's object cannot reach the statistic.
  const settings: Options = structuredClone(statistic.settings);
  const excluding = (): Statistic => finish(withAnyBounds(description, settings, true));
  return { ...statistic, method: { ...statistic.method, excluding } };
}

function withAnyBounds(description: Description, options: Options, isFiltered: boolean): Statistic {
  const settings = [...description.settings, ...COMMON_SETTINGS];
  const open = new Map<string, Ends>();
  const drafted = mapBounds(settings, options, (column, bounds) => {
    const ends = openEnds(bounds);
    if (ends) open.set(column, ends);
    return ends ? boundsAround(ends) : bounds;
  });
  const draft = withGroups(description, drafted, isFiltered);
  if (open.size === 0) return draft;

  const checked = draft.settings;
  const replaced = (from: Options, make: (column: string, ends: Ends) => unknown): Options =>
    mapBounds(settings, from, (column, bounds) => {
      const ends = open.get(column);
      return ends ? make(column, ends) : bounds;
    });
  const { by, weight } = checkGroups(description, checked);
  const own = draft.columns.length - (by ? 1 : 0) - (weight ? 1 : 0);
  const statistic = withFoundBounds({
    open,
    layout: { own, groups: by?.levels.length, isFiltered },
    toleratesWideBounds: description.toleratesWideBounds === true && !open.has(weight?.name ?? ''),
    build: (boundsOf) => withGroups(description, replaced(checked, boundsOf), isFiltered),
  });
  const stated = replaced(checked, (_, ends) => writeEnds(ends));
  return { ...statistic, settings: stated as Statistic['settings'] };
}

function withGroups(description: Description, options: Options, isFiltered: boolean): Statistic {
  const { by, weight, compare, settings } = checkGroups(description, options);
  const groups = by?.levels.length ?? 1;
  const isPartial = isFiltered || !!by || !!weight;
  const ownOptions = Object.entries(options).filter(
    ([key]) => !COMMON_SETTINGS.some((common) => common.key === key),
  );
  const context = { isWeighted: !!weight, isPartial, groups };
  const inner = description.define(Object.fromEntries(ownOptions), context);
  const isSum = description.isSum === true;
  if (!isPartial && !isSum) return inner;

  if (!inner.method.shape) {
    const argument = by ? 'by' : weight ? 'weight' : 'where';
    const message = `${argument} cannot go with a penalised fit, whose sensitivity rests on the number of rows. Leave out the penalty`;
    throw new DpbootError('INVALID_ARGUMENT', message, { argument });
  }
  const names = inner.columns.map(({ name }) => name);
  if (by) names.push(...checkDistinct('column and by', [...names, by.name]).slice(-1));
  if (weight) checkDistinct('column and weight', [...names, weight.name]);
  const isDifference = description.isDifference === true;
  const comparisons = isDifference
    ? [{ kind: 'difference', of: [0, 1] } as const]
    : compare
      ? comparisonsOf(compare, groups, inner.parameters.length)
      : [];
  const statistic = grouped(inner, { by, weight, isFiltered, comparisons, isSum, isDifference });
  checkParameters(statistic);
  return { ...statistic, settings: { ...inner.settings, ...settings } };
}

function checkParameters({ name, parameters }: Statistic): void {
  if (parameters.length > MAX_PARAMETERS) {
    const message = `groups must leave at most ${MAX_PARAMETERS} results of ${showValue(name)}, got ${parameters.length}. Merge some groups`;
    throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'groups' });
  }
  checkDistinct(
    'names of groups and comparisons',
    parameters.map((parameter) => parameter.name),
  );
}
