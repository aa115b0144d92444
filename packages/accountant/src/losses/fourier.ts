import FFT from 'fft.js';

/** A table takes as long to make as a convolution, and up to 20 MB, so it stays until memory is collected. */
const transforms = new Map<number, WeakRef<FFT>>();

/** The transform of this size, a power of two. */
export function transformOf(size: number): FFT {
  const fft = transforms.get(size)?.deref() ?? new FFT(size);
  transforms.set(size, new WeakRef(fft));
  return fft;
}

/**
 * Writes to `values` the real sequence whose coefficients up to the middle one are `half`, starting
 * at the index `first`. The Hartley transform, Re − Im of Fourier's, is its own inverse and keeps
 * the ℓ2 norm, so this takes a real transform and two more roundings in place of a complex one.
 */
export function invertReal(
  fft: FFT,
  half: Float64Array,
  first: number,
  values: Float64Array,
  scratch: Float64Array,
): void {
  toHartley(half, 0, 1, values);
  fft.realTransform(scratch, values);
  toHartley(scratch, wrap(first, values.length), 1 / values.length, values);
}

function toHartley(half: Float64Array, first: number, scale: number, values: Float64Array): void {
  const mask = values.length - 1;
  for (let j = 0; j <= values.length >>> 1; j++) {
    values[(-j - first) & mask] = (half[2 * j] + half[2 * j + 1]) * scale;
    values[(j - first) & mask] = (half[2 * j] - half[2 * j + 1]) * scale;
  }
}

/** The place of any whole index on a circle of this size. */
export function wrap(index: number, size: number): number {
  return index - size * Math.floor(index / size);
}
