// What the command and the benchmarks need of this package. It is no public API, and may change in any release.
import { type CatalogueEntry, type Column, createTable, type Statistic } from '@dpboot/mechanisms';
import {
  encodeData,
  evaluateWhole,
  type Kernel,
  catalogueOf,
  steer,
} from '@dpboot/mechanisms/internal';
import * as list from './statistics/list.js';

/** This package's built-in statistics, as data. */
export function regressionStatistics(): CatalogueEntry[] {
  return catalogueOf(list);
}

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
  const { n } = data;
  const evaluate = (kernel: Kernel) => ({ values: evaluateWhole(kernel, data), noiseSd: 1e-13, n });
  const procedure = steer(method.start({ n, mu: Infinity }), ({ kernel }) => evaluate(kernel));
  return procedure
    .linearise({ ...evaluate(procedure.kernel), n: Infinity, rounding: 0 })
    .map((result) => ('value' in result ? result.value : NaN));
}
