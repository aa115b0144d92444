import { DpbootError } from '@dpboot/numeric';
import { ignore } from '../abort.js';
import { type Bytes, bytesOf, PIECE_LENGTH } from './bytes.js';

/** What is used of Node's `Gunzip`. Browsers load this module too, so it imports nothing from Node. */
interface Gunzip {
  readonly bytesWritten: number;
  readonly destroyed: boolean;
  on(event: 'data' | 'error', listener: (value: Uint8Array) => void): this;
  once(event: 'close', listener: () => void): this;
  off(event: 'close', listener: () => void): this;
  write(bytes: Uint8Array, done: () => void): unknown;
  end(): unknown;
  destroy(): unknown;
}

/** Unpacks to 16 MB at the very most. */
const WRITE_LENGTH = 2 ** 14;

/**
 * All the members of a gzip file. `DecompressionStream` refuses a second member in browsers and from
 * Node 24 on, and before that stops in silence at zeros between two, so Node's own zlib comes first.
 */
export function gunzip(zipped: Bytes): Bytes {
  const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');
  if (!zlib) return gunzipOneMember(zipped);
  return gunzipMembers(zipped, () => zlib.createGunzip({ chunkSize: PIECE_LENGTH }));
}

function damaged(cause: unknown, more = ''): DpbootError {
  const message = `the gzip data is damaged or cut short${more}. Copy or compress the file again`;
  return new DpbootError('INVALID_DATA', message, { argument: 'source', cause });
}

/** One run of zlib, which goes from member to member, and ends at a zero byte after one. */
class Run {
  readonly output: Uint8Array[] = [];
  private readonly closed: Promise<void>;
  private failure: DpbootError | undefined;

  constructor(readonly engine: Gunzip) {
    engine.on('data', (piece: Uint8Array) => this.output.push(piece));
    engine.on('error', (cause) => (this.failure = damaged(cause)));
    this.closed = new Promise((resolve) => engine.once('close', resolve));
  }

  /** Gives the number of bytes that zlib took. */
  async write(bytes: Uint8Array): Promise<number> {
    const { engine } = this;
    const before = engine.bytesWritten;
    // zlib never calls back after an error.
    await new Promise<void>((resolve) => {
      engine.once('close', resolve).write(bytes, () => (engine.off('close', resolve), resolve()));
    });
    return engine.bytesWritten - before;
  }

  async *end(): Bytes {
    this.engine.end();
    await this.closed;
    if (this.failure) throw this.failure;
    yield* this.output;
  }
}

async function* gunzipMembers(zipped: Bytes, createEngine: () => Gunzip): Bytes {
  let run: Run | undefined;
  try {
    for await (const piece of zipped) {
      for (let at = 0; at < piece.length;) {
        while (!run && piece[at] === 0) at++;
        if (at === piece.length) break;
        run ??= new Run(createEngine());
        const bytes = piece.subarray(at, at + WRITE_LENGTH);
        // zlib works on its own thread while the last output is read.
        const writing = run.write(bytes);
        yield* run.output.splice(0);
        const taken = await writing;
        at += taken;
        if (taken === bytes.length && !run.engine.destroyed) continue;
        yield* run.end();
        run = undefined;
      }
      if (run) yield* run.output.splice(0);
    }
    if (run) yield* run.end();
  } finally {
    run?.engine.destroy();
  }
}

async function* gunzipOneMember(zipped: Bytes): Bytes {
  const { readable, writable } = new DecompressionStream('gzip');
  const writer = writable.getWriter();
  let sourceFailure: { error: unknown } | undefined;
  const feed = async (): Promise<void> => {
    for await (const piece of zipped) {
      const isOpen = await writer.write(piece.slice()).then(() => true, ignore);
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
    throw damaged(cause, ', or has several members, which a browser cannot unpack');
  }
}
