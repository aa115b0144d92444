// What a study's `columns` say, and how a question's options are completed from that.
import type { AutoBounds, Category, ColumnSpec, Guesses, Setting } from '@dpboot/mechanisms';
import { checkBounds, checkDistinct, checkLevels } from '@dpboot/mechanisms/internal';
import {
  checkObject,
  checkPositive,
  checkProbability,
  invalidArgument,
  showValue,
} from '@dpboot/numeric';
import { isRecord } from './conform.js';
import { at, type Path, StudyMistake } from './mistake.js';
import { nearest } from './nearest.js';
import type { ColumnKnowledge } from './spec.js';

type Known = Exclude<ColumnKnowledge, AutoBounds>;
type Options = Record<string, unknown>;

export type Knowledge = ReadonlyMap<string, Known>;

/** Guessed shares are typed to two digits, so their sum may be a little over 1. */
const MOST_SHARES = 1.05;

/** Checks every column, whether or not a question uses it. */
export function readKnowledge(columns: unknown): Knowledge {
  const entries = Object.entries(at(['columns'], () => checkObject('columns', columns ?? {})));
  return new Map(
    entries.map(([name, given]) => [
      name,
      at(['columns', name], () => checkKnown(showValue(name), given)),
    ]),
  );
}

function checkKnown(shown: string, given: unknown): Known {
  const known = (isRecord(given) ? given : { bounds: given }) as Known;
  const { bounds, sd, levels, shares } = known;
  const isOpen = bounds === 'auto' || (Array.isArray(bounds) && bounds.includes('auto'));
  if (bounds !== undefined && !isOpen) checkBounds(`the bounds of ${shown}`, bounds);
  if (sd !== undefined) checkPositive('sd', sd);
  if (levels !== undefined) checkLevels(`the levels of ${shown}`, levels, 1);
  if (shares === undefined) return known;
  const rule = 'a share for each level, which add up to at most 1';
  if (!Array.isArray(shares) || shares.length !== levels?.length) {
    throw invalidArgument('shares', rule, shares);
  }
  const sum = shares.reduce((total: number, share) => total + checkProbability('shares', share), 0);
  if (sum > MOST_SHARES) throw invalidArgument('shares', rule, shares);
  return known;
}

/**
 * A statistic's options, with the bounds and levels that they leave to `columns`. An optional list
 * is taken from there only if no other optional setting was chosen in its place.
 */
export function completeOptions(
  settings: readonly Setting[],
  options: Options,
  knowledge: Knowledge,
  path: Path,
): Options {
  const completed = settings.map((setting): [string, unknown] => {
    const value = options[setting.key];
    const place = [...path, setting.key];
    if (setting.kind === 'bounds' || setting.kind === 'levels') {
      const column = options[setting.of];
      const hasRival = settings.some(
        (other) => other.optional && other.kind === 'numbers' && options[other.key] !== undefined,
      );
      const isOwn = settings.some(({ key, optional }) => key === setting.of && !optional);
      const isNeeded = typeof column === 'string' && !(setting.optional && isOwn && hasRival);
      if (value !== undefined || !isNeeded) return [setting.key, value];
      const found = lookUp(knowledge, column, setting.kind, [...path, setting.of], setting.key);
      return [setting.key, found];
    }
    if (value === undefined) return [setting.key, value];
    if (setting.kind === 'features') return [setting.key, featuresOf(value, knowledge, place)];
    if (setting.kind === 'weight') return [setting.key, weightOf(value, knowledge, place)];
    if (setting.kind !== 'boundedColumn') return [setting.key, value];
    const given = typeof value === 'string' ? { column: value } : value;
    if (!isRecord(given) || typeof given.column !== 'string') return [setting.key, given];
    const bounds = given.bounds ?? lookUp(knowledge, given.column, 'bounds', place);
    return [setting.key, { ...given, bounds }];
  });
  return Object.fromEntries(completed.filter(([, value]) => value !== undefined));
}

/** `false` stands for no weights, and a column's name alone takes its upper bound for the limit. */
export function weightOf(value: unknown, knowledge: Knowledge, path: Path): unknown {
  if (value === false) return undefined;
  const given = typeof value === 'string' ? { column: value } : value;
  if (!isRecord(given) || typeof given.column !== 'string' || given.max !== undefined) return given;
  const bounds = lookUp(knowledge, given.column, 'bounds', path, 'max') as AutoBounds;
  return { ...given, max: bounds === 'auto' ? bounds : bounds[1] };
}

function featuresOf(value: unknown, knowledge: Knowledge, path: Path): unknown {
  if (!Array.isArray(value) && !isRecord(value) && typeof value !== 'string') return value;
  const entries = [value as unknown].flat().flatMap((item, index) => {
    const place = Array.isArray(value) ? [...path, index] : path;
    const given = typeof item === 'string' ? { [item]: null } : item;
    if (!isRecord(given)) {
      throw new StudyMistake(place, `a feature must be a column's name, got ${showValue(item)}`);
    }
    return Object.entries(given).map(([name, own]): [string, unknown] => {
      if (own !== null) return [name, own];
      const { bounds, levels } = knowledge.get(name) ?? {};
      if (bounds && levels) {
        const problem = `${showValue(name)} has both bounds and levels under columns, so give the feature one of them here`;
        throw new StudyMistake([...place, name], problem);
      }
      if (levels) return [name, { levels }];
      return [name, bounds ?? lookUp(knowledge, name, 'bounds or levels', [...place, name])];
    });
  });
  const names = entries.map(([name]) => name);
  at(path, () => checkDistinct('features', names));
  return Object.fromEntries(entries);
}

function lookUp(
  knowledge: Knowledge,
  column: string,
  need: 'bounds' | 'levels' | 'bounds or levels',
  path: Path,
  key = need as string,
): AutoBounds | readonly Category[] {
  const found = need === 'bounds or levels' ? undefined : knowledge.get(column)?.[need];
  if (found) return found;
  const best = knowledge.has(column) ? undefined : nearest(column, [...knowledge.keys()]);
  const forms = [
    ...(need === 'levels' ? [] : ['[low, high]', 'auto']),
    ...(need === 'bounds' ? [] : ['{ levels: [...] }']),
  ];
  const slip = best?.isClose ? ` Did you mean ${showValue(best.choice)}?` : '';
  const problem = `${showValue(column)} has no ${need}.${slip} List it under columns as ${forms.join(' or ')}, or give ${key} here`;
  throw new StudyMistake(path, problem);
}

/** The guesses of `columns` that bear on a statistic. */
export function guessesOf(columns: readonly ColumnSpec[], knowledge: Knowledge): Guesses {
  const spreads = columns.flatMap(({ name, type }): [string, number][] => {
    const sd = knowledge.get(name)?.sd;
    return type === 'number' && sd !== undefined ? [[name, sd]] : [];
  });
  const shares = columns.flatMap((spec): [string, number[]][] => {
    const { levels = [], shares } = knowledge.get(spec.name) ?? {};
    if (!shares || spec.type === 'number') return [];
    const names = levels.map(String);
    const places =
      spec.type === 'category'
        ? spec.levels.map((level) => names.indexOf(level))
        : [names.findIndex((name) => /^(?:1|true|yes)$/i.test(name))];
    return places.includes(-1) ? [] : [[spec.name, places.map((place) => shares[place])]];
  });
  return {
    ...(spreads.length > 0 && { spreads: Object.fromEntries(spreads) }),
    ...(shares.length > 0 && { shares: Object.fromEntries(shares) }),
  };
}
