import type { ColumnSpec } from '@dpboot/mechanisms';
import {
  checkBounds,
  checkDistinct,
  checkLevels,
  checkName,
  checkPreparation,
  partsOf,
  recipeOf,
} from '@dpboot/mechanisms/internal';
import { checkChoice, checkObject, invalidArgument } from '@dpboot/numeric';

/** What every reader takes. */
export interface ReadOptions {
  /** What to read: the `columns` of a statistic or a study. Other columns are ignored. */
  readonly columns: readonly ColumnSpec[];
  /** The decimal mark of numbers written as text. By default each column must show its own. */
  readonly decimal?: '.' | ',';
  /** More spellings of a missing value, such as `'-999'`, beside an empty cell, NA and NULL. */
  readonly missingValues?: readonly string[];
  /** Makes a missing value an error that says where it is. By default it stays in the table. */
  readonly refuseMissing?: boolean;
  /** Stops the work. The promise rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export const READ_KEYS = ['columns', 'decimal', 'missingValues', 'refuseMissing', 'signal'];

export function checkReadOptions(options: ReadOptions): void {
  const { columns, decimal, missingValues = [], refuseMissing = false } = options;
  checkColumns(columns);
  if (decimal !== undefined) checkChoice('decimal', decimal, ['.', ',']);
  if (!Array.isArray(missingValues) || missingValues.some((text) => typeof text !== 'string')) {
    throw invalidArgument('missingValues', 'a list of strings', missingValues);
  }
  checkChoice('refuseMissing', refuseMissing, [true, false]);
  checkSignal(options.signal);
}

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw invalidArgument('signal', 'an AbortSignal', signal);
  }
  signal?.throwIfAborted();
}

function checkColumns(columns: unknown): void {
  const isSpec = (spec: unknown): boolean => typeof spec === 'object';
  if (!Array.isArray(columns) || columns.length === 0 || !columns.every(isSpec)) {
    throw invalidArgument(
      'columns',
      'the columns of a statistic',
      columns,
      'Pass statistic.columns',
    );
  }
  columns.forEach((column, index) => {
    const path = `columns[${index}]`;
    const spec = checkObject(path, column);
    const type = checkChoice(`${path}.type`, spec.type, ['number', 'binary', 'category']);
    if (type === 'number') checkBounds(`${path}.bounds`, spec.bounds);
    if (type === 'category') {
      checkLevels(`${path}.levels`, spec.levels, 1);
      checkChoice(`${path}.unlisted`, spec.unlisted, ['allowed', 'missing']);
    }
    checkName(`${path}.name`, spec.name);
    if (spec.preparation !== undefined) checkObject(`${path}.preparation`, spec.preparation);
  });
  const specs = columns as ColumnSpec[];
  for (const preparation of new Set(specs.map((spec) => spec.preparation))) {
    checkPreparation(preparation ?? {});
  }
  for (const part of partsOf(specs) ?? [specs]) {
    const names = part.map(({ name }) => name);
    checkDistinct('columns', names);
    recipeOf(part);
  }
}
