import type { Category, MissingPolicy, Release } from '@dpboot/mechanisms';
import { exactly } from '../wording/decimal.js';
import { kebabCase, writePair } from './flag-syntax.js';
import { recipeOf, type RecipeOptions } from './recipe.js';
import { flagOf, writeSetting } from './setting-syntax.js';
import { quote } from './shell.js';

/**
 * The `dpboot` command that makes a release like this one, quoted for a POSIX shell. Running it
 * draws new noise, and spends the budget again.
 *
 * @example
 * ```ts
 * import { equivalentCommand, privateBootstrap, proportion } from 'dpboot';
 *
 * const release = privateBootstrap({ smoker: [0, 1, 0] }, proportion({ column: 'smoker' }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 * });
 * console.log(equivalentCommand(release, { source: 'survey.csv', level: 0.9 }));
 * ```
 */
export function equivalentCommand(release: Release, options: RecipeOptions = {}): string {
  const { source, reading, entry, statistic, bootstrap, intervals } = recipeOf(release, options);
  const { privacy, missing, ...tuning } = bootstrap;
  const settings = [...entry.settings, ...entry.common].flatMap((setting) =>
    writeSetting(setting, statistic.settings[setting.key]),
  );
  const flags = [privacy, tuning, intervals, reading].flatMap((group) =>
    Object.entries(group).flatMap(([key, value]) => flagsOf(key, value)),
  );
  const path = source.startsWith('-') ? `./${source}` : source;
  const words = [
    'dpboot',
    kebabCase(statistic.name),
    path,
    ...settings,
    ...flags,
    ...missingFlags(missing),
  ];
  return words.map(quote).join(' ');
}

/** An option of the reader, the bootstrap or the intervals. A list repeats its flag. */
function flagsOf(key: string, value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => flagsOf(key, item));
  if (typeof value === 'boolean') return value ? [flagOf(key)] : [];
  return [flagOf(key), typeof value === 'number' ? exactly(value) : String(value)];
}

function missingFlags(missing: MissingPolicy | undefined): string[] {
  if (typeof missing !== 'object') return missing ? ['--missing', missing] : [];
  const { fill } = missing;
  const write = (value: Category): string => String(value).replace(/[\\=]/g, '\\$&');
  const fills =
    typeof fill === 'object'
      ? Object.entries(fill).map(([name, value]) => writePair(name, write(value)))
      : [write(fill)];
  return ['--missing', 'fill', ...fills.flatMap((text) => ['--fill', text])];
}
