import type { CatalogueEntry, Release, Statistic } from '@dpboot/mechanisms';
import { basicStatistics } from '@dpboot/mechanisms/internal';
import { DpbootError } from '@dpboot/numeric';
import { regressionStatistics } from '@dpboot/regression/internal';

/**
 * Every built-in statistic as data, simplest first: its name, its title and its settings by kind.
 * The commands, the demo's form and study files are derived from it, and so can a form of your own be.
 *
 * @example
 * ```ts
 * import { catalogue } from 'dpboot';
 *
 * for (const entry of catalogue) {
 *   const statistic = entry.create(entry.example);
 *   console.log(entry.describe(statistic.settings), entry.settings.map(({ key }) => key));
 * }
 * ```
 */
export const catalogue: readonly CatalogueEntry[] = [
  ...basicStatistics(),
  ...regressionStatistics(),
];

export function entryOf(name: string): CatalogueEntry | undefined {
  return catalogue.find((entry) => entry.name === name);
}

/** The built-in statistic that a release names. A user's own, even under such a name, has none. */
export function rebuildStatistic({ name, settings }: Release['statistic']): Statistic | undefined {
  try {
    return entryOf(name)?.create(settings);
  } catch (error) {
    if (error instanceof DpbootError) return undefined;
    throw error;
  }
}

/** Settings that a built-in statistic refuses must not switch off the check of its sensitivities. */
export function settingsProblems(statistic: Release['statistic']): string[] {
  const claimsBuiltIn = entryOf(statistic.name) && statistic.settings.userDefined !== true;
  if (!claimsBuiltIn || rebuildStatistic(statistic)) return [];
  return [`Its settings are not those of the built-in ${statistic.name}.`];
}
