/** The shortest decimal of any double has fewer places than this. */
const PLACES = 350;
/** Each step moves a double by a unit or two in its last place, and the first guess is that near. */
const MAX_STEPS = 16;

/**
 * The decimal that `value` prints as, raised to `power` and scaled to a whole number. Sums of these
 * are exact, so 0.1 and 0.2 make 0.3.
 */
export function toExact(value: number, power: 1 | 2): bigint {
  const [mantissa, exponent] = value.toExponential().split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  const shift = PLACES + Number(exponent) - fraction.length;
  return (BigInt(whole + fraction) * 10n ** BigInt(shift)) ** BigInt(power);
}

/** The inverse of {@link toExact}, rounded in the given direction where it is not exact. */
export function fromExact(exact: bigint, power: 1 | 2, rounding: 'up' | 'down'): number {
  let value = Number(`${power === 2 ? squareRoot(exact) : exact}e-${PLACES}`);
  for (let step = 0; step < MAX_STEPS; step++) {
    const error = toExact(value, power) - exact;
    if (rounding === 'up' ? error >= 0n : error <= 0n) break;
    const unit = Math.max(value * Number.EPSILON * 0.75, Number.MIN_VALUE);
    value += rounding === 'up' ? unit : -unit;
  }
  return value;
}

/** Newton's method from above, which falls to the whole part of the root. */
function squareRoot(square: bigint): bigint {
  if (square === 0n) return 0n;
  let root = 1n << BigInt(2 * square.toString(16).length);
  for (let next = (root + square / root) / 2n; next < root; next = (root + square / root) / 2n) {
    root = next;
  }
  return root;
}
