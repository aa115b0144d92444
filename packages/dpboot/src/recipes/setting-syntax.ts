// The flag of a statistic's setting follows from its kind alone, both to read and to write.
import type { AutoBounds, BoundedColumn, Category, Setting, Weight } from '@dpboot/mechanisms';
import { checkDistinct } from '@dpboot/mechanisms/internal';
import { exactly } from '../wording/decimal.js';
import * as syntax from './flag-syntax.js';

interface Syntax {
  /** What stands for the value in help. */
  readonly placeholder: string;
  /** What help must add about the spelling. */
  readonly hint?: string;
  /** Set when the setting is an object, and the flag is given once for each `[key, value]`. */
  readonly isRepeated?: true;
  readonly read: (text: string, flag: string) => unknown;
  readonly write: (value: never) => string;
}

const OR_AUTO = 'auto for an end, or for both, spends some of the budget to find it';
const asText = { read: syntax.readText, write: String };

export function syntaxOf(setting: Setting): Syntax {
  switch (setting.kind) {
    case 'column':
      return { placeholder: 'name', ...asText };
    case 'level':
      return { placeholder: 'text', ...asText };
    case 'expression':
      return { placeholder: 'expression', ...asText };
    case 'choice':
      return { placeholder: setting.choices.join('|'), ...asText };
    case 'number':
      return { placeholder: setting.placeholder, read: syntax.readNumber, write: exactly };
    case 'numbers':
      return {
        placeholder: setting.placeholder,
        read: syntax.readNumbers,
        write: (values: number[]) => values.map(exactly).join(','),
      };
    case 'levels':
      return {
        placeholder: 'a,b',
        hint: 'write a comma within one as \\,',
        read: (text, flag) => syntax.readList(syntax.readText(text, flag), flag),
        write: (levels: Category[]) => syntax.writeList(levels.map(String)),
      };
    case 'bounds':
      return {
        placeholder: 'low:high',
        hint: OR_AUTO,
        read: syntax.readBounds,
        write: syntax.writeBounds,
      };
    case 'boundedColumn':
      return {
        placeholder: 'column=low:high',
        hint: 'its limits are public, or auto',
        read: syntax.readBoundedColumn,
        write: ({ column, bounds }: BoundedColumn<AutoBounds>) =>
          syntax.writePair(column, syntax.writeBounds(bounds)),
      };
    case 'weight':
      return {
        placeholder: 'column=max',
        read: syntax.readWeight,
        write: ({ column, max }: Weight) => syntax.writePair(column, syntax.writeEnd(max)),
      };
    case 'features':
      return {
        placeholder: 'column=low:high',
        hint: 'column=auto finds the limits, and column=a,b,c is a category whose baseline is a',
        isRepeated: true,
        read: syntax.readFeature,
        write: ([name, feature]: [string, syntax.Feature]) => syntax.writeFeature(name, feature),
      };
    case 'derive':
      return {
        placeholder: 'name=expression',
        isRepeated: true,
        read: syntax.readFormula,
        write: ([name, formula]: [string, string]) => syntax.writePair(name, formula),
      };
  }
}

/** Options whose flags give one item at a time, and so are in the singular. */
const SINGULAR = new Set(['features', 'missingValues', 'spreads']);

/** The flag of an option of the library: `--resample-size` for `resampleSize`. */
export function flagOf(key: string): string {
  return `--${syntax.kebabCase(SINGULAR.has(key) ? key.slice(0, -1) : key)}`;
}

/** The object that a repeated flag spells out. */
export function gather<T>(flag: string, entries: readonly [string, T][]): Record<string, T> {
  checkDistinct(
    `the columns of ${flag}`,
    entries.map(([name]) => name),
  );
  return Object.fromEntries(entries);
}

/** The words of a command line that give a setting this value. */
export function writeSetting(setting: Setting, value: unknown): string[] {
  if (value === undefined || value === null) return [];
  const { isRepeated, write } = syntaxOf(setting);
  const items = isRepeated ? Object.entries(value) : [value];
  return items.flatMap((item) => [flagOf(setting.key), write(item as never)]);
}
