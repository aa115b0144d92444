// How settings are spelt on a command line. Each form is read and written here, so the two agree.
import type { AutoBounds, BoundedColumn, Category, Weight } from '@dpboot/mechanisms';
import { invalidArgument } from '@dpboot/numeric';
import { exactly } from '../wording/decimal.js';

/** Before a list of levels that could be taken for bounds. */
const LEVELS = 'levels:';
const AUTO = 'auto';
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** `groupMeans` as `group-means`. */
export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Text. A flag in its place means that the value was forgotten. */
export function readText(text: string, flag: string): string {
  if (text === '' || /^--[a-z]/.test(text))
    throw invalidArgument(flag, 'followed by a value', text);
  return text;
}

/** A finite decimal number, or `undefined`. `Number` alone takes '' for 0 and '0x10' for 16. */
export function readDecimal(text: string): number | undefined {
  const plain = text.trim().replaceAll('−', '-');
  return DECIMAL.test(plain) && Number.isFinite(+plain) ? +plain : undefined;
}

export function readNumber(text: string, flag: string): number {
  const value = readDecimal(text);
  if (value !== undefined) return value;
  const share = text.endsWith('%') ? readDecimal(text.slice(0, -1)) : undefined;
  let advice = text.includes(',') ? 'Write a decimal point, and no thousands separator' : undefined;
  if (share !== undefined) advice = `For ${text}, give ${+(share / 100).toPrecision(12)}`;
  throw invalidArgument(flag, 'a number', text, advice);
}

export function readNumbers(text: string, flag: string): number[] {
  return text.split(',').map((item) => readNumber(item, flag));
}

const readEnd = (text: string): number | 'auto' | undefined =>
  text.trim() === AUTO ? AUTO : readDecimal(text);

export const writeEnd = (end: number | 'auto'): string => (end === AUTO ? end : exactly(end));

export function readBounds(text: string, flag: string): AutoBounds {
  if (readEnd(text) === AUTO) return AUTO;
  const [low, high, ...rest] = text.split(':').map(readEnd);
  if (low !== undefined && high !== undefined && rest.length === 0) {
    if (low === AUTO || high === AUTO || low < high) return [low, high];
  }
  const advice =
    'Choose them from what is publicly known, never from the data. ' +
    'Or give auto or 0:auto, which spends some of the budget to find them';
  throw invalidArgument(flag, 'LOW:HIGH with LOW below HIGH, such as 0:2500', text, advice);
}

export function writeBounds(bounds: AutoBounds): string {
  return bounds === AUTO ? bounds : bounds.map(writeEnd).join(':');
}

/** Splits at each mark that has no backslash before it. The escapes stay. */
function split(text: string, mark: ',' | '='): string[] {
  const parts = [''];
  for (const [token] of text.matchAll(/\\[\\,=]|[^]/g)) {
    if (token === mark) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts;
}

export const unescape = (text: string): string => text.replace(/\\([\\,=])/g, '$1');

const itemsOf = (text: string): string[] => split(text, ',').map((item) => unescape(item.trim()));

export function readList(text: string, flag: string): string[] {
  if (!itemsOf(text).includes('')) return itemsOf(text);
  throw invalidArgument(flag, 'a list such as a,b,c with no empty item', text);
}

export function writeList(items: readonly string[]): string {
  return items.map((item) => item.replace(/[\\,]/g, '\\$&')).join(',');
}

/** `NAME=VALUE` as its two parts, or `undefined` if it has no name. */
export function readPair(text: string): [name: string, value: string] | undefined {
  const [name, ...rest] = split(text, '=');
  return name && rest.length > 0 ? [unescape(name), rest.join('=')] : undefined;
}

export function writePair(name: string, value: string): string {
  return `${name.replace(/[\\=]/g, '\\$&')}=${value}`;
}

export function readBoundedColumn(text: string, flag: string): BoundedColumn<AutoBounds> {
  const pair = readPair(text);
  if (!pair)
    throw invalidArgument(flag, 'COLUMN=LOW:HIGH, such as wage=0:2500, or COLUMN=auto', text);
  return { column: pair[0], bounds: readBounds(pair[1], flag) };
}

export function readWeight(text: string, flag: string): Weight {
  const [column, limit = ''] = readPair(text) ?? [];
  const max = readEnd(limit);
  if (column && max !== undefined) return { column, max };
  const advice = 'MAX is a public limit on the weights, or auto to spend some of the budget on one';
  throw invalidArgument(flag, 'COLUMN=MAX, such as weight=5000', text, advice);
}

export function readFormula(text: string, flag: string): [name: string, formula: string] {
  const [name = '', formula = ''] = readPair(text)?.map((part) => part.trim()) ?? [];
  // The sign in `wage>=750` or `a==b` belongs to a test that was given no name.
  if (/[^<>!]$/.test(name) && /^[^=]/.test(formula)) return [name, formula];
  throw invalidArgument(flag, `NAME=EXPRESSION, such as 'high=wage >= 750'`, text);
}

export type Feature = AutoBounds | { readonly levels: readonly Category[] };

/** Bounds, or a likely slip for them: 0,18 or 0,5:1,5. */
function looksLikeBounds(text: string): boolean {
  const items = itemsOf(text);
  const isNumeric = (part: string): boolean => readDecimal(part) !== undefined;
  if (items.length < 2 || (items.length === 2 && items.every(isNumeric))) return true;
  const ends = text.split(':');
  return ends.length === 2 && ends.every((end) => end.split(',').every(isNumeric));
}

export function readFeature(text: string, flag: string): [name: string, feature: Feature] {
  const [name, value] = readPair(text) ?? ['', ''];
  if (value.startsWith(LEVELS))
    return [name, { levels: readList(value.slice(LEVELS.length), flag) }];
  if (!looksLikeBounds(value)) return [name, { levels: readList(value, flag) }];
  if (value.includes(':') || value === AUTO) return [name, readBounds(value, flag)];
  const rule = 'COLUMN=LOW:HIGH or COLUMN=auto for a number, or COLUMN=A,B,C for a category';
  const advice = value.includes(',')
    ? `For two levels that are numbers, write ${name}=${LEVELS}${value}`
    : undefined;
  throw invalidArgument(flag, rule, text, advice);
}

export function writeFeature(name: string, feature: Feature): string {
  if (feature === AUTO || !('levels' in feature)) return writePair(name, writeBounds(feature));
  const list = writeList(feature.levels.map(String));
  return writePair(name, looksLikeBounds(list) || list.startsWith(LEVELS) ? LEVELS + list : list);
}
