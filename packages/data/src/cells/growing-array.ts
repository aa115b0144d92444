/** Blocks of this length waste little, and growth never copies what is already held. */
const BLOCK_LENGTH = 2 ** 16;
/** A lone block that is this full is handed over as it is. */
const FULL_ENOUGH = 0.9;

/** A typed array whose length is known only at the end. */
export class GrowingArray<T extends Float64Array | Int32Array | Int16Array> {
  length = 0;
  private blocks: T[] = [];
  private block: T;
  /** The part of the last block that is filled. */
  private used = 0;

  constructor(private readonly Type: new (length: number) => T) {
    this.block = new Type(0);
  }

  push(value: number): void {
    if (this.used === this.block.length) {
      this.blocks.push((this.block = new this.Type(BLOCK_LENGTH)));
      this.used = 0;
    }
    this.block[this.used++] = value;
    this.length++;
  }

  /** Makes room for about this many values in all. A good guess saves the copy at the end. */
  reserve(length: number): void {
    if (length <= this.length) return;
    this.blocks = [(this.block = this.joined(length))];
    this.used = this.length;
  }

  /** Gives the values in one piece, and starts again with none. */
  finish(): T {
    const { blocks, block, length } = this;
    const isWhole = blocks.length === 1 && length >= FULL_ENOUGH * block.length;
    const values = isWhole ? (block.subarray(0, length) as T) : this.joined(length);
    this.blocks = [];
    this.block = new this.Type(0);
    this.length = this.used = 0;
    return values;
  }

  private joined(room: number): T {
    const values = new this.Type(room);
    let start = 0;
    for (const block of this.blocks) {
      values.set(block.subarray(0, this.length - start), start);
      start += block.length;
    }
    return values;
  }
}
