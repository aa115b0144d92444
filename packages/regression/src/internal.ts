// What the benchmarks need of this package. It is no public API, and may change in any release.
import { type Column, createTable, type Statistic } from '@dpboot/mechanisms';
import { encodeData, evaluateWhole, type Kernel } from '@dpboot/mechanisms/internal';

/**
 * A regression's coefficients in the user's units, with no noise: **nothing about them is private**.
 * They are NaN where no fit exists, as with separable data or collinear features and no penalty.
 *
 * @param counts - How many people each row stands for, such as a resample's counts. Zero is allowed.
 */
export function exactCoefficients(
  { method, columns: specs }: Statistic,
  columns: Readonly<Record<string, Column>>,
  counts?: ArrayLike<number>,
): number[] {
  const data = encodeData(createTable(columns, { counts }), specs, method.units, 'refuse');
  // Round-off stands in for the noise, so that a singular matrix is still found to be one.
  const evaluate = (kernel: Kernel) => ({ values: evaluateWhole(kernel, data), noiseSd: 1e-13 });
  const procedure = method.start((_, kernel) => evaluate(kernel), data.n);
  return procedure
    .linearise({ ...evaluate(procedure.kernel), n: Infinity, rounding: 0 })
    .map((result) => ('warning' in result ? NaN : result.value));
}
