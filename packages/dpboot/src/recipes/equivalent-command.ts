import type { BoundedColumn, Bounds, Category, MissingPolicy, Release } from '@dpboot/mechanisms';
import { printable } from '@dpboot/numeric';
import { exactly } from '../wording/decimal.js';
import { kebabCase, writeBounds, writeFeature, writeList, writePair } from './flag-syntax.js';
import { recipeOf, type RecipeOptions } from './recipe.js';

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
  const { source, reading, statistic, bootstrap, intervals } = recipeOf(release, options);
  const { privacy, missing, ...tuning } = bootstrap;
  const flags = [statistic.settings, privacy, tuning, intervals, reading].flatMap((group) =>
    Object.entries(group).flatMap(([key, value]) => flagsOf(key, value)),
  );
  const path = source.startsWith('-') ? `./${source}` : source;
  const words = ['dpboot', kebabCase(statistic.name), path, ...flags, ...missingFlags(missing)];
  return words.map(quote).join(' ');
}

function flagsOf(key: string, value: unknown): string[] {
  const flag = `--${kebabCase(key)}`;
  if (key === 'features') {
    const features = Object.entries(value as Record<string, Bounds>);
    return features.flatMap(([name, feature]) => ['--feature', writeFeature(name, feature)]);
  }
  if (key === 'missingValues') return (value as string[]).flatMap((v) => ['--missing-value', v]);
  if (key === 'bounds') return [flag, writeBounds(value as Bounds)];
  if (key === 'groups') return [flag, writeList(value as string[])];
  if (value === true) return [flag];
  if (typeof value === 'number') return [flag, exactly(value)];
  if (typeof value === 'string') return [flag, value];
  if (!value) return [];
  const { column, bounds } = value as BoundedColumn;
  return [flag, writePair(column, writeBounds(bounds))];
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

function quote(word: string): string {
  if (/^[\w+,./:@%-][\w+,./:=@%-]*$/.test(word)) return word;
  if (printable(word) === word) return `'${word.replaceAll("'", `'\\''`)}'`;
  // A pasted control character would be acted on, so the shell is told its bytes.
  const escape = (byte: number): string => `\\x${byte.toString(16).padStart(2, '0')}`;
  return `$'${Array.from(new TextEncoder().encode(word), escape).join('')}'`;
}
