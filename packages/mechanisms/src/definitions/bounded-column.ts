import { checkObject } from '@dpboot/numeric';
import {
  type AutoBounds,
  type Bounds,
  checkBounds,
  checkDistinct,
  checkName,
  type NumberColumnSpec,
} from './columns.js';

/** A numeric column and its public bounds. */
export interface BoundedColumn<Limits extends AutoBounds = Bounds> {
  /** The column's name. */
  readonly column: string;
  /** Where its values are clamped. What is estimated is a property of the clamped values. */
  readonly bounds: Limits;
}

/** Checks `{ column, bounds }`. `owner` names the option that holds the pair, if one does. */
export function boundedColumn(options: Record<string, unknown>, owner?: string): NumberColumnSpec {
  const prefix = owner ? `${owner}.` : '';
  return {
    type: 'number',
    name: checkName(`${prefix}column`, options.column),
    bounds: checkBounds(`${prefix}bounds`, options.bounds),
  };
}

/** Checks options that are two different bounded columns, and returns their specs and settings. */
export function columnPair(options: Record<string, unknown>, keys: readonly [string, string]) {
  const columns = keys.map((key): NumberColumnSpec =>
    boundedColumn(checkObject(key, options[key], ['column', 'bounds']), key),
  );
  checkDistinct(keys.join(' and '), [columns[0].name, columns[1].name]);
  const settings = Object.fromEntries(
    columns.map(({ name, bounds }, index) => [keys[index], { column: name, bounds }]),
  );
  return { columns, settings };
}

/** The names of the columns in such settings. */
export function pairNames(settings: object, keys: readonly [string, string]): string[] {
  return keys.map((key) => (settings as Record<string, BoundedColumn>)[key].column);
}
