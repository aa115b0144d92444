import { DpbootError } from './error.js';
import { printable } from './printable.js';

const SHOWN_CHARACTERS = 60;
const SHOWN_ITEMS = 8;

/** A value as an error message shows it: short, quoted, and with no control characters. */
export function showValue(value: unknown): string {
  if (!Array.isArray(value)) return showItem(value);
  const items = value.slice(0, SHOWN_ITEMS).map(showItem);
  return `[${items.join(', ')}${value.length > SHOWN_ITEMS ? ', …' : ''}]`;
}

function showItem(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value !== 'string') return String(value);
  const text = value.length > SHOWN_CHARACTERS ? `${value.slice(0, SHOWN_CHARACTERS)}…` : value;
  // JSON leaves C1 controls and direction overrides alone, and terminals act on them.
  return printable(JSON.stringify(text));
}

/** The error "`name` must be `rule`, got `value`", with advice on what to do if there is any. */
export function invalidArgument(
  name: string,
  rule: string,
  value: unknown,
  advice?: string,
): DpbootError {
  const message = `${name} must be ${rule}, got ${showValue(value)}${advice ? `. ${advice}` : ''}`;
  return new DpbootError('INVALID_ARGUMENT', message, { argument: name });
}

/** Returns `value` if it is a finite number, and throws otherwise. */
export function checkFinite(name: string, value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw invalidArgument(name, 'a finite number', value);
}

/** Returns `value` if it is a finite number above 0, and throws otherwise. */
export function checkPositive(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0 && value < Infinity) return value;
  throw invalidArgument(name, 'a finite number above 0', value);
}

/** Returns `value` if it is a finite number of at least 0, and throws otherwise. */
export function checkNonNegative(name: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value < Infinity) return value;
  throw invalidArgument(name, 'a finite number of at least 0', value);
}

/** Returns `value` if it lies in [0, 1], and throws otherwise. */
export function checkProbability(name: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value <= 1) return value;
  throw invalidArgument(name, 'a number from 0 to 1', value);
}

/** Returns `value` if it lies in (0, 1), and throws otherwise. */
export function checkOpenProbability(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0 && value < 1) return value;
  const isPercentage = typeof value === 'number' && value > 1 && value < 100;
  const advice = isPercentage ? `For ${value}%, give ${+(value / 100).toPrecision(12)}` : undefined;
  throw invalidArgument(name, 'a number above 0 and below 1', value, advice);
}

/** Returns `value` if it is a whole number from `min` to `max`, and throws otherwise. */
export function checkInteger(
  name: string,
  value: unknown,
  min: number,
  max: number = Number.MAX_SAFE_INTEGER,
): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) {
    return value;
  }
  const isUnlimited = max === Number.MAX_SAFE_INTEGER && !(Number(value) > max);
  const span = isUnlimited ? `of at least ${min}` : `from ${min} to ${max}`;
  throw invalidArgument(name, `a whole number ${span}`, value);
}

/** Returns `value` if it is one of `choices`, and throws otherwise. */
export function checkChoice<const T>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw invalidArgument(name, `one of ${choices.map(showItem).join(', ')}`, value);
}

/**
 * Returns `value` if it is an object and no array, and throws otherwise. With `keys` it also
 * refuses any other key, so that a misspelt option is never ignored.
 */
export function checkObject(
  name: string,
  value: unknown,
  keys?: readonly string[],
): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw invalidArgument(name, keys ? `an object with ${keys.join(', ')}` : 'an object', value);
  }
  const record = value as Record<string, unknown>;
  const stray =
    keys && Object.keys(record).find((k) => record[k] !== undefined && !keys.includes(k));
  if (keys && stray !== undefined) {
    const message = `${name} has an unknown key ${showValue(stray)}. It takes ${keys.join(', ')}`;
    throw new DpbootError('INVALID_ARGUMENT', message, { argument: name });
  }
  return record;
}
