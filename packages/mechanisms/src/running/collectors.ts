import type { Evaluator, Sample } from '../definitions/kernel.js';
import type { DrawSink } from './resample.js';
import { RUN_LENGTH } from '../definitions/shape.js';
import { CompensatedSums } from './summation.js';

/** Takes the draws of a sample, evaluates the statistic on them, and is then empty again. */
export interface Collector extends DrawSink {
  finish(size: number, out: Float64Array): void;
}

/** From this share of the rows on, counting draws by row is cheaper than listing them. */
const DENSE_SHARE = 1 / 8;
/** A column this short stays in cache from one resample to the next. */
const CACHED_ROWS = 2 ** 16;
const ROWS_A_CACHE_LINE = 8;

/** The collector for samples of `size` people from a table of `rows` rows. */
export function createCollector(
  evaluator: Exclude<Evaluator, { kind: 'sequence' }>,
  dimension: number,
  rows: number,
  size: number,
): Collector {
  if (evaluator.kind === 'column') return new ColumnMean(evaluator.values);
  if (evaluator.kind === 'means') return new VectorMean(evaluator, dimension);
  return size < DENSE_SHARE * rows ? new SparseFit(evaluator, size) : new DenseFit(evaluator, rows);
}

/** Sums as it draws, with no list of indices in between. */
class ColumnMean implements Collector {
  private readonly sums = new CompensatedSums(1);
  private terms = 0;
  /** Never read. Storing it keeps the compiler from dropping the reads of `preload`. */
  readonly preloaded = new Float64Array(1);

  constructor(private readonly values: Float64Array) {}

  /** Memory delivers a block much faster in order than at random, and it then stays in cache. */
  preload(offset: number, size: number): void {
    if (this.values.length <= CACHED_ROWS) return;
    this.preloaded[0] = sumLineStarts(this.values, offset, offset + size);
  }

  add(row: number, times: number): void {
    this.sums.run[0] += times * this.values[row];
    if (++this.terms < RUN_LENGTH / 2) return;
    this.sums.endRun();
    this.terms = 0;
  }

  addPairs(offset: number, mask: number, words: Int32Array, from: number, to: number): void {
    for (let start = from; start < to; start += RUN_LENGTH) {
      const end = Math.min(to, start + RUN_LENGTH);
      this.sums.run[0] += sumPairs(this.values, offset, mask, words, start, end);
      this.sums.endRun();
    }
  }

  finish(size: number, out: Float64Array): void {
    this.sums.takeMeans(size, out);
    this.terms = 0;
  }
}

function sumLineStarts(values: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let row = from; row < to; row += ROWS_A_CACHE_LINE) sum += values[row];
  return sum;
}

/** Four running sums, so that no addition waits for the one before. Each has half a run. */
function sumPairs(
  values: Float64Array,
  offset: number,
  mask: number,
  words: Int32Array,
  from: number,
  to: number,
): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let i = from;
  for (; i + 1 < to; i += 2) {
    const first = words[i];
    const second = words[i + 1];
    a += values[(offset + (first & mask)) | 0];
    b += values[(offset + ((first >>> 16) & mask)) | 0];
    c += values[(offset + (second & mask)) | 0];
    d += values[(offset + ((second >>> 16) & mask)) | 0];
  }
  if (i < to) a += values[offset + (words[i] & mask)] + values[offset + ((words[i] >>> 16) & mask)];
  return a + b + (c + d);
}

abstract class RowList implements Sample {
  readonly rows: Uint32Array;
  readonly weights: Float64Array;
  length = 0;

  constructor(capacity: number) {
    this.rows = new Uint32Array(capacity);
    this.weights = new Float64Array(capacity);
  }

  add(row: number, times: number): void {
    this.rows[this.length] = row;
    this.weights[this.length++] = times;
  }

  addPairs(offset: number, mask: number, words: Int32Array, from: number, to: number): void {
    const { rows, weights } = this;
    let { length } = this;
    for (let i = from; i < to; i++, length += 2) {
      rows[length] = offset + (words[i] & mask);
      rows[length + 1] = offset + ((words[i] >>> 16) & mask);
      weights[length] = weights[length + 1] = 1;
    }
    this.length = length;
  }
}

/** Hands the draws on in short runs, so memory does not grow with the sample. */
class VectorMean extends RowList implements Collector {
  private readonly sums: CompensatedSums;

  constructor(
    private readonly evaluator: Extract<Evaluator, { kind: 'means' }>,
    dimension: number,
  ) {
    super(RUN_LENGTH);
    this.sums = new CompensatedSums(dimension);
  }

  override add(row: number, times: number): void {
    if (this.length === RUN_LENGTH) this.flush();
    super.add(row, times);
  }

  override addPairs(offset: number, mask: number, words: Int32Array, from: number, to: number) {
    for (let start = from; start < to;) {
      if (this.length + 2 > RUN_LENGTH) this.flush();
      const end = Math.min(to, start + ((RUN_LENGTH - this.length) >>> 1));
      super.addPairs(offset, mask, words, start, end);
      start = end;
    }
  }

  finish(size: number, out: Float64Array): void {
    this.flush();
    this.sums.takeMeans(size, out);
  }

  private flush(): void {
    this.evaluator.add(this, this.sums.run);
    this.sums.endRun();
    this.length = 0;
  }
}

class SparseFit extends RowList implements Collector {
  constructor(
    private readonly evaluator: Extract<Evaluator, { kind: 'fit' }>,
    capacity: number,
  ) {
    super(capacity);
  }

  finish(size: number, out: Float64Array): void {
    this.evaluator.fit(this, size, out);
    this.length = 0;
  }
}

/** Lists each drawn row once and in order, so a solver's passes are short and sequential. */
class DenseFit implements Collector {
  private readonly counts: Float64Array;
  private readonly list: SparseFit;

  constructor(evaluator: Extract<Evaluator, { kind: 'fit' }>, rows: number) {
    this.counts = new Float64Array(rows);
    this.list = new SparseFit(evaluator, rows);
  }

  add(row: number, times: number): void {
    this.counts[row] += times;
  }

  addPairs(offset: number, mask: number, words: Int32Array, from: number, to: number): void {
    const { counts } = this;
    for (let i = from; i < to; i++) {
      counts[offset + (words[i] & mask)]++;
      counts[offset + ((words[i] >>> 16) & mask)]++;
    }
  }

  finish(size: number, out: Float64Array): void {
    this.list.length = listDrawn(this.counts, this.list);
    this.counts.fill(0);
    this.list.finish(size, out);
  }
}

/** Writes every row and moves on only past drawn ones, which avoids an unpredictable branch. */
function listDrawn(counts: Float64Array, { rows, weights }: Sample): number {
  let length = 0;
  for (let row = 0; row < counts.length; row++) {
    rows[length] = row;
    weights[length] = counts[row];
    length += +(counts[row] > 0);
  }
  return length;
}
