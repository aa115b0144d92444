// A reader sees columns, and cannot know which flag led to one. Its errors get that advice here.
import type { CatalogueEntry, CommonOptions, Statistic } from '@dpboot/mechanisms';
import { DpbootError, showValue } from '@dpboot/numeric';
import { catalogue } from '../built-in.js';
import { kebabCase } from '../recipes/flag-syntax.js';
import { flagOf } from '../recipes/setting-syntax.js';

/** The error, with the likeliest slip among the flags straight after its first sentence. */
export function withAdvice(error: unknown, entry: CatalogueEntry, statistic: Statistic): unknown {
  if (!(error instanceof DpbootError)) return error;
  const advice = onLevel(error, entry, statistic) ?? onQuotes(error, statistic);
  if (!advice) return error;
  const message = error.message.replace(
    /^(?:"(?:[^"\\]|\\.)*"|[^"])*?(?=\. [A-Z]|$)/,
    (cause) => `${cause}. ${advice}`,
  );
  return new DpbootError(error.code, message, { cause: error });
}

/** A column is read as yes or no when no level of it is named, so a category needs the level. */
function onLevel(
  { code, message }: DpbootError,
  entry: CatalogueEntry,
  { settings }: Statistic,
): string | undefined {
  const level = entry.settings.find(({ kind, key }) => kind === 'level' && !(key in settings));
  if (code !== 'INVALID_DATA' || level?.kind !== 'level') return undefined;
  if (!message.includes(showValue(settings[level.of]))) return undefined;
  const others = catalogue.flatMap(({ name, settings }) =>
    settings
      .filter((other) => other.kind === 'levels' && other.of === level.of)
      .map(({ key }) => `, or use dpboot ${kebabCase(name)} with ${flagOf(key)} for all of them`),
  );
  return `For a category, give ${flagOf(level.key)} for one of its levels${others.join('')}`;
}

/** A shell takes the quotes off `region == "south"` unless the whole is quoted too. */
function onQuotes({ code, message }: DpbootError, { settings }: Statistic): string | undefined {
  if (code !== 'UNKNOWN_COLUMN') return undefined;
  const { where, derive = {} } = settings as CommonOptions;
  const expressions = [where, ...Object.values(derive)].join('\n');
  const word = Array.from(
    expressions.matchAll(/[=!]=\s*(\p{L}[\p{L}\d_]*)/gu),
    ([, bare]) => bare,
  ).find((bare) => message.includes(`no column ${showValue(bare)}`));
  return word && `If it is a value, it needs quotes that reach dpboot, as in '… == "${word}"'`;
}
