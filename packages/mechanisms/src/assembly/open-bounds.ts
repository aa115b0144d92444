import { invalidArgument } from '@dpboot/numeric';
import type { AutoBounds, Bounds } from '../definitions/columns.js';
import type { Setting } from '../definitions/settings.js';

/** The ends that the user gave, with `undefined` for one that is to be found. */
export type Ends = readonly [low: number | undefined, high: number | undefined];

/** Where an open end is clamped before any bounds are found. */
export const OPEN_END = 1e30;

type Options = Record<string, unknown>;

const isRecord = (value: unknown): value is Options =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The options with each column's bounds replaced. What has the wrong form is left to be refused. */
export function mapBounds(
  settings: readonly Setting[],
  options: Options,
  replace: (column: string, bounds: unknown) => unknown,
): Options {
  const mapped = settings.flatMap((setting): [string, unknown][] => {
    const { key, kind } = setting;
    const value = options[key];
    if (value === undefined) return [];
    if (kind === 'bounds') return [[key, replace(options[setting.of] as string, value)]];
    if (!isRecord(value) || Object.getPrototypeOf(value) === Map.prototype) return [];
    const column = value.column as string;
    if (kind === 'boundedColumn')
      return [[key, { ...value, bounds: replace(column, value.bounds) }]];
    if (kind === 'weight') {
      return [[key, { ...value, max: (replace(column, [0, value.max]) as unknown[])[1] }]];
    }
    if (kind !== 'features') return [];
    const features = Object.entries(value).map(([name, bounds]) => [name, replace(name, bounds)]);
    return [[key, Object.fromEntries(features)]];
  });
  return { ...options, ...Object.fromEntries(mapped) };
}

/** The given ends, if any end of these bounds is `'auto'`. */
export function openEnds(bounds: unknown): Ends | undefined {
  if (bounds === 'auto') return [undefined, undefined];
  if (!Array.isArray(bounds) || bounds.length !== 2 || !bounds.includes('auto')) return undefined;
  const [low, high] = bounds.map((end: unknown) => {
    if (end === 'auto') return undefined;
    if (typeof end === 'number' && Math.abs(end) <= OPEN_END / 4) return end + 0;
    throw invalidArgument('bounds', `'auto' beside a number within ±${OPEN_END / 4}`, bounds);
  });
  return [low, high];
}

/** As the settings of a release hold them. */
export function writeEnds([low, high]: Ends): AutoBounds {
  return low === undefined && high === undefined ? 'auto' : [low ?? 'auto', high ?? 'auto'];
}

/** Bounds that keep the given ends. They are `width` apart, or as the size of an end needs. */
export function boundsAround([low, high]: Ends, width?: number): Bounds {
  const span = Math.max(width ?? 1, Math.abs(low ?? high ?? 0) * (width ? 1e-6 : 1));
  if (low !== undefined) return [low, low + span];
  return high === undefined ? [-span / 2, span / 2] : [high - span, high];
}
