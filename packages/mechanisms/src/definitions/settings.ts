import type { AutoBounds, Category } from './columns.js';

/** Survey weights. */
export interface Weight {
  /** The column that holds them. */
  readonly column: string;
  /** A public limit. Weights are clamped to [0, max], and the noise grows with it. */
  readonly max: number | Extract<AutoBounds, string>;
}

/** Options that every built-in statistic takes. All are applied inside the privacy boundary. */
export interface CommonOptions {
  /** New columns by name, such as `{ logWage: 'log(wage)' }`. Bounds apply to the result. */
  readonly derive?: Readonly<Record<string, string>>;
  /** Only those who pass this test count. How many they are stays private. */
  readonly where?: string;
  /** Rows with one value in this column are one person, who is then the unit of privacy. */
  readonly person?: string;
  /** Survey weights. */
  readonly weight?: Weight;
  /** The column that says which group a person is in. It needs `groups`. */
  readonly by?: string;
  /** The public list of groups. A person with any other value is in none of them. */
  readonly groups?: readonly Category[];
  /** After the groups, each later one against the first: b − a, or b/a − 1. */
  readonly compare?: 'difference' | 'relative';
}

/** The kind of value that a setting takes, with what a flag or a form needs to know of it. */
export type SettingKind =
  | {
      /** A column's name. */
      readonly kind: 'column';
      /** What it holds. With `'any'`, the other settings decide. */
      readonly holds: 'number' | 'binary' | 'category' | 'any';
    }
  | {
      /** A column's bounds, one of its values, or a list of its values. */
      readonly kind: 'bounds' | 'level' | 'levels';
      /** The key of the setting that names the column. */
      readonly of: string;
    }
  | {
      /** A number, or a list of numbers. */
      readonly kind: 'number' | 'numbers';
      /** A word for the value in help, as in `--tau <share>`. */
      readonly placeholder: string;
    }
  | {
      /** One of a few words. */
      readonly kind: 'choice';
      /** The words. */
      readonly choices: readonly string[];
    }
  | {
      /** `{ column, bounds }`, features by name, a test, expressions by name, or `{ column, max }`. */
      readonly kind: 'boundedColumn' | 'features' | 'expression' | 'derive' | 'weight';
    };

/** One option of a statistic, as data. Flags, forms and study files are derived from it. */
export type Setting = SettingKind & {
  /** Its key among the options. */
  readonly key: string;
  /** A word or two for a form. */
  readonly label: string;
  /** A phrase for help, in lower case. */
  readonly help: string;
  /** Set when it may be left out. */
  readonly optional?: true;
};

const NUMBER_COLUMN: Setting = {
  key: 'column',
  kind: 'column',
  holds: 'number',
  label: 'Column',
  help: 'the column',
};

/** The bounds of the column that the setting `of` names. */
export function boundsSetting(of: string): Setting {
  const help = 'public limits, never taken from the data; values outside are clamped';
  return { key: 'bounds', kind: 'bounds', of, label: 'Bounds', help };
}

/** The settings of a statistic of one numeric column. */
export const BOUNDED_COLUMN = [NUMBER_COLUMN, boundsSetting('column')];

export const BY: Setting = {
  key: 'by',
  kind: 'column',
  holds: 'category',
  label: 'Group by',
  help: 'the column that says which group a person is in',
};

export const GROUPS: Setting = {
  key: 'groups',
  kind: 'levels',
  of: 'by',
  label: 'Groups',
  help: 'the public list of groups',
};

/** {@link CommonOptions} as data. */
export const COMMON_SETTINGS: readonly Setting[] = (
  [
    {
      key: 'derive',
      kind: 'derive',
      label: 'Derived columns',
      help: 'a new column from an expression, usable wherever a column is named',
    },
    {
      key: 'where',
      kind: 'expression',
      label: 'Filter',
      help: 'count only those who pass this test; how many they are stays private',
    },
    {
      key: 'person',
      kind: 'column',
      holds: 'any',
      label: 'Person',
      help: 'rows with one value in this column are one person',
    },
    {
      key: 'weight',
      kind: 'weight',
      label: 'Weight',
      help: 'survey weights, and a public limit at which they are clamped',
    },
    BY,
    GROUPS,
    {
      key: 'compare',
      kind: 'choice',
      choices: ['difference', 'relative'],
      label: 'Compare',
      help: 'also each later group b against the first, a: b - a, or b / a - 1',
    },
  ] satisfies Setting[]
).map((setting) => ({ ...setting, optional: true }));
