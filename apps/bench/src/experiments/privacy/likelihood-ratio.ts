// The best test between two neighbours (Neyman and Pearson). Given the values before it, each stage
// is a Gaussian around its own kernel's vector, so adaptive stages simply add their terms.
import { binomialMass } from '../../harness/binomial.js';
import { average } from '../../harness/summary.js';
import type { Columns, Kernel, Transcript } from './transcript.js';

type Neighbours = readonly [Columns, Columns];

/** The log likelihood ratio of the second neighbour to the first, by where it comes from. */
export interface Evidence {
  readonly pilot: number;
  readonly centre: number;
  readonly replicates: number;
  /** The most that the person moved any stage, as a share of what its μ allows. */
  readonly reach: number;
}

/** Kernels take their rows in runs of at most this many. */
const RUN_LENGTH = 1024;
/** Counts of the person in a resample that are less likely than this add no power. */
const NEGLIGIBLE = 1e-9;

export function weighEvidence(transcript: Transcript, neighbours: Neighbours): Evidence {
  const evidence = { pilot: 0, centre: 0, replicates: 0, reach: 0 };
  for (const { step, kernel, values } of transcript.stages) {
    const [first, second] = neighbours.map((columns) => meanVector(kernel, columns));
    const gain = distance(values, first) ** 2 - distance(values, second) ** 2;
    evidence[step.purpose] += gain / (2 * step.noiseSd ** 2);
    evidence.reach = Math.max(evidence.reach, distance(first, second) / step.noiseSd / step.mu);
  }
  if (transcript.release.replicates === 0) return evidence;
  const { ratio, reach } = weighReplicates(transcript, neighbours);
  return { ...evidence, replicates: ratio, reach: Math.max(evidence.reach, reach) };
}

/**
 * Along the line between the neighbours' vectors, a replicate is a binomial mixture over how often
 * the person was drawn. The others' part is taken as normal, which is exact when they are alike.
 */
function weighReplicates({ release, kernel, replicates }: Transcript, neighbours: Neighbours) {
  const { n, resampleSize: m, noise } = release;
  const { noiseSd, mu } = noise[noise.length - 1];
  const [first, second] = neighbours.map((columns) => meanVector(kernel, columns));
  const gap = distance(first, second);
  if (gap === 0) return { ratio: 0, reach: 0 };
  const direction = second.map((value, j) => (value - first[j]) / gap);

  const [before, after] = neighbours.map((columns) => placesAlong(direction, kernel, columns));
  const moves = after.map((place, row) => place - before[row]);
  const person = moves.indexOf(Math.max(...moves));
  const others = average(before.toSpliced(person, 1));
  const sd = Math.hypot(noiseSd, others.sd / Math.sqrt(m));
  const masses: number[] = [];
  for (let k = 0; k <= m && (k < 2 || masses[k - 1] > NEGLIGIBLE); k++) {
    masses.push(binomialMass(k, m, 1 / n));
  }
  const logDensity = (z: number, places: readonly number[]): number => {
    const shift = (places[person] - others.mean) / m / sd;
    return Math.log(
      masses.reduce((sum, p, k) => sum + p * Math.exp(k * shift * (z - (k * shift) / 2)), 0),
    );
  };

  let ratio = 0;
  for (let b = 0; b < release.replicates; b++) {
    const place = direction.reduce((sum, slope, j) => sum + slope * replicates[j][b], 0);
    const z = (place - others.mean) / sd;
    ratio += logDensity(z, after) - logDensity(z, before);
  }
  return { ratio, reach: (gap * n) / m / noiseSd / mu };
}

const ROWS = new Uint32Array(RUN_LENGTH);
const ONES = new Float64Array(RUN_LENGTH).fill(1);

/** A function that adds the vectors of a run of rows to `sums`. */
function adderOf(kernel: Kernel, columns: Columns) {
  const evaluator = kernel.create(columns);
  return (from: number, length: number, sums: Float64Array): void => {
    for (let i = 0; i < length; i++) ROWS[i] = from + i;
    if (evaluator.kind === 'means')
      return evaluator.add({ rows: ROWS, weights: ONES, length }, sums);
    if (evaluator.kind !== 'column') throw new Error('the audit takes means over people only');
    for (let i = 0; i < length; i++) sums[0] += evaluator.values[from + i];
  };
}

function meanVector(kernel: Kernel, columns: Columns): Float64Array {
  const [add, n] = [adderOf(kernel, columns), columns[0].length];
  const sums = new Float64Array(kernel.dimension);
  for (let from = 0; from < n; from += RUN_LENGTH) add(from, Math.min(RUN_LENGTH, n - from), sums);
  return sums.map((sum) => sum / n);
}

/** Each person's own vector, along the direction. */
function placesAlong(direction: Float64Array, kernel: Kernel, columns: Columns): number[] {
  const [add, vector] = [adderOf(kernel, columns), new Float64Array(kernel.dimension)];
  return Array.from(columns[0], (_, row) => {
    add(row, 1, vector.fill(0));
    return vector.reduce((sum, value, j) => sum + value * direction[j], 0);
  });
}

function distance(a: Float64Array, b: Float64Array): number {
  return Math.sqrt(a.reduce((sum, value, j) => sum + (value - b[j]) ** 2, 0));
}
