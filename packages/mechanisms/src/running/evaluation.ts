import { DpbootError } from '@dpboot/numeric';
import { createCollector } from './collectors.js';
import type { EncodedData } from '../tables/encode.js';
import type { Kernel } from '../definitions/kernel.js';
import { openStream, type RandomStream, type StreamSeed } from '../noise/random.js';
import { Resampler } from './resample.js';

/** Consecutive replicates that share a random stream: the unit of progress and of threading. */
export interface Batch {
  readonly first: number;
  readonly count: number;
  readonly seed: StreamSeed;
}

/** A user's own statistic sees one entry a person, so counted rows must fit in memory expanded. */
const MAX_EXPANDED_ROWS = 2 ** 28;

/** The kernel's vector on all the data, without noise. */
export function evaluateWhole(
  kernel: Kernel,
  data: EncodedData,
  random = openStream(undefined),
): Float64Array {
  const { columns, counts, n } = data;
  const rows = columns[0].length;
  const evaluator = kernel.create(columns);
  const out = new Float64Array(kernel.dimension);
  if (evaluator.kind === 'sequence') {
    const people = allocatePeople(n);
    for (let row = 0, next = 0; row < rows; row++) {
      for (let left = counts ? counts[row] : 1; left > 0; left--) people[next++] = row;
    }
    shuffle(people, random);
    evaluator.apply(people, out);
  } else {
    const collector = createCollector(evaluator, kernel.dimension, rows, n);
    for (let row = 0; row < rows; row++) collector.add(row, counts ? counts[row] : 1);
    collector.finish(n, out);
  }
  return checkValues(out);
}

/** Returns a function that gives a batch's vectors, one after another and without noise. */
export function batchEvaluator(
  kernel: Kernel,
  data: EncodedData,
  resampleSize: number,
): (batch: Batch) => Float64Array {
  const { dimension } = kernel;
  const evaluate = resampleEvaluator(kernel, data, resampleSize);
  const vector = new Float64Array(dimension);
  return ({ count, seed }) => {
    const random = openStream(seed);
    const values = new Float64Array(count * dimension);
    for (let b = 0; b < count; b++) {
      evaluate(random, vector);
      for (let j = 0; j < dimension; j++) values[b * dimension + j] = vector[j];
    }
    return checkValues(values);
  };
}

function resampleEvaluator(
  kernel: Kernel,
  { columns, counts }: EncodedData,
  size: number,
): (random: RandomStream, out: Float64Array) => void {
  const rows = columns[0].length;
  const resampler = new Resampler(rows, counts);
  const evaluator = kernel.create(columns);
  if (evaluator.kind === 'sequence') {
    const people = allocatePeople(size);
    return (random, out) => {
      for (let i = 0; i < size; i++) people[i] = resampler.drawOne(random);
      evaluator.apply(people, out);
    };
  }
  const collector = createCollector(evaluator, kernel.dimension, rows, size);
  return (random, out) => {
    resampler.draw(random, size, collector);
    collector.finish(size, out);
  };
}

/**
 * A sensitivity is for replacing a person in place, but in a sorted table that person would move
 * and shift many others. In a random order, neighbouring tables differ in one place.
 */
function shuffle(people: Uint32Array, random: RandomStream): void {
  for (let i = people.length - 1; i > 0; i--) {
    const j = random.below(i + 1);
    [people[i], people[j]] = [people[j], people[i]];
  }
}

function allocatePeople(size: number): Uint32Array {
  if (size <= MAX_EXPANDED_ROWS) return new Uint32Array(size);
  const message = `a statistic from defineStatistic takes at most ${MAX_EXPANDED_ROWS} rows, got ${size}`;
  throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'data' });
}

function checkValues(values: Float64Array): Float64Array {
  let index = 0;
  while (index < values.length && Number.isFinite(values[index])) index++;
  if (index === values.length) return values;
  throw new DpbootError(
    'STATISTIC_FAILED',
    'the statistic is not a finite number on some sample, so nothing was released. ' +
      'It must be defined for every data set within the bounds',
    { argument: 'statistic' },
  );
}
