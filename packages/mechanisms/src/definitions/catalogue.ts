import { COMMON_SETTINGS, type Setting } from './settings.js';
import type { Json, Statistic } from './statistic.js';

/** A built-in statistic, as data. */
export interface CatalogueEntry {
  /** The name of its function, which its releases carry. */
  readonly name: string;
  /** Its name in a menu, such as "Group means". */
  readonly title: string;
  /** What it estimates, as a phrase in lower case. */
  readonly summary: string;
  /** Its own options. */
  readonly settings: readonly Setting[];
  /** The common options that are not among its own. */
  readonly common: readonly Setting[];
  /** Options that suit the example data. */
  readonly example: Readonly<Record<string, Json>>;
  /** How its parameters are best drawn, if not as separate intervals. */
  readonly plot?: 'bars' | 'curve';
  /** A title for these settings, such as "Mean of wage by region". */
  describe(settings: Statistic['settings']): string;
  /** Its function, which checks the options whatever they are. */
  create(options: object): Statistic;
}

/** What `define` may want to know of the common options. */
export interface Context {
  /** Whether there are survey weights. */
  readonly isWeighted: boolean;
  /** Whether the number of people who count is private, as with a filter, weights or groups. */
  readonly isPartial: boolean;
  /** The number of groups, or 1. */
  readonly groups: number;
}

/** What a statistic's file says of it. */
export interface Description extends Omit<CatalogueEntry, 'common' | 'create' | 'describe'> {
  /** A title for its own settings. The groups are added to it. */
  describe(settings: Readonly<Record<string, string | undefined>>): string;
  /** The statistic of everybody alike, from its own options with numbers for all bounds. */
  define(options: Record<string, unknown>, context: Context): Statistic;
  /** Set to report the sum over people of what `define` gives the mean of. */
  readonly isSum?: true;
  /** Set to report only the first of two groups less the second. */
  readonly isDifference?: true;
  /** Set when the noise grows only in proportion to the bounds, so found ones can be generous. */
  readonly toleratesWideBounds?: true;
}

const entries = new WeakMap<object, CatalogueEntry>();

/** Puts a statistic's function in the catalogue, and returns its description. */
export function describeStatistic(
  create: (options: never) => Statistic,
  description: Description,
): Description {
  const { name, title, summary, settings, example, plot } = description;
  entries.set(create, {
    ...{ name, title, summary, settings, example, ...(plot && { plot }) },
    common: COMMON_SETTINGS.filter(({ key }) => settings.every((own) => own.key !== key)),
    describe: (given) =>
      description.describe(given as Record<string, string>) +
      (typeof given.by === 'string' ? ` by ${given.by}` : ''),
    create: (options) => create(options as never),
  });
  return description;
}

/** The entries of the functions that a list exports, simplest first. */
export function catalogueOf(list: object): CatalogueEntry[] {
  const needs = ({ settings }: CatalogueEntry): number =>
    settings.filter(({ optional }) => !optional).length;
  // A module's exports come in alphabetical order, which would bury the mean.
  const rank = (entry: CatalogueEntry): number =>
    entry.name === 'mean' ? -1 : needs(entry) + 2 * columnCount(entry);
  return Object.values(list)
    .flatMap((exported: object) => entries.get(exported) ?? [])
    .sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name, 'en'));
}

function columnCount({ settings }: CatalogueEntry): number {
  const counts: Partial<Record<Setting['kind'], number>> = { column: 1, boundedColumn: 2 };
  return settings.reduce((sum, { kind }) => sum + (counts[kind] ?? 0), 0);
}
