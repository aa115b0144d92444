const LF = 10;
const SPACE = 32;
const TILDE = 126;
const EACH_BYTE = 0x01010101;
const LOW_BITS = 0x7f7f7f7f;

/** What the lines must be like, with characters as bytes. */
export interface Pattern {
  readonly delimiter: number;
  readonly width: number;
  /** How many fields reach to the last that is read. */
  readonly wanted: number;
  /** A line that ends with these is left alone. */
  readonly ending: Uint8Array;
}

export function isInk(byte: number): boolean {
  return byte > SPACE && byte <= TILDE;
}

/**
 * Goes through lines that have no quote, until one does not fit or starts with a blank. After the
 * wanted fields it only counts delimiters, four bytes at a time. It gives the number of lines.
 *
 * @param bytes - Whole lines up to `limit`, and three bytes more.
 * @param spans - Gets the start and end of each wanted field of each line, and last the next line's start.
 */
export function skim(
  bytes: Uint8Array,
  words: DataView,
  from: number,
  limit: number,
  { delimiter, width, wanted, ending }: Pattern,
  spans: Int32Array,
): number {
  const delimiters = Math.imul(delimiter, EACH_BYTE);
  const next = spans.length - 1;
  const most = Math.floor(next / (2 * wanted));
  const lastByte = ending[ending.length - 1];
  let start = (spans[next] = from);
  let lines = 0;
  for (; start < limit && lines < most; lines++) {
    if (!isInk(bytes[start]) || bytes[start] === delimiter) break;
    let at = start - 1;
    let fields = 0;
    do {
      const span = 2 * (lines * wanted + fields);
      spans[span] = ++at;
      for (let code = bytes[at]; code !== delimiter && code !== LF;) code = bytes[++at];
      spans[span + 1] = at;
    } while (++fields < wanted && bytes[at] !== LF);
    let word = words.getInt32(at, true);
    let ends = zeroBytes(word ^ (LF * EACH_BYTE));
    while (ends === 0) {
      fields += sumOfBytes(zeroBytes(word ^ delimiters));
      word = words.getInt32((at += 4), true);
      ends = zeroBytes(word ^ (LF * EACH_BYTE));
    }
    const firstEnd = ends & -ends;
    fields += sumOfBytes(zeroBytes(word ^ delimiters) & (firstEnd - 1));
    at += (31 - Math.clz32(firstEnd)) >> 3;
    if (fields !== width || (bytes[at - 1] === lastByte && endsWith(bytes, at, ending))) break;
    spans[next] = start = at + 1;
  }
  return lines;
}

function endsWith(bytes: Uint8Array, end: number, ending: Uint8Array): boolean {
  for (let i = 1; i <= ending.length; i++) {
    if (bytes[end - i] !== ending[ending.length - i]) return false;
  }
  return true;
}

/** Has 1 in each byte where the word has 0. The sum sets the top bit of any byte with a low bit. */
const zeroBytes = (word: number): number =>
  ~(((word & LOW_BITS) + LOW_BITS) | 0 | word | LOW_BITS) >>> 7;

const sumOfBytes = (word: number): number => Math.imul(word, EACH_BYTE) >>> 24;
