import { DpbootError } from '@dpboot/numeric';
import { type Entry, notWorkbook, unpack } from './archive.js';

/** A workbook is read in memory, at several times this size. It holds some five million cells. */
export const MAX_WORKBOOK_BYTES = 200_000_000;
/** Rows times columns, since one cell in a far corner makes the library fill all that is above it. */
const MAX_CELLS = 50_000_000;
/** Excel's own limit. */
const MAX_SHEET_ROWS = 2 ** 20;

const ADDRESSED =
  /<(?:\w+:)?(c|row)\s(?:[^<>]*?\s)?r\s*=\s*["']([^"'<>]*)[^<>]*>(<\/(?:\w+:)?c>)?/g;

export function tooLarge(
  what = `more than ${MAX_WORKBOOK_BYTES} bytes when unpacked`,
): DpbootError {
  const message = `the workbook has ${what}, which is the limit. Save the sheet as CSV`;
  return new DpbootError('LIMIT_EXCEEDED', message, { argument: 'source' });
}

/**
 * Unpacks each part that the library will read, to see that it is as small as it claims. It gives
 * each sheet's last row with anything in it.
 */
export async function checkSize(
  entries: readonly Entry[],
  signal?: AbortSignal,
): Promise<Map<string, number>> {
  const parts = entries.filter(({ name }) => /\.xml(?:\.rels)?$/.test(name));
  if (parts.reduce((sum, { size }) => sum + size, 0) > MAX_WORKBOOK_BYTES) throw tooLarge();
  const lastRows = new Map<string, number>();
  for (const part of parts) {
    signal?.throwIfAborted();
    const xml = new TextDecoder().decode(await unpack(part));
    if (xml.includes('sheetData')) lastRows.set(part.name, checkExtent(xml));
  }
  return lastRows;
}

function checkExtent(xml: string): number {
  let [rows, columns] = [0, 0];
  for (const [tag, element, address, end] of xml.matchAll(ADDRESSED)) {
    const parts = /^([A-Z]{0,3})(\d+)$/.exec(address);
    if (!parts || Number(parts[2]) > MAX_SHEET_ROWS) throw notWorkbook();
    // An empty cell holds only a format.
    if (element === 'row' || end || tag.endsWith('/>')) continue;
    let column = 0;
    for (const letter of parts[1]) column = 26 * column + letter.charCodeAt(0) - 64;
    [rows, columns] = [Math.max(rows, Number(parts[2])), Math.max(columns, column)];
  }
  if (rows * columns > MAX_CELLS) throw tooLarge(`a sheet that spans more than ${MAX_CELLS} cells`);
  return rows;
}
