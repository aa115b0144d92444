import { binomial } from '../noise/binomial.js';
import type { RandomStream } from '../noise/random.js';

/** Receives the draws of one resample, in no particular order. */
export interface DrawSink {
  /** `row` was drawn `times` times. */
  add(row: number, times: number): void;
  /** Each word w holds two draws: rows `offset + (w & mask)` and `offset + ((w >>> 16) & mask)`. */
  addPairs(offset: number, mask: number, words: Int32Array, from: number, to: number): void;
  /** A hint that many draws are about to fall among these rows. */
  preload?(offset: number, size: number): void;
}

/** Half a word indexes a block, and a block of doubles fits the second-level cache. */
const BLOCK_ROWS = 2 ** 16;
/** Below this many draws a block, splitting costs more than drawing each index by rejection. */
const FEW_DRAWS = 24;
/** With a draw for every few rows, nearly every cache line of a block is needed. */
const DENSE_ROWS_A_DRAW = 4;

/** Draws with replacement from the people of a table, each equally likely. */
export class Resampler {
  /** With counts, the people of row r are numbered from `starts[r]` up to `starts[r + 1]`. */
  private readonly starts: Float64Array | undefined;

  constructor(
    private readonly rows: number,
    counts?: Float64Array,
  ) {
    if (!counts) return;
    this.starts = new Float64Array(rows + 1);
    for (let row = 0; row < rows; row++) this.starts[row + 1] = this.starts[row] + counts[row];
  }

  /**
   * One resample. A multinomial is a binomial split between two parts and a multinomial within
   * each, so the law is exact, and in a part of 2^k rows an index is just k random bits.
   */
  draw(random: RandomStream, draws: number, sink: DrawSink): void {
    if (this.starts) drawCounted(random, this.starts, 0, this.rows, draws, sink);
    else drawPlain(random, 0, this.rows, draws, sink);
  }

  /** The row of one independent draw. */
  drawOne(random: RandomStream): number {
    return this.starts ? drawPerson(random, this.starts, 0, this.rows) : random.below(this.rows);
  }
}

function drawPlain(
  random: RandomStream,
  offset: number,
  size: number,
  draws: number,
  sink: DrawSink,
): void {
  if (size <= BLOCK_ROWS && (size & (size - 1)) === 0) {
    drawBlock(random, offset, size - 1, draws, sink);
  } else if (draws < FEW_DRAWS * Math.max(1, size / BLOCK_ROWS)) {
    for (let i = 0; i < draws; i++) sink.add(offset + random.below(size), 1);
  } else {
    const leftSize = (1 << (31 - Math.clz32(size - 1))) >>> 0;
    const leftDraws = binomial(random, draws, leftSize, size);
    drawPlain(random, offset, leftSize, leftDraws, sink);
    drawPlain(random, offset + leftSize, size - leftSize, draws - leftDraws, sink);
  }
}

function drawBlock(
  random: RandomStream,
  offset: number,
  mask: number,
  draws: number,
  sink: DrawSink,
): void {
  if (draws > mask / DENSE_ROWS_A_DRAW) sink.preload?.(offset, mask + 1);
  if (draws & 1) sink.add(offset + (random.word() & mask), 1);
  for (let pairs = draws >>> 1; pairs > 0;) {
    const taken = random.take(pairs);
    sink.addPairs(offset, mask, random.words, random.position - taken, random.position);
    pairs -= taken;
  }
}

/**
 * Gives each drawn row once and in order. The splits depend on people who were not drawn, and they
 * must not reach the statistic even through the round-off of its sums.
 */
function drawCounted(
  random: RandomStream,
  starts: Float64Array,
  from: number,
  to: number,
  draws: number,
  sink: DrawSink,
): void {
  if (draws < FEW_DRAWS) {
    drawFew(random, starts, from, to, draws, sink);
  } else if (to - from === 1) {
    sink.add(from, draws);
  } else {
    const middle = (from + to) >>> 1;
    const left = binomial(random, draws, starts[middle] - starts[from], starts[to] - starts[from]);
    drawCounted(random, starts, from, middle, left, sink);
    drawCounted(random, starts, middle, to, draws - left, sink);
  }
}

const few = new Uint32Array(FEW_DRAWS);

function drawFew(
  random: RandomStream,
  starts: Float64Array,
  from: number,
  to: number,
  draws: number,
  sink: DrawSink,
): void {
  for (let i = 0; i < draws; i++) {
    const row = drawPerson(random, starts, from, to);
    let place = i;
    for (; place > 0 && few[place - 1] > row; place--) few[place] = few[place - 1];
    few[place] = row;
  }
  for (let i = 0, first = 0; i < draws; i++) {
    if (i + 1 < draws && few[i + 1] === few[i]) continue;
    sink.add(few[i], i + 1 - first);
    first = i + 1;
  }
}

function drawPerson(random: RandomStream, starts: Float64Array, from: number, to: number): number {
  const person = starts[from] + random.below(starts[to] - starts[from]);
  let low = from;
  let high = to;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (starts[middle] <= person) low = middle;
    else high = middle;
  }
  return low;
}
