import type { Table } from '@dpboot/mechanisms';
import { checkObject } from '@dpboot/numeric';
import { checkReadOptions, checkSignal, READ_KEYS } from '../options.js';
import { tidy } from '../spelling.js';
import { Body } from './body.js';
import { type CsvSource, sizeOf } from './bytes.js';
import { findHeader } from './header.js';
import { checkFormat, type CsvOptions, FORMAT_KEYS } from './options.js';
import { textOf } from './text.js';

export const CSV_KEYS = [...READ_KEYS, ...FORMAT_KEYS, 'onProgress'];

/**
 * Streams CSV or TSV into the typed columns that a statistic reads. It finds the encoding, the
 * delimiter, the header and the decimal mark, and stops at anything that it cannot be sure of.
 *
 * @example
 * ```ts
 * import { readCsv } from '@dpboot/data';
 * import { mean } from '@dpboot/mechanisms';
 *
 * const { columns } = mean({ column: 'wage', bounds: [0, 2500] });
 * const table = await readCsv('Region;Wage\nsouth;1.204,50 €\nwest;987,00 €\n', { columns });
 * ```
 */
export async function readCsv(source: CsvSource, options: CsvOptions): Promise<Table> {
  checkObject('options', options, CSV_KEYS);
  checkReadOptions(options);
  const format = checkFormat(options);
  const { columns, onProgress, signal } = options;
  const state = { bytes: 0, isEncodingGuessed: false };
  const totalBytes = sizeOf(source);
  const text = textOf(source, { ...format, signal }, state);
  try {
    const header = await findHeader(text, format, columns);
    const body = new Body(header, options, state);
    const read = (piece: string): void => {
      body.push(piece);
      onProgress?.({ rows: body.rowCount, bytes: state.bytes, totalBytes });
    };
    read(header.rest);
    for await (const piece of text) read(piece);
    signal?.throwIfAborted();
    return body.finish();
  } finally {
    await text.return();
  }
}

/**
 * The names of a file's columns, from its first lines alone. A stream is closed afterwards. It takes
 * all of {@link readCsv}'s options, so that one object serves both.
 *
 * @example
 * ```ts
 * import { readCsvHeader } from '@dpboot/data';
 *
 * await readCsvHeader('Wages in March\n\nregion;wage\nsouth;354,94\n'); // ['region', 'wage']
 * ```
 */
export async function readCsvHeader(
  source: CsvSource,
  options: Partial<CsvOptions> = {},
): Promise<string[]> {
  checkObject('options', options, CSV_KEYS);
  const { columns, signal } = options;
  if (columns === undefined) checkSignal(signal);
  else checkReadOptions({ ...options, columns });
  const format = checkFormat(options);
  const text = textOf(source, { ...format, signal }, { bytes: 0, isEncodingGuessed: false });
  try {
    const { names } = await findHeader(text, format, columns);
    return names.map(tidy).filter((name) => name !== '');
  } finally {
    await text.return();
  }
}
