/** The inner product of the first `length` entries, on two sums so that additions overlap. */
export function dot(a: Float64Array, b: Float64Array, length = a.length): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return i < length ? even + odd + a[i] * b[i] : even + odd;
}

/** The ℓ2 norm. */
export function norm(a: Float64Array): number {
  return Math.sqrt(dot(a, a, a.length));
}

/** Adds factor·source to the first `length` entries of `target`. */
export function addScaled(
  target: Float64Array,
  factor: number,
  source: Float64Array,
  length = source.length,
): void {
  for (let i = 0; i < length; i++) target[i] += factor * source[i];
}
