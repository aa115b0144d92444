import type { DpbootError } from '@dpboot/numeric';
import { settledBy } from '../remedy.js';

/** Over a hundred of Excel's largest cells, and little enough to parse again as it grows. */
export const MAX_LINE_LENGTH = 4_000_000;
/** Above the 16,384 columns of Excel and the 32,767 of Stata/SE. */
export const MAX_COLUMNS = 50_000;
/** Rows times the columns read: 2 GB of doubles. Past that an engine should do the scan. */
export const MAX_VALUES = 250_000_000;
/** Title blocks run to a few dozen lines. */
export const MAX_HEADER_LINE = 100;

export function lineTooLong(line: number): DpbootError {
  const problem = `line ${line} starts a row of more than ${MAX_LINE_LENGTH} characters, which is the limit`;
  const advice = 'Look there for a quote that is never closed. If the file is not UTF-8, set {}';
  return settledBy('encoding', 'LIMIT_EXCEEDED', problem, advice);
}
