/** Blocks of this length waste little, and growth never copies what is already held. */
const BLOCK_LENGTH = 2 ** 16;

/** A typed array whose length is known only at the end. */
export class GrowingArray<T extends Float64Array | Int32Array | Int16Array> {
  length = 0;
  private readonly blocks: T[] = [];
  private block: T;

  constructor(private readonly Type: new (length: number) => T) {
    this.block = new Type(0);
  }

  push(value: number): void {
    const place = this.length++ & (BLOCK_LENGTH - 1);
    if (place === 0) this.blocks.push((this.block = new this.Type(BLOCK_LENGTH)));
    this.block[place] = value;
  }

  /** Gives the values in one piece, and starts again with none. */
  finish(): T {
    const values = new this.Type(this.length);
    this.blocks.splice(0).forEach((block, index) => {
      const start = index * BLOCK_LENGTH;
      values.set(block.subarray(0, this.length - start), start);
    });
    this.length = 0;
    return values;
  }
}
