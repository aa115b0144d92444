/** Powers of ten up to this one are exact doubles. */
const EXACT_POWER = 22;
const POWERS = Array.from({ length: EXACT_POWER + 1 }, (_, power) => Number(`1e${power}`));

/**
 * The number in [from, to] with the fewest digits, and among equals the nearest to `near`. Heaps in
 * data lie on such numbers. It is the very double that the decimal would be read as.
 */
export function roundest(from: number, to: number, near: number): number {
  const power = Math.floor(Math.log10(to - from));
  if (!(to - from > 1e-14 * Math.abs(near) && power > -300)) return near;
  return multipleIn(from, to, near, power + 1) ?? multipleIn(from, to, near, power) ?? near;
}

/** The multiple of 10^power in [from, to] that is nearest to `near`, if there is one. */
export function multipleIn(from: number, to: number, near: number, power: number) {
  const exact = near / decimal(1, power);
  const nearest = Math.round(exact);
  if (!Number.isSafeInteger(nearest)) return undefined;
  return [nearest, nearest > exact ? nearest - 1 : nearest + 1]
    .map((count) => decimal(count, power) + 0)
    .find((value) => from <= value && value <= to);
}

function decimal(count: number, power: number): number {
  if (Math.abs(power) > EXACT_POWER) return Number(`${count}e${power}`);
  return power < 0 ? count / POWERS[-power] : count * POWERS[power];
}

const bits = new BigInt64Array(1);
const double = new Float64Array(bits.buffer);

/** The double just below x. The share at or below it is the share strictly below x. */
export function justBelow(x: number): number {
  if (x === 0) return -Number.MIN_VALUE;
  double[0] = x;
  bits[0] += x > 0 ? -1n : 1n;
  return double[0] + 0;
}

/** The double just above x. */
export function justAbove(x: number): number {
  return -justBelow(-x) + 0;
}
