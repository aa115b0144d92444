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
