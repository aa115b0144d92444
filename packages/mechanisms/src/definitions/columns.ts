import { DpbootError, invalidArgument, showValue } from '@dpboot/numeric';

/** Public limits `[low, high]` of a column. Values outside them are clamped. */
export type Bounds = readonly [low: number, high: number];

/**
 * Bounds of which either end, or both, may be `'auto'`. The release then spends a share of its
 * budget to find where the data is, and **the interval is for the values clamped there**.
 */
export type AutoBounds = 'auto' | readonly [low: number | 'auto', high: number | 'auto'];

/** Whether numbers reach a statistic on [−1, 1], or in the user's units. Both are clamped. */
export type Units = 'scaled' | 'original';

/** How a source's rows become one entry a person. */
export interface Preparation {
  /** New columns by name, as expressions. */
  readonly derive?: Readonly<Record<string, string>>;
  /** The test whose result is the column `(where)`. */
  readonly where?: string;
  /** The column whose value is the same in all of a person's rows. */
  readonly person?: string;
}

/** What a reader is told of any column. */
export interface ColumnOrigin {
  /** How the rows are prepared. It is the same for all columns of a statistic. */
  readonly preparation?: Preparation;
  /** In a study, the question that reads it, counted from 0. */
  readonly part?: number;
}

/** The yes/no column, always the last, that says who passes the filter. */
export const WHERE_COLUMN = '(where)';

/** One value of a categorical column. 1, `'1'` and `true` are the same, unless several are listed. */
export type Category = string | number | boolean;

/** A column of numbers with public bounds. */
export interface NumberColumnSpec extends ColumnOrigin {
  /** Marks the kind of column. */
  readonly type: 'number';
  /** The column's name in the data. */
  readonly name: string;
  /** Where values are clamped. */
  readonly bounds: Bounds;
  /** Set when the data may fill a tiny part of the bounds, so that any grid must be relative. */
  readonly fine?: true;
  /**
   * Set when only a value's bin matters. Each bin holds its lower end, and the last its upper end
   * too. A reader may give the lower end for the value, and `bounds[0]` for a value in no bin.
   */
  readonly breaks?: readonly number[];
}

/** A column of 0 and 1, or of booleans. */
export interface BinaryColumnSpec extends ColumnOrigin {
  /** Marks the kind of column. */
  readonly type: 'binary';
  /** The column's name in the data. */
  readonly name: string;
}

/** A column whose values come from a public list. */
export interface CategoryColumnSpec extends ColumnOrigin {
  /** Marks the kind of column. */
  readonly type: 'category';
  /** The column's name in the data. */
  readonly name: string;
  /** The public list. */
  readonly levels: readonly string[];
  /** Whether a value off the list is a row in none of the levels, or counts as missing. */
  readonly unlisted: 'allowed' | 'missing';
}

/** What a statistic needs of one column. A reader takes a list of these to build a table. */
export type ColumnSpec = NumberColumnSpec | BinaryColumnSpec | CategoryColumnSpec;

/** Leaves room for sums of bounds and noise below the largest double. */
const MAX_BOUND = 1e303;
/** Narrower bounds, for their size, leave too few digits for an interval between them. */
const MIN_RELATIVE_WIDTH = 1e-9;
export const MAX_LEVELS = 200;

export function checkName(argument: string, name: unknown): string {
  if (typeof name === 'string' && name !== '') return name;
  throw invalidArgument(argument, 'a name', name);
}

export function checkBounds(argument: string, bounds: unknown): Bounds {
  const [low, high] = Array.isArray(bounds) && bounds.length === 2 ? (bounds as unknown[]) : [];
  if (typeof low !== 'number' || typeof high !== 'number' || !(low < high)) {
    const advice =
      'Choose them from what is publicly known, never from the data. ' +
      `A built-in statistic also takes 'auto', which spends some of the budget to find them`;
    throw invalidArgument(argument, '[low, high] with low < high', bounds, advice);
  }
  const size = Math.max(-low, high);
  if (size > MAX_BOUND) throw invalidArgument(argument, `within ±${MAX_BOUND}`, bounds);
  if (high - low < Math.max(size * MIN_RELATIVE_WIDTH, 1 / MAX_BOUND ** 0.5)) {
    const advice = 'Shift or rescale the column';
    throw invalidArgument(argument, 'far enough apart for double precision', bounds, advice);
  }
  return [low + 0, high + 0];
}

export function checkLevels(argument: string, levels: unknown, least: number): string[] {
  const isLevel = (level: unknown): boolean =>
    typeof level === 'boolean' || Number.isFinite(level) || (typeof level === 'string' && !!level);
  if (!Array.isArray(levels) || levels.length < least || !levels.every(isLevel)) {
    throw invalidArgument(argument, `a public list of at least ${least} values`, levels);
  }
  if (levels.length > MAX_LEVELS) {
    throw invalidArgument(argument, `a list of at most ${MAX_LEVELS} values`, levels);
  }
  return checkDistinct(argument, levels.map(String));
}

export function checkDistinct(argument: string, names: string[]): string[] {
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated === undefined) return names;
  const message = `${argument} must all differ, but ${showValue(repeated)} appears twice`;
  throw new DpbootError('INVALID_ARGUMENT', message, { argument });
}

/** A column x is held as (x − middle)/halfWidth, which lies in [−1, 1]. */
export function scaleOf([low, high]: Bounds): { middle: number; halfWidth: number } {
  return { middle: low / 2 + high / 2, halfWidth: high / 2 - low / 2 };
}

/** A parameter's range as JSON can hold it, with `null` for an infinite end. */
export function rangeOf(low: number, high: number): [low: number | null, high: number | null] {
  return [Number.isFinite(low) ? low : null, Number.isFinite(high) ? high : null];
}

/** Whether this is the column that says who passes `where`. */
export function isFilter({ name, preparation }: ColumnSpec): boolean {
  return name === WHERE_COLUMN && preparation?.where !== undefined;
}
