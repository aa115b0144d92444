import type { ColumnSpec } from '@dpboot/mechanisms';
import { type DpbootError, showValue } from '@dpboot/numeric';
import type { ReadOptions } from '../options.js';
import { settledBy } from '../remedy.js';

/** What a column's reader knows of the source around its cells. */
export interface CellContext extends Omit<ReadOptions, 'columns' | 'signal'> {
  /** The line of the cell being read, if the source has lines. It may be slow. */
  line(): number | undefined;
  /** Whose row is being read, if a person may have several. */
  person?(): string | number;
  /** What separates a file's fields, which hints at its decimal mark. */
  readonly delimiter?: string;
  /** Whether any text so far was taken for Windows-1252 only because it is not UTF-8. */
  isEncodingGuessed?(): boolean;
}

/** Turns a column's text into values, one cell at a time. */
export interface ColumnReader {
  push(cell: string): void;
  /** The same as `push(text.slice(start, end))`, and quicker. `bytes` has the text's ASCII in its places. */
  pushSpan(text: string, start: number, end: number, bytes: Uint8Array): void;
  /** Whether `push` would refuse this cell in any file. It changes nothing. */
  isForeign?(cell: string): boolean;
}

/** A column as messages know it. */
export type Named = ColumnSpec | { readonly type: 'number'; readonly name: string };

/** A cell that a later message may point to. */
export interface Sighting {
  readonly cell: string;
  readonly line: number | undefined;
}

/** Stands for `""` where an empty cell would be taken for a blank line. It is read as empty. */
export const QUOTED_EMPTY = '\u200b';

/** The start of a message: `line 7, column "wage": "1,234"`. */
export function showCell({ name }: Named, { cell, line }: Sighting): string {
  const shown = showValue(cell === QUOTED_EMPTY ? '' : cell);
  return `${line === undefined ? '' : `line ${line}, `}column ${showValue(name)}: ${shown}`;
}

/** An earlier cell, within a message: `"12.5" on line 3`. */
export function showEarlier({ cell, line }: Sighting): string {
  return `${showValue(cell)}${line === undefined ? '' : ` on line ${line}`}`;
}

export function missingCell(spec: Named, sighting: Sighting): DpbootError {
  return missingValue(spec, showCell(spec, sighting));
}

export function missingValue(spec: Named, subject: string): DpbootError {
  const isListed = spec.type === 'category' && spec.unlisted === 'missing';
  const what = isListed ? `missing or not among ${showValue(spec.levels)}` : 'a missing value';
  const advice =
    'Set {} to exclude such people, which keeps their number private. It can also fill such values ' +
    'with a public constant, or drop their rows, which makes the remaining number of rows public';
  return settledBy('missing', 'MISSING_VALUE', `${subject} is ${what}`, advice);
}
