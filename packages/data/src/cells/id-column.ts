import { DpbootError } from '@dpboot/numeric';
import { fold } from '../spelling.js';
import { type CellContext, type ColumnReader, showCell } from './context.js';
import { GrowingArray } from './growing-array.js';
import { isMissingWord, missingMarkers, type MissingMarkers } from './words.js';

const FIRST_SLOTS = 2 ** 10;
const FNV_PRIME = 0x01000193;

/**
 * Numbers people from 0 as their ids first appear. The ids are kept in typed arrays: a `Map` holds
 * only 2²⁴ keys, and a key that is a slice keeps the whole piece of the file that it was cut from.
 */
export class IdColumn implements ColumnReader {
  /** How many people there are so far. */
  size = 0;
  /** The person of the last row. */
  current = -1;
  private readonly people = new GrowingArray(Int32Array);
  private readonly markers: MissingMarkers;
  /** Random, so that no choice of ids makes the table slow. It has no effect on the result. */
  private readonly seed = crypto.getRandomValues(new Int32Array(1))[0];
  /** Open addressing. Each slot is a hash, and then its person plus 1. */
  private slots = new Int32Array(2 * FIRST_SLOTS);
  private characters = new Uint16Array(FIRST_SLOTS);
  /** Where each id starts in `characters`, and then where the last ends. */
  private starts = new Uint32Array(FIRST_SLOTS);

  constructor(
    private readonly name: string,
    private readonly context: CellContext,
  ) {
    this.markers = missingMarkers(context.missingValues);
  }

  push(cell: string): void {
    this.pushSpan(cell, 0, cell.length);
  }

  pushSpan(text: string, from: number, to: number): void {
    let [start, end] = [from, to];
    while (start < end && isSpace(text.charCodeAt(start))) start++;
    while (start < end && isSpace(text.charCodeAt(end - 1))) end--;
    let hash = this.seed;
    for (let i = start; i < end; i++) {
      hash = Math.imul(hash ^ text.charCodeAt(i), FNV_PRIME);
      hash ^= hash >>> 15;
    }
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== 0) {
      if (slots[slot] === hash && this.holds(slots[slot + 1] - 1, text, start, end)) break;
      slot = (slot + 2) & mask;
    }
    this.current =
      slots[slot + 1] === 0 ? this.add(text.slice(start, end), hash, slot) : slots[slot + 1] - 1;
    this.people.push(this.current);
  }

  /** The person of each row since the last call. */
  take(): Int32Array {
    return this.people.finish();
  }

  idOf(person: number): string {
    const codes = this.characters.subarray(this.starts[person], this.starts[person + 1]);
    return Array.from(codes, (code) => String.fromCharCode(code)).join('');
  }

  private holds(person: number, text: string, start: number, end: number): boolean {
    const { characters, starts } = this;
    const offset = starts[person] - start;
    if (starts[person + 1] !== end + offset) return false;
    for (let i = start; i < end; i++)
      if (characters[i + offset] !== text.charCodeAt(i)) return false;
    return true;
  }

  private add(id: string, hash: number, slot: number): number {
    const folded = fold(id);
    const { words, numbers } = this.markers;
    if (isMissingWord(folded) || words.has(folded) || numbers.includes(Number(folded))) {
      const shown = showCell(
        { type: 'number', name: this.name },
        { cell: id, line: this.context.line() },
      );
      const message = `${shown} is missing, and must say whose the row is. Give the row an id, or remove it`;
      throw new DpbootError('INVALID_DATA', message, { argument: 'person' });
    }
    const start = this.starts[this.size];
    this.characters = withRoom(this.characters, start + id.length, Uint16Array);
    this.starts = withRoom(this.starts, this.size + 2, Uint32Array);
    for (let i = 0; i < id.length; i++) this.characters[start + i] = id.charCodeAt(i);
    this.starts[++this.size] = start + id.length;
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (4 * this.size > this.slots.length) this.slots = rehashed(this.slots);
    return this.size - 1;
  }
}

/** Only what every engine can strip from an id. */
function isSpace(code: number): boolean {
  return code === 32 || code === 9 || code === 10 || code === 13;
}

function withRoom<T extends Uint16Array | Uint32Array>(
  values: T,
  length: number,
  Type: new (length: number) => T,
): T {
  if (length <= values.length) return values;
  const larger = new Type(Math.max(length, 2 * values.length));
  larger.set(values);
  return larger;
}

function rehashed(slots: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * slots.length);
  const mask = larger.length - 1;
  for (let old = 0; old < slots.length; old += 2) {
    if (slots[old + 1] === 0) continue;
    let slot = (slots[old] << 1) & mask;
    while (larger[slot + 1] !== 0) slot = (slot + 2) & mask;
    larger[slot] = slots[old];
    larger[slot + 1] = slots[old + 1];
  }
  return larger;
}
