import type { ColumnReader } from '../cells/context.js';
import { isBlankCell } from './records.js';
import { isInk, type Pattern, skim } from './skim.js';

/** What the general reader has found out about a file's rows. */
export interface Shape {
  /** An ASCII character, or the stand-in of a lone column. */
  readonly delimiter: string;
  /** The number of fields in every row. */
  readonly width: number;
  /** Whether the last of them comes after the header's end, and so must be empty. */
  readonly endsEmpty: boolean;
  /** The header's last name and its place. A row that has it there may be a repeat of the header. */
  readonly lastName: string;
  readonly lastPlace: number;
}

const LF = 10;
const QUOTE = 34;
/** Stands for every character beyond ASCII. */
const DELETE = 127;
/** No character is given this byte, so it serves as the delimiter of a lone column. */
const NO_BYTE = 0xff;
/** Where a field's start is noted, this marks one with doubled quotes. */
const ESCAPED = -1;
/** Starts and ends of fields that are noted before they are read. They stay in the cache. */
const SKIMMED_SPANS = 2 ** 12;

/**
 * The fast path. It reads the lines that are beyond doubt without making a string or an array of
 * them, and stops at the first that the general reader must judge.
 */
export class PlainLines {
  /** How many lines of the text in hand have been read. */
  count = 0;
  private readonly pattern: Pattern;
  /** The start and end of each field of one line. */
  private readonly spans: Int32Array;
  private readonly skimmed: Int32Array;
  private readonly encoder = new TextEncoder();
  /** The text in hand at one byte a character, which is several times quicker to scan. */
  private bytes = new Uint8Array(0);
  private words = new DataView(this.bytes.buffer);

  constructor(
    private readonly shape: Shape,
    private readonly readers: readonly ColumnReader[],
    private readonly places: readonly number[],
  ) {
    const { delimiter, width, lastName } = shape;
    const wanted = Math.max(...places) + 1;
    const ending = narrow(lastName, new Uint8Array(lastName.length));
    this.pattern = { delimiter: Math.min(delimiter.charCodeAt(0), NO_BYTE), width, wanted, ending };
    this.spans = new Int32Array(2 * width);
    this.skimmed = new Int32Array(Math.max(SKIMMED_SPANS, 2 * wanted) + 1);
  }

  /** Gives the length of the text that it read. */
  read(text: string): number {
    const { shape, skimmed } = this;
    const limit = text.lastIndexOf('\n') + 1;
    const maySkim = shape.width === shape.lastPlace + 1 && !text.includes('"');
    this.load(text);
    this.count = 0;
    let start = 0;
    while (start < limit) {
      if (maySkim) {
        this.deliver(
          text,
          skimmed,
          skim(this.bytes, this.words, start, limit, this.pattern, skimmed),
        );
        start = skimmed[skimmed.length - 1];
      }
      const end = start < limit ? this.split(start) : -1;
      if (end < 0 || !this.isPerson(text)) break;
      this.deliver(text, this.spans, 1);
      start = end;
    }
    return start;
  }

  private load(text: string): void {
    if (this.bytes.length < text.length + 4) {
      this.bytes = new Uint8Array(2 * text.length + 4);
      this.words = new DataView(this.bytes.buffer);
    }
    const { read, written } = this.encoder.encodeInto(text, this.bytes);
    if (read !== text.length || written !== read) narrow(text, this.bytes);
  }

  private deliver(text: string, spans: Int32Array, lines: number): void {
    const { readers, places, bytes } = this;
    const { wanted } = this.pattern;
    for (let line = 0; line < lines; line++, this.count++) {
      for (let i = 0; i < readers.length; i++) {
        const span = 2 * (line * wanted + places[i]);
        readers[i].pushSpan(text, spans[span], spans[span + 1], bytes);
      }
    }
  }

  /** Notes a line's fields, and gives the start of the next line, or −1 if it is not plain. */
  private split(start: number): number {
    const { bytes, spans } = this;
    const { delimiter } = this.pattern;
    let at = start;
    for (let span = 0; span < spans.length; span += 2) {
      let code = bytes[at];
      if (code === QUOTE) {
        spans[span] = ++at;
        for (;;) {
          while ((code = bytes[at++]) !== QUOTE) if (code === LF) return -1;
          if ((code = bytes[at]) !== QUOTE) break;
          spans[span] = ESCAPED;
          at++;
        }
        spans[span + 1] = at - 1;
      } else {
        spans[span] = at;
        while (code !== delimiter && code !== LF) code = bytes[++at];
        spans[span + 1] = at;
      }
      at++;
      if (code !== delimiter) return code === LF && span === spans.length - 2 ? at : -1;
    }
    return -1;
  }

  private isPerson(text: string): boolean {
    const { spans, places } = this;
    const { width, endsEmpty, lastName, lastPlace } = this.shape;
    for (let i = 0; i < places.length; i++) if (spans[2 * places[i]] === ESCAPED) return false;
    if (endsEmpty && spans[2 * width - 2] !== spans[2 * width - 1]) return false;
    const last = spans[2 * lastPlace];
    if (last === ESCAPED) return false;
    const isAsLong = spans[2 * lastPlace + 1] - last === lastName.length;
    if (isAsLong && text.startsWith(lastName, last)) return false;
    for (let span = 0; span < spans.length; span += 2) {
      if (spans[span] === ESCAPED) return true;
      if (spans[span] === spans[span + 1]) continue;
      if (isInk(this.bytes[spans[span]])) return true;
      if (!isBlankCell(text.slice(spans[span], spans[span + 1]))) return true;
    }
    return false;
  }
}

function narrow(text: string, bytes: Uint8Array): Uint8Array {
  for (let i = 0; i < text.length; i++) bytes[i] = Math.min(text.charCodeAt(i), DELETE);
  return bytes;
}
