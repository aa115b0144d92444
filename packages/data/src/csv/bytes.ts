import { DpbootError, invalidArgument } from '@dpboot/numeric';
import { ignore, unlessAborted } from '../abort.js';

/** The content of a file: its text, or its bytes, which may be gzipped. A string is never a path. */
export type CsvSource =
  | string
  | ArrayBuffer
  | ArrayBufferView
  | Blob
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array>;

export type Bytes = AsyncIterable<Uint8Array>;

/** Small enough that a piece's rows are garbage before the collector has to move them. */
export const PIECE_LENGTH = 2 ** 16;
/** Enough to tell a format, and UTF-16 without a byte-order mark. */
const HEAD_LENGTH = 512;

const GZIP = '\x1f\x8b';
const OTHER_FORMATS = [
  ['PK\x03\x04', 'a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook. Save the sheet as CSV'],
  ['PAR1\x15', 'a Parquet file, which can be read only from a path, in Node'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd. Unpack it first'],
  ['\xfd7zXZ', 'compressed with xz. Unpack it first'],
  ['BZh91AY', 'compressed with bzip2. Unpack it first'],
  ['%PDF-', 'a PDF document. Export the data as CSV'],
  ['SQLite format 3', 'a SQLite database. Export the table as CSV'],
  ['\xff\xfe\0\0', 'in UTF-32. Save it as UTF-8'],
  ['\0\0\xfe\xff', 'in UTF-32. Save it as UTF-8'],
];

export function sizeOf(source: CsvSource): number | undefined {
  if (typeof source === 'string') return source.length;
  if (source instanceof Blob) return source.size;
  return (source as Partial<ArrayBuffer> | undefined)?.byteLength;
}

/** The source's bytes in short pieces. It is closed when they end or are abandoned. */
export async function* bytesOf(source: Exclude<CsvSource, string>, signal?: AbortSignal): Bytes {
  const chunks = iteratorOf(source);
  try {
    for (;;) {
      const next = await unlessAborted(chunks.next(), signal);
      if (next.done) return;
      const chunk = next.value;
      if (!ArrayBuffer.isView(chunk)) {
        throw invalidArgument(
          'source',
          'a stream of bytes',
          chunk,
          'Set no encoding on the stream',
        );
      }
      const bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      for (let start = 0; start < bytes.length; start += PIECE_LENGTH) {
        // A copy, because a source may fill its buffer again.
        yield bytes.slice(start, start + PIECE_LENGTH);
      }
    }
  } finally {
    // Not awaited: a stalled source answers only after the read that it is stalled in.
    Promise.resolve(chunks.return?.()).catch(ignore);
  }
}

function iteratorOf(source: unknown): AsyncIterator<unknown> | Iterator<unknown> {
  if (source instanceof ArrayBuffer) return [new Uint8Array(source)].values();
  if (ArrayBuffer.isView(source)) return [source].values();
  if (source instanceof Blob) return iteratorOf(source.stream());
  if (source instanceof ReadableStream) {
    // Safari's streams are not iterable.
    const reader = source.getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<unknown>>,
      return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
    };
  }
  if (Symbol.asyncIterator in Object(source)) {
    return (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  }
  throw invalidArgument('source', 'text, bytes, a Blob or a stream of bytes', source);
}

export function concatenate(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const joined = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((start, piece) => (joined.set(piece, start), start + piece.length), 0);
  return joined;
}

/** The bytes of a text file, unzipped if need be, with its first few as a binary string. */
export async function openText(source: Bytes): Promise<{ head: string; bytes: Bytes }> {
  let opened = await peek(source);
  if (opened.head.startsWith(GZIP)) opened = await peek(gunzip(opened.bytes));
  const { head } = opened;
  const isTar = head.startsWith('ustar', 257) && head.includes('\0');
  const format = isTar
    ? 'a tar archive. Unpack it first'
    : OTHER_FORMATS.find(([magic]) => head.startsWith(magic))?.[1];
  if (!format) return opened;
  throw new DpbootError('INVALID_DATA', `the data is ${format}`, { argument: 'source' });
}

async function peek(source: Bytes): Promise<{ head: string; bytes: Bytes }> {
  const iterator = source[Symbol.asyncIterator]();
  const taken: Uint8Array[] = [];
  for (let length = 0; length < HEAD_LENGTH;) {
    const next = await iterator.next();
    if (next.done) break;
    taken.push(next.value);
    length += next.value.length;
  }
  const start = concatenate(taken);
  async function* bytes(): Bytes {
    yield start;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head: String.fromCharCode(...start.subarray(0, HEAD_LENGTH)), bytes: bytes() };
}

async function* gunzip(zipped: Bytes): Bytes {
  const { readable, writable } = new DecompressionStream('gzip');
  const writer = writable.getWriter();
  let sourceFailure: { error: unknown } | undefined;
  // One write at a time, since Node's pipeThrough would queue thousands of pieces.
  const feed = async (): Promise<void> => {
    for await (const piece of zipped) {
      const isOpen = await writer.write(piece as Uint8Array<ArrayBuffer>).then(() => true, ignore);
      if (!isOpen) return;
    }
    await writer.close().catch(ignore);
  };
  void feed().catch((error: unknown) => {
    sourceFailure = { error };
    return writer.abort(error).catch(ignore);
  });
  try {
    yield* bytesOf(readable);
  } catch (cause) {
    if (sourceFailure) throw sourceFailure.error;
    const message = 'the gzip data is damaged or cut short. Copy or compress the file again';
    throw new DpbootError('INVALID_DATA', message, { argument: 'source', cause });
  }
}
