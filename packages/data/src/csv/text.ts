import { sheetText } from '../workbook/sheet.js';
import { type Bytes, bytesOf, type CsvSource, PIECE_LENGTH } from './bytes.js';
import { notFor, openFile } from './formats.js';
import { MAX_LINE_LENGTH } from './limits.js';
import type { CsvOptions } from './options.js';

/** What is known of a source as it is read. */
export interface TextState {
  bytes: number;
  isEncodingGuessed: boolean;
  /** Set when the text is made from a workbook. Its delimiter is then a comma. */
  sheets?: { readonly read: string; readonly all: readonly string[] };
}

type TextOptions = Pick<CsvOptions, 'encoding' | 'delimiter' | 'sheet' | 'decimal' | 'signal'>;

const [LF, CR] = [10, 13];
const STREAM = { stream: true };
/** A page stays responsive, and a signal is heard, if work pauses this often. */
const TURN_MILLISECONDS = 50;

/** The source as text in short pieces, with `\n` for every line ending and after the last line. */
export async function* textOf(
  source: CsvSource,
  options: TextOptions,
  state: TextState,
): AsyncGenerator<string, void> {
  const { signal } = options;
  if (typeof source === 'string' && options.sheet !== undefined) throw notFor('sheet', 'text');
  const raw = typeof source === 'string' ? undefined : bytesOf(source, signal);
  let held = '';
  let isLineOpen = true;
  let turnStart = performance.now();
  try {
    const pieces = raw ? decode(counted(raw, state), options, state) : cut(source as string, state);
    for await (const piece of pieces) {
      // What ends a piece may be the start of a line ending, or the end-of-file mark of DOS.
      const text = held + piece;
      const end =
        text.length - (text.endsWith('\r\r') ? 2 : '\r\x1a'.includes(text.at(-1)!) ? 1 : 0);
      held = text.slice(end);
      const ready = text.slice(0, end);
      if (ready !== '') isLineOpen = !'\r\n'.includes(ready.at(-1)!);
      yield ready.includes('\r') ? ready.replace(/\r\r?\n|\r/g, '\n') : ready;
      if (performance.now() - turnStart > TURN_MILLISECONDS) {
        await new Promise((resolve) => setTimeout(resolve));
        turnStart = performance.now();
      }
      signal?.throwIfAborted();
    }
    // One line ending too many would be a blank row, which can be a person.
    if (held.startsWith('\r')) yield '\n'.repeat(held.length);
    else if (isLineOpen) yield '\n';
  } finally {
    void raw?.[Symbol.asyncIterator]().return?.();
  }
}

function* cut(text: string, state: TextState): Iterable<string> {
  for (let start = 0; start < text.length; start += PIECE_LENGTH) {
    state.bytes = Math.min(start + PIECE_LENGTH, text.length);
    yield text.slice(text.startsWith('\ufeff') ? start || 1 : start, state.bytes);
  }
}

async function* counted(bytes: Bytes, state: TextState): Bytes {
  for await (const piece of bytes) {
    state.bytes += piece.length;
    yield piece;
  }
}

async function* decode(
  source: Bytes,
  options: TextOptions,
  state: TextState,
): AsyncIterable<string> {
  const { head, bytes, isWorkbook } = await openFile(source);
  if (isWorkbook) {
    const stray = (['delimiter', 'encoding'] as const).find((key) => options[key] !== undefined);
    if (stray) throw notFor(stray, 'a workbook');
    yield* sheetText(bytes, options, (read, all) => (state.sheets = { read, all }));
    return;
  }
  if (options.sheet !== undefined) throw notFor('sheet', 'text');
  const encoding = markedEncoding(head) ?? options.encoding ?? unmarkedUtf16(head);
  if (!encoding) {
    yield* decodeUnmarked(bytes, state);
    return;
  }
  const decoder = new TextDecoder(encoding);
  for await (const piece of bytes) yield decoder.decode(piece, STREAM);
  yield decoder.decode();
}

function markedEncoding(head: string): string | undefined {
  if (head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (head.startsWith('\xff\xfe')) return 'utf-16le';
  return head.startsWith('\xfe\xff') ? 'utf-16be' : undefined;
}

/**
 * In UTF-16 the digits, delimiters and line endings all have a zero byte on the same side. The first
 * line must show that too, so that no person's row can change how the file is decoded.
 */
function unmarkedUtf16(head: string): string | undefined {
  const lean = (text: string): number => {
    let odd = 0;
    for (let i = 0; i < text.length; i++) if (text[i] === '\0') odd += i % 2 ? 1 : -1;
    return odd;
  };
  const [firstLine] = /^[\r\n]*[^\r\n]*/.exec(head)!;
  if (Math.abs(lean(head)) <= head.length / 16 || lean(head) * lean(firstLine) <= 0)
    return undefined;
  return lean(head) > 0 ? 'utf-16le' : 'utf-16be';
}

/** Each line is UTF-8 if it can be, and else Windows-1252, so no line depends on another. */
async function* decodeUnmarked(bytes: Bytes, state: TextState): AsyncIterable<string> {
  const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
  const western = new TextDecoder('windows-1252');
  const encoder = new TextEncoder();
  const decodeLine = (line: Uint8Array): string => {
    const text = utf8.decode(line);
    // U+FFFD takes three bytes, so it changes the length unless the file really holds it.
    if (!text.includes('\ufffd') || encoder.encode(text).length === line.length) return text;
    state.isEncodingGuessed = true;
    // Without `stream`, some versions of Node decode this as Latin-1 and lose the euro sign.
    return western.decode(line, STREAM);
  };
  const decodeLines = (lines: Uint8Array): string => {
    const whole = utf8.decode(lines);
    if (!whole.includes('\ufffd')) return whole;
    let text = '';
    for (let start = 0, end = 1; end <= lines.length; end++) {
      if (end < lines.length && !isLineEnd(lines[end - 1])) continue;
      text += decodeLine(lines.subarray(start, end));
      start = end;
    }
    return text;
  };

  // The start of a line whose end is still to come, and then the next piece.
  let held = new Uint8Array(2 * PIECE_LENGTH);
  let length = 0;
  for await (const piece of bytes) {
    if (length + piece.length > held.length) {
      const larger = new Uint8Array(2 * (length + piece.length));
      larger.set(held);
      held = larger;
    }
    held.set(piece, length);
    let end = piece.findLastIndex(isLineEnd) + 1;
    // Three bytes make at least one character, so such a line is about to be refused.
    if (end === 0 && length > 3 * MAX_LINE_LENGTH) end = piece.length;
    if (end > 0) {
      yield decodeLines(held.subarray(0, length + end));
      held.copyWithin(0, length + end, length + piece.length);
    }
    length = end > 0 ? piece.length - end : length + piece.length;
  }
  yield decodeLines(held.subarray(0, length));
}

function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}
