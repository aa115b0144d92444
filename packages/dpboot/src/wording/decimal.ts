/** Which way a number moves to its last digit. */
export type Direction = 'down' | 'nearest' | 'up';

/** Between these powers of ten a number is written in full, and beyond them with an exponent. */
const PLAIN_POWERS = { least: -5, most: 14 };

/** The power of ten of a finite number's first digit. */
export function leadingPower(value: number): number {
  return Number(value.toExponential().split('e')[1]);
}

/** How many times 10^power goes into the value. It works on decimal digits, so 0.1 is exact. */
function countUnits(value: number, power: number, direction: Direction): bigint {
  const [whole, fraction = ''] = value.toExponential().split('e')[0].split('.');
  const digits = BigInt(whole + fraction);
  const shift = leadingPower(value) - fraction.length - power;
  if (shift >= 0) return digits * 10n ** BigInt(shift);
  const unit = 10n ** BigInt(-shift);
  const moved = digits + { down: 0n, nearest: unit / 2n, up: unit - 1n }[direction];
  return moved / unit - (moved % unit < 0n ? 1n : 0n);
}

/** The value as text whose last digit stands for 10^power. */
export function toPower(value: number, power: number, direction: Direction): string {
  if (!Number.isFinite(value)) return value < 0 ? '-∞' : '∞';
  const units = countUnits(value, power, direction);
  if (units === 0n && (power >= 0 || power < PLAIN_POWERS.least)) return '0';
  const sign = units < 0n ? '-' : '';
  const digits = units.toString().slice(sign.length);
  const leading = power + digits.length - 1;
  if (leading < PLAIN_POWERS.least || leading > PLAIN_POWERS.most) {
    return `${sign}${digits[0]}${digits.length > 1 ? '.' : ''}${digits.slice(1)}e${leading}`;
  }
  if (power >= 0) return sign + digits + '0'.repeat(power);
  const padded = digits.padStart(1 - power, '0');
  return `${sign}${padded.slice(0, power)}.${padded.slice(power)}`;
}

/** The value to at most this many significant digits, with no trailing zeros. */
export function toDigits(value: number, digits: number, direction: Direction = 'nearest'): string {
  const power = Number.isFinite(value) ? leadingPower(value) - digits + 1 : 0;
  return toPower(value, power, direction).replace(/\.0*(?=e|$)|(?<=\.\d*[1-9])0+(?=e|$)/, '');
}

/** A number with all its digits, as its user would type it: 1e-6, and not 0.000001. */
export function exactly(value: number): string {
  const isTiny = value !== 0 && Math.abs(value) < 1e-3;
  return (isTiny ? value.toExponential() : String(value)).replace('e+', 'e');
}

/** A share as a percentage. */
export function percent(share: number, digits: number, direction?: Direction): string {
  return `${toDigits(Number((100 * share).toPrecision(15)), digits, direction)}%`;
}

/** A count and its noun, such as "28,155 rows". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  // Intl would do this, but takes longer to start than the rest of the wording does to run.
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : plural}`;
}

/** Such as "a, b and c". */
export function listed(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}
