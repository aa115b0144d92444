/** The mean of the values, and their sample variance in units of `unit` so that it cannot overflow. */
export function replicateSpread(
  values: readonly number[],
  unit: number,
): { mean: number; variance: number } {
  const origin = values[0] / unit;
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const offset = values[i] / unit - origin;
    sum += offset;
    squares += offset * offset;
  }
  const shift = sum / values.length;
  const variance = Math.max(0, squares - sum * shift) / (values.length - 1);
  return { mean: (origin + shift) * unit, variance };
}
