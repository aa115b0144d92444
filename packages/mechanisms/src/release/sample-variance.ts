/** In units of `unit`, so that it cannot overflow. */
export function sampleVariance(values: readonly number[], unit: number): number {
  const origin = values[0] / unit;
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const offset = values[i] / unit - origin;
    sum += offset;
    squares += offset * offset;
  }
  return Math.max(0, squares - sum * (sum / values.length)) / (values.length - 1);
}
