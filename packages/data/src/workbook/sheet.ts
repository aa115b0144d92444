import { DpbootError, showValue } from '@dpboot/numeric';
import { type Bytes, concatenate, PIECE_LENGTH } from '../csv/bytes.js';
import type { CsvOptions } from '../csv/options.js';
import { settledBy } from '../remedy.js';
import { findName } from '../spelling.js';
import { entriesOf, notWorkbook } from './archive.js';
import { checkSize, MAX_WORKBOOK_BYTES, tooLarge } from './limits.js';

type Sheet = string | number;
type ReadSheet = (workbook: ArrayBuffer, sheet: Sheet) => Promise<unknown[][]>;

/** A sheet of an .xlsx workbook as CSV with one line a row, so that the rules for text hold for it too. */
export async function* sheetText(
  bytes: Bytes,
  { sheet = 1, decimal = '.', signal }: Pick<CsvOptions, 'sheet' | 'decimal' | 'signal'>,
): AsyncIterable<string> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const piece of bytes) {
    if ((length += piece.length) > MAX_WORKBOOK_BYTES) throw tooLarge();
    pieces.push(piece.slice());
  }
  const archive = new Uint8Array(concatenate(pieces.splice(0)));
  const entries = entriesOf(archive);
  if (!entries.some(({ name }) => name === 'xl/workbook.xml')) throw notWorkbook();
  const readSheet = await loadLibrary();
  await checkSize(entries, signal);

  let text = '';
  for (const row of await rowsOf(readSheet, archive.buffer, sheet)) {
    text += `${row.map((cell) => cellText(cell, decimal)).join(',')}\n`;
    if (text.length < PIECE_LENGTH) continue;
    yield text;
    text = '';
  }
  yield text;
}

async function loadLibrary(): Promise<ReadSheet> {
  // Bundlers leave an import within try alone when the package is not installed.
  try {
    return (await import('read-excel-file/universal')).readSheet;
  } catch (cause) {
    const message =
      'an Excel workbook needs the package read-excel-file, which is not installed or does not load. Save the sheet as CSV, or install it beside dpboot: npm install read-excel-file (with --global if dpboot is global)';
    throw new DpbootError('MISSING_DRIVER', message, { argument: 'source', cause });
  }
}

async function rowsOf(
  readSheet: ReadSheet,
  workbook: ArrayBuffer,
  sheet: Sheet,
): Promise<unknown[][]> {
  try {
    return await readSheet(workbook, sheet);
  } catch (cause) {
    const { sheets } = cause as { sheets?: string[] };
    if (!sheets) throw notWorkbook(cause);
    // A flag gives a place as text.
    const named = typeof sheet === 'string' ? findName(sheet, sheets) : [];
    const place = named.length === 1 ? named[0] + 1 : Number(sheet);
    if (typeof sheet === 'string' && sheets[place - 1]) return rowsOf(readSheet, workbook, place);
    const problem = `the workbook has no sheet ${showValue(sheet)}. Its sheets are ${showValue(sheets)}`;
    throw settledBy('sheet', 'INVALID_ARGUMENT', problem, 'Set {} to one of them');
  }
}

function cellText(cell: unknown, decimal: string): string {
  if (cell instanceof Date) return (cell.toJSON() ?? '').replace(/T00:00:00\.000Z|\.000Z|Z/, '');
  // A fourth decimal place keeps 1.234 from being taken for thousands.
  const text =
    typeof cell === 'number'
      ? String(cell)
          .replace(/^-?[1-9]\d{0,2}\.\d{3}$/, '$&0')
          .replace('.', decimal)
      : String((cell as string | boolean | null) ?? '').replace(/[\r\n]+/g, ' ');
  return /[,"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
