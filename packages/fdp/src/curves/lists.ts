import { checkProbability, DpbootError, invalidArgument } from '@dpboot/numeric';

/** Keeps any one call within a few seconds and a few hundred megabytes. */
const MAX_ITEMS = 1_000_000;
/** Admits probabilities that were rounded to nine places. */
const SUM_SLACK = 1e-8;

/** A copy of `value` if it is an array or a typed array of a workable length. */
export function checkList<T>(name: string, value: ArrayLike<T>): T[] {
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  if (!isList || !(value.length > 0)) throw invalidArgument(name, 'a list with an item', value);
  if (value.length <= MAX_ITEMS) return Array.from(value as ArrayLike<T>);
  const message = `${name} must have at most ${MAX_ITEMS} items, got ${value.length}`;
  throw new DpbootError('LIMIT_EXCEEDED', message, { argument: name });
}

/** Probabilities that sum to 1, with what rounding left of their sum divided out. */
export function checkWeights(name: string, value: ArrayLike<number>): number[] {
  const weights = checkList(name, value).map((x, i) => checkProbability(`${name}[${i}]`, x));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (Math.abs(total - 1) <= SUM_SLACK) return weights.map((weight) => weight / total);
  throw invalidArgument(name, 'probabilities that sum to 1', weights, `They sum to ${total}`);
}
