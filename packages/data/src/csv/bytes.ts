import { invalidArgument } from '@dpboot/numeric';
import { ignore, unlessAborted } from '../abort.js';

/** The content of a file: its text, or its bytes, which may be gzipped. A string is never a path. */
export type CsvSource =
  | string
  | ArrayBuffer
  | ArrayBufferView
  | Blob
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array>;

/** A source may fill its buffer again, so whoever keeps a piece past the next must copy it. */
export type Bytes = AsyncIterable<Uint8Array>;

/** Small enough that a piece's rows are garbage before the collector has to move them. */
export const PIECE_LENGTH = 2 ** 16;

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
        yield bytes.subarray(start, start + PIECE_LENGTH);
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
