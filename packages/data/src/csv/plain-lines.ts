import type { ColumnReader } from '../cells/context.js';

/** What the general reader has found out about a file's rows. */
export interface Shape {
  readonly delimiter: string;
  /** The number of fields in every row. */
  readonly width: number;
  /** Whether the last of them comes after the header's end, and so must be empty. */
  readonly endsEmpty: boolean;
  /** The header's last name and its place. A row that has it there may be a repeat of the header. */
  readonly lastName: string;
  readonly lastPlace: number;
}

const [LF, SPACE, QUOTE, TILDE] = Array.from('\n "~', (character) => character.charCodeAt(0));
/** Where a field's start is noted, this marks one with doubled quotes. */
const ESCAPED = -1;

/**
 * The fast path. It reads the lines that are beyond doubt without making a string or an array of
 * them, and stops at the first that the general reader must judge.
 */
export class PlainLines {
  /** How many lines of the text in hand have been read. */
  count = 0;
  private readonly delimiter: number;
  /** The start and end of each field of the line in hand. */
  private readonly spans: Int32Array;

  constructor(
    private readonly shape: Shape,
    private readonly readers: readonly ColumnReader[],
    private readonly places: readonly number[],
  ) {
    this.delimiter = shape.delimiter.charCodeAt(0);
    this.spans = new Int32Array(2 * shape.width);
  }

  /** Gives the length of the text that it read. */
  read(text: string): number {
    const { spans, readers, places } = this;
    const limit = text.lastIndexOf('\n') + 1;
    let start = 0;
    for (this.count = 0; start < limit; this.count++) {
      const end = this.split(text, start);
      if (end < 0 || !this.isPerson(text)) break;
      for (let i = 0; i < readers.length; i++) {
        readers[i].pushSpan(text, spans[2 * places[i]], spans[2 * places[i] + 1]);
      }
      start = end;
    }
    return start;
  }

  /** Notes a line's fields, and gives the start of the next line, or −1 if it is not plain. */
  private split(text: string, start: number): number {
    const { spans, delimiter } = this;
    let at = start;
    for (let span = 0; span < spans.length; span += 2) {
      let code = text.charCodeAt(at);
      if (code === QUOTE) {
        spans[span] = ++at;
        for (;;) {
          while ((code = text.charCodeAt(at++)) !== QUOTE) if (code === LF) return -1;
          if ((code = text.charCodeAt(at)) !== QUOTE) break;
          spans[span] = ESCAPED;
          at++;
        }
        spans[span + 1] = at - 1;
      } else {
        spans[span] = at;
        while (code !== delimiter && code !== LF) code = text.charCodeAt(++at);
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
      const code = text.charCodeAt(spans[span]);
      if ((code > SPACE && code <= TILDE) || text.slice(spans[span], spans[span + 1]).trim())
        return true;
    }
    return false;
  }
}
