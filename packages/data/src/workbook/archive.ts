import { DpbootError } from '@dpboot/numeric';
import { bytesOf, concatenate } from '../csv/bytes.js';
import { gunzip } from '../csv/gzip.js';

/** A file in a zip archive, as its directory describes it. */
export interface Entry {
  readonly name: string;
  /** What the directory claims. `unpack` holds it to that. */
  readonly size: number;
  readonly crc: number;
  readonly method: number;
  readonly packed: Uint8Array;
}

// The records and their offsets are those of PKWARE's APPNOTE.TXT, section 4.3.
const [END, END_64, LOCATOR_64, DIRECTORY_ENTRY] = [0x06054b50, 0x06064b50, 0x07064b50, 0x02014b50];
const IN_EXTRA_FIELD = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0);

export function notWorkbook(cause?: unknown): DpbootError {
  const message =
    'the data is a zip archive, but no sound Excel workbook (.xlsx). Unpack it, or save the sheet as .xlsx or CSV';
  return new DpbootError('INVALID_DATA', message, { argument: 'source', cause });
}

export function entriesOf(archive: Uint8Array): Entry[] {
  try {
    return readDirectory(archive);
  } catch (cause) {
    throw notWorkbook(cause);
  }
}

function readDirectory(archive: Uint8Array): Entry[] {
  const view = new DataView(archive.buffer, archive.byteOffset, archive.length);
  const u16 = (at: number): number => view.getUint16(at, true);
  const u32 = (at: number): number => view.getUint32(at, true);
  const u64 = (at: number): number => Number(view.getBigUint64(at, true));
  let end = archive.length - 22;
  while (u32(end) !== END) end--;
  const end64 = end >= 20 && u32(end - 20) === LOCATOR_64 ? u64(end - 12) : -1;
  const is64 = end64 >= 0 && u32(end64) === END_64;
  const entries: Entry[] = [];
  let at = is64 ? u64(end64 + 48) : u32(end + 16);
  for (let left = is64 ? u64(end64 + 32) : u16(end + 8); left > 0; left--) {
    if (u32(at) !== DIRECTORY_ENTRY) throw new RangeError('the directory is broken');
    const extra = at + 46 + u16(at + 28);
    let wide = extra;
    while (wide < extra + u16(at + 30) && u16(wide) !== 1) wide += 4 + u16(wide + 2);
    const [size, packedSize, local] = [24, 20, 42].map((offset) =>
      u32(at + offset) === IN_EXTRA_FIELD ? u64((wide += 8) - 4) : u32(at + offset),
    );
    const start = local + 30 + u16(local + 26) + u16(local + 28);
    entries.push({
      name: new TextDecoder().decode(archive.subarray(at + 46, extra)),
      size,
      crc: u32(at + 16),
      method: u16(at + 10),
      packed: archive.subarray(start, start + packedSize),
    });
    at = extra + u16(at + 30) + u16(at + 32);
  }
  return entries;
}

/** An entry's content. It stops as soon as there is more than the directory claims. */
export async function unpack({ size, crc, method, packed }: Entry): Promise<Uint8Array> {
  if (method === STORED && packed.length === size) return packed;
  if (method !== DEFLATED) throw notWorkbook();
  // Framed as gzip, which has zip's checksum, so that the sum and the length are both checked.
  const trailer = new DataView(new ArrayBuffer(8));
  [crc, size].forEach((value, index) => trailer.setUint32(4 * index, value, true));
  const framed = concatenate([GZIP_HEADER, packed, new Uint8Array(trailer.buffer)]);
  const content = new Uint8Array(size);
  let length = 0;
  try {
    for await (const piece of gunzip(bytesOf(framed))) {
      content.set(piece, length);
      length += piece.length;
    }
  } catch (cause) {
    throw notWorkbook(cause);
  }
  return content;
}
