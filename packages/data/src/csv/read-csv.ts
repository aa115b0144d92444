import type { ColumnSpec, Table } from '@dpboot/mechanisms';
import { checkObject, DpbootError } from '@dpboot/numeric';
import { Collector } from '../cells/collector.js';
import { checkReadOptions, checkSignal, READ_KEYS } from '../options.js';
import { tidy } from '../spelling.js';
import { Body } from './body.js';
import { type CsvSource, sizeOf } from './bytes.js';
import { findHeader, type Wanted } from './header.js';
import { MAX_VALUES } from './limits.js';
import { checkFormat, type CsvOptions, FORMAT_KEYS } from './options.js';
import { textOf, type TextState } from './text.js';

export const CSV_KEYS = [...READ_KEYS, ...FORMAT_KEYS, 'onProgress'];

/** The rows in a file's first bytes foretell their number, which this factor then seldom falls short of. */
const SAMPLE_BYTES = 2 ** 20;
const SPARE_ROOM = 1.05;

/**
 * Streams CSV or TSV, or reads a sheet of an .xlsx workbook, into the typed columns of a statistic,
 * with its `derive`, `where` and `person` applied. It finds the encoding, the delimiter, the header
 * and the decimal mark, and stops at anything that it cannot be sure of.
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
  return readSizedCsv(source, options, sizeOf(source));
}

/** {@link readCsv} for a stream whose size the caller may know. */
export async function readSizedCsv(
  source: CsvSource,
  options: CsvOptions,
  totalBytes: number | undefined,
): Promise<Table> {
  checkObject('options', options, CSV_KEYS);
  checkReadOptions(options);
  const format = checkFormat(options);
  const { columns, onProgress, signal } = options;
  const state: TextState = { bytes: 0, isEncodingGuessed: false };
  const text = textOf(source, { ...options, ...format }, state);
  try {
    const header = await findHeader(text, format, state, wantedBy(columns));
    const collector = new Collector(columns, {
      ...options,
      delimiter: header.delimiter,
      line: () => body.line(),
      isEncodingGuessed: () => state.isEncodingGuessed,
    });
    const body: Body = new Body(header, collector, options);
    let hasRoom = false;
    const read = (piece: string): void => {
      body.push(piece);
      if (!hasRoom && totalBytes && state.bytes >= SAMPLE_BYTES) {
        const rows = Math.ceil((SPARE_ROOM * body.rowCount * totalBytes) / state.bytes);
        if (collector.size(rows) <= MAX_VALUES) collector.reserve(rows);
        hasRoom = true;
      }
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
  const state: TextState = { bytes: 0, isEncodingGuessed: false };
  const text = textOf(source, { ...options, ...format }, state);
  try {
    const wanted = columns && wantedBy(columns);
    const { names } = await findHeader(text, format, state, wanted);
    return names.map(tidy).filter((name) => name !== '');
  } finally {
    await text.return();
  }
}

function wantedBy(columns: readonly ColumnSpec[]): readonly Wanted[] {
  const { fields } = new Collector(columns, { line: () => undefined });
  if (fields.length > 0) return fields;
  // With no name to look for, the rows would decide which line is the header.
  const message =
    'the statistic reads no column of the file. Let its filter or a derived column use one';
  throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'columns' });
}
