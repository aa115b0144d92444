/** Outside this range a number is easier to read with an exponent. */
const PLAIN = { least: 1e-4, most: 1e12 };

export const count = (value: number): string => value.toLocaleString('en-US');

/** The value to at most so many significant digits. */
export function digits(value: number, significant = 3): string {
  if (!Number.isFinite(value)) return value < 0 ? '-∞' : '∞';
  const rounded = Number(value.toPrecision(significant));
  const size = Math.abs(rounded);
  if (size !== 0 && (size < PLAIN.least || size >= PLAIN.most)) return rounded.toExponential();
  return rounded.toLocaleString('en-US', { maximumSignificantDigits: significant });
}

/** A positive upper bound, rounded up so that the text is a bound too. */
export function upperBound(value: number, significant = 3): string {
  const nearest = Number(value.toPrecision(significant));
  if (nearest >= value) return digits(nearest, significant);
  const power = Number(value.toExponential().split('e')[1]);
  return digits(nearest + 10 ** (power - significant + 1), significant);
}

export const percent = (share: number, significant = 3): string =>
  `${digits(100 * share, significant)}%`;

/** A tick keeps all its digits, short of round-off, so that close ticks stay apart. */
export const axisNumber = (value: number): string => digits(value, 12);
