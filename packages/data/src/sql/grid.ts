import type { Bounds } from '@dpboot/mechanisms';
import { clamp } from '@dpboot/numeric';

/**
 * Steps across the bounds, over √n. Half a step is then 1/40 of the mean's standard error if the
 * standard deviation is a fifth of the range.
 */
const STEPS_PER_ROOT_ROW = 100;

/** Points `origin + k·step` for k from 0 to `last`, which cover the bounds. */
export interface Grid {
  readonly step: number;
  readonly origin: number;
  readonly last: number;
  /** The k-th point, within the bounds. */
  value(k: number): number;
}

/**
 * A grid from the bounds and n alone. Its step is 1, 2 or 5 times a power of ten, so that whole
 * numbers and cents stay as they are once the step is that fine.
 */
export function gridFor([low, high]: Bounds, n: number): Grid {
  const target = (high - low) / (STEPS_PER_ROOT_ROW * Math.sqrt(Math.max(n, 1)));
  const power = Math.floor(Math.log10(target));
  const distance = (digit: number): number => Math.abs(Math.log((digit * 10 ** power) / target));
  const digit = [1, 2, 5, 10].reduce((a, b) => (distance(b) < distance(a) ? b : a));
  const step = Number(`${digit}e${power}`);
  const [scale, first] = [Number(`1e${Math.abs(power)}`), Math.floor(low / step)];
  // Dividing by a power of ten gives the very double that the decimal would be read as.
  const point = (k: number): number =>
    power < 0 ? ((first + k) * digit) / scale : (first + k) * digit * scale;
  const last = Math.ceil(high / step) - first;
  return { step, origin: point(0), last, value: (k) => clamp(point(k), low, high) + 0 };
}

/** Powers of two that a fine grid spans. From bounds of 1e30 that reaches down to 1e-39. */
const OCTAVES = 230;
/** Data seldom fills more octaves than this, on both sides of zero. Each has under 2/ρ points. */
const FILLED_OCTAVES = 32;
const COARSEST_ERROR = 2 ** -12;

/** A grid with a step of its own between each two powers of two, the same on both sides of zero. */
export interface FineGrid {
  /** No octave's step is larger. */
  readonly step: number;
  /** No value moves by more than this share of itself, but that those below the octaves become 0. */
  readonly relativeError: number;
  readonly firstPower: number;
  /** Each octave's start, and its step as a fraction, since 0.1 is not a double. */
  readonly octaves: readonly { start: number; numerator: number; denominator: number }[];
}

/** A grid of nearly constant relative step, as fine as a result of `maxGroups` rows allows. */
export function fineGridFor(bounds: Bounds, n: number, maxGroups: number): FineGrid {
  // A quantile of data that fills a sliver of its bounds needs 20 times the usual steps.
  const affordable = (maxGroups / 5 / STEPS_PER_ROOT_ROW) ** 2;
  const { step } = gridFor(bounds, clamp(affordable, n, 20 ** 2 * n));
  const relativeError = Math.min(
    COARSEST_ERROR,
    2 ** -Math.floor(Math.log2(maxGroups / FILLED_OCTAVES)),
  );
  const lastPower = Math.floor(Math.log2(Math.max(-bounds[0], bounds[1])));
  const firstPower = Math.max(lastPower - OCTAVES + 1, -990);
  const octaves = Array.from({ length: lastPower - firstPower + 1 }, (_, index) => {
    const start = 2 ** (firstPower + index);
    const [digits, exponent] = Math.min(step, 2 * relativeError * start)
      .toExponential()
      .split('e');
    const digit = [5, 2, 1].find((digit) => digit <= Number(digits)) ?? 1;
    const power = Number(exponent);
    return {
      start,
      numerator: Number(`${digit}e${Math.max(power, 0)}`),
      denominator: Number(`1e${Math.max(-power, 0)}`),
    };
  });
  return { step, relativeError, firstPower, octaves };
}
