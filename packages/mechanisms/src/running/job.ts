import { invalidArgument } from '@dpboot/numeric';
import {
  checkDesignOptions,
  type DesignOptions,
  designRelease,
  TUNING_KEYS,
} from '../planning/design.js';
import { encodeData, type EncodedData } from '../tables/encode.js';
import { type Batch, evaluateWhole } from './evaluation.js';
import type { Kernel } from '../definitions/kernel.js';
import { checkMissingPolicy, fillValue, type MissingPolicy } from '../tables/missing.js';
import { addNoise } from '../noise/noise.js';
import { meanVector, projectParameters } from './projection.js';
import { type RandomStream, resolveRandom, type SeededRandom } from '../noise/random.js';
import { type Design, type NoiseStep, type Release, unitNoise } from '../release/release.js';
import { checkStatistic, type NoisyVector, type Statistic } from '../definitions/statistic.js';
import type { Data } from '../tables/table.js';

/** How far a bootstrap has come. */
export interface Progress {
  /** Replicates done. */
  readonly completed: number;
  /** Replicates in all. */
  readonly total: number;
}

/** Options of {@link privateBootstrap}. */
export interface BootstrapOptions extends DesignOptions {
  /** What to do with missing values. Default `'refuse'`. */
  readonly missing?: MissingPolicy;
  /** A seeded source for tests, which makes the release **not private**. Default: a secure one. */
  readonly random?: SeededRandom;
  /** Called after each batch of replicates. */
  readonly onProgress?: (progress: Progress) => void;
}

export const BOOTSTRAP_KEYS = ['privacy', ...TUNING_KEYS, 'missing', 'random', 'onProgress'];

/** The resampling that a release still needs. Any thread may do any batch. */
export interface Job {
  readonly kernel: Kernel;
  readonly data: EncodedData;
  readonly resampleSize: number;
  readonly batches: readonly Batch[];
  /** Takes a batch's vectors. They have no noise yet. */
  readonly record: (batch: Batch, values: Float64Array) => void;
  /** Adds the noise, once every batch is in. */
  readonly finish: () => Release;
}

/** A few milliseconds: short enough to cancel, long enough to hide a message to a thread. */
const BATCH_WORK = 2e6;

/** Checks all that needs no data, so that a mistake can be found before a long read. */
export function checkBootstrapOptions(statistic: Statistic, given: Record<string, unknown>) {
  const { method, columns } = checkStatistic(statistic);
  const options = checkDesignOptions(given);
  const names = columns.map(({ name }) => name);
  const missing = checkMissingPolicy(given.missing ?? 'refuse', names);
  for (const spec of columns) fillValue(missing, spec, method.units);
  const random = resolveRandom(given.random);
  const { onProgress } = given as Partial<BootstrapOptions>;
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalidArgument('onProgress', 'a function', onProgress);
  }
  return { options, missing, random, onProgress };
}

/** Checks everything, plans, and runs any pilots. The whole path from rows to noise is here. */
export function startJob(input: Data, statistic: Statistic, given: Record<string, unknown>): Job {
  const { options, missing, random, onProgress } = checkBootstrapOptions(statistic, given);
  const { method, columns } = statistic;
  const data = encodeData(input, columns, method.units, missing);
  const { n, rounding } = data;
  const design = designRelease(method, n, options);

  const release = noiseLedger(design, random);
  const procedure = method.start((index, kernel) => {
    return release(design.noise[index], evaluateWhole(kernel, data, random), 1);
  }, n);
  const { kernel } = procedure;
  const centreStep = design.noise.find(({ purpose }) => purpose === 'centre');
  const whole = centreStep && evaluateWhole(kernel, data, random);
  const { resampleSize, replicates: total } = design;
  const vectors = new Float64Array(total * kernel.dimension);
  let completed = 0;

  return {
    kernel,
    data,
    resampleSize,
    batches: batchesOf(total, Math.ceil(BATCH_WORK / (resampleSize * method.rowCost)), random),
    record(batch, values) {
      vectors.set(values, batch.first * kernel.dimension);
      completed += batch.count;
      onProgress?.({ completed, total });
    },
    finish() {
      if (completed !== total) throw new Error('some replicates were not computed');
      release(design.noise[design.noise.length - 1], vectors, total);
      const values = whole
        ? release(centreStep, whole, 1).values
        : meanVector(vectors, kernel.dimension);
      const centre = { values, noiseSd: unitNoise(design).centreNoiseSd, n, rounding };
      return {
        format: 'dpboot-release',
        version: 1,
        private: random.isSecure,
        statistic: { name: statistic.name, settings: structuredClone(statistic.settings) },
        missing,
        ...design,
        parameters: projectParameters(statistic, procedure, design, centre, vectors),
      };
    },
  };
}

/** The one way to noise. It counts, so that no statistic can draw more than the event holds. */
function noiseLedger(design: Design, random: RandomStream) {
  const left = new Map(design.noise.map((step) => [step, step.times]));
  return (step: NoiseStep, values: Float64Array, times: number): NoisyVector => {
    const remaining = (left.get(step) ?? 0) - times;
    if (remaining < 0) throw new Error('a statistic asked for more releases than its event counts');
    left.set(step, remaining);
    addNoise(values, step, random);
    return { values, noiseSd: step.noiseSd };
  };
}

function batchesOf(total: number, size: number, random: RandomStream): Batch[] {
  return Array.from({ length: Math.ceil(total / size) }, (_, index) => ({
    first: index * size,
    count: Math.min(size, total - index * size),
    seed: random.childSeed(),
  }));
}
