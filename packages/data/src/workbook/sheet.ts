import { DpbootError } from '@dpboot/numeric';
import { type Bytes, concatenate, PIECE_LENGTH } from '../csv/bytes.js';
import type { CsvOptions } from '../csv/options.js';
import { entriesOf, notWorkbook } from './archive.js';
import { chooseSheet, sheetsOf } from './contents.js';
import { checkSize, MAX_WORKBOOK_BYTES, tooLarge } from './limits.js';

type ReadSheet = (
  workbook: ArrayBuffer,
  place: number,
  options: { trim: boolean },
) => Promise<unknown[][]>;

/** A sheet of an .xlsx workbook as CSV with one line a row, so that the rules for text hold for it too. */
export async function* sheetText(
  bytes: Bytes,
  { sheet = 1, decimal = '.', signal }: Pick<CsvOptions, 'sheet' | 'decimal' | 'signal'>,
  onSheets: (read: string, all: string[]) => void,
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
  const lastRows = await checkSize(entries, signal);
  const sheets = await sheetsOf(entries);
  const { name, place, path } = chooseSheet(sheets, sheet);
  onSheets(
    name,
    sheets.map(({ name }) => name),
  );
  const rows = await readSheet(archive.buffer, place, { trim: false }).catch((cause: unknown) => {
    throw notWorkbook(cause);
  });
  // The library drops last rows that hold only errors or empty text, and those may be people.
  const blank = rows.at(0)?.map(() => null) ?? [];
  while (rows.length < (lastRows.get(path) ?? 0)) rows.push(blank);

  let text = '';
  for (const row of rows) {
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
