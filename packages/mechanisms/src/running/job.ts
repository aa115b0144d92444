import { equivalentMu } from '@dpboot/accountant';
import { invalidArgument } from '@dpboot/numeric';
import type { Kernel } from '../definitions/kernel.js';
import { largestRounding } from '../definitions/linearising.js';
import { checkMissingPolicy, type MissingPolicy } from '../definitions/missing-policy.js';
import { steer } from '../definitions/procedure.js';
import { checkStatistic, type Statistic, underPolicy } from '../definitions/statistic.js';
import { addNoise } from '../noise/noise.js';
import { type RandomStream, resolveRandom, type SeededRandom } from '../noise/random.js';
import {
  checkDesignOptions,
  checkTuning,
  type DesignOptions,
  designRelease,
  TUNING_KEYS,
} from '../planning/design.js';
import { meanVector, projectParameters } from '../release/projection.js';
import { type Design, type NoiseStep, type Release, unitNoise } from '../release/release.js';
import { versionOf } from '../release/versions.js';
import { encodeData, type EncodedData } from '../tables/encode.js';
import { fillValue } from '../tables/missing.js';
import type { Data } from '../tables/table.js';
import { type Batch, evaluateWhole } from './evaluation.js';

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

/** A release that has passed every check, and has drawn nothing yet. */
export interface Order {
  /** As it is computed under the policy. */
  readonly statistic: Statistic;
  readonly missing: MissingPolicy;
  readonly data: EncodedData;
  readonly design: Design;
}

/** A few milliseconds: short enough to cancel, long enough to hide a message to a thread. */
const BATCH_WORK = 2e6;

/** Checks all that needs no data, so that a mistake can be found before a long read. */
export function checkBootstrapOptions(asked: Statistic, given: Record<string, unknown>) {
  const names = checkStatistic(asked).columns.map(({ name }) => name);
  const options = checkDesignOptions(given);
  const missing = checkMissingPolicy(given.missing ?? 'refuse', names);
  const statistic = underPolicy(asked, missing);
  checkTuning(statistic, options);
  for (const spec of statistic.columns) fillValue(missing, spec, statistic.method.units);
  const random = resolveRandom(given.random);
  const { onProgress } = given as Partial<BootstrapOptions>;
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalidArgument('onProgress', 'a function', onProgress);
  }
  return { statistic, options, missing, random, onProgress };
}

/** Checks everything, plans, and runs any pilots. */
export function startJob(input: Data, asked: Statistic, given: Record<string, unknown>): Job {
  const { statistic, options, missing, random, onProgress } = checkBootstrapOptions(asked, given);
  const data = encodeData(input, statistic.columns, statistic.method.units, missing);
  const design = designRelease(statistic, data.n, options);
  return startOrder({ statistic, missing, data, design }, random, (completed) =>
    onProgress?.({ completed, total: design.replicates }),
  );
}

/** Runs any pilots. The whole path from people to noise is here. */
export function startOrder(
  { statistic, missing, data, design }: Order,
  random: RandomStream,
  onProgress: (completed: number) => void,
): Job {
  const { method, columns } = statistic;
  const { n, resampleSize, replicates: total, share = 1 } = design;
  const release = noiseLedger(design, random);
  const mu = equivalentMu(design.privacy.target) * Math.sqrt(share);
  const pilots = method.pilots?.(n, mu) ?? [];
  const procedure = steer(method.start({ n, mu }), ({ index, kernel }) => {
    checkDimension(kernel, pilots[index]?.dimension);
    const step = design.noise[index];
    const values = release(step, evaluateWhole(kernel, data, random), 1);
    return { values, noiseSd: step.noiseSd, n };
  });
  const { kernel, notes = [], foundBounds } = procedure;
  checkDimension(kernel, method.dimension);
  const centreStep = design.noise.find(({ purpose }) => purpose === 'centre');
  const whole = centreStep && evaluateWhole(kernel, data, random);
  const vectors = new Float64Array(total * kernel.dimension);
  let completed = 0;

  return {
    kernel,
    data,
    resampleSize,
    batches: batchesOf(total, Math.ceil(BATCH_WORK / (resampleSize * method.rowCost)), random),
    record(batch, values) {
      vectors.set(values, batch.first * kernel.dimension);
      onProgress((completed += batch.count));
    },
    finish() {
      if (completed !== total) throw new Error('some replicates were not computed');
      if (total > 0) release(design.noise[design.noise.length - 1], vectors, total);
      const values = whole ? release(centreStep, whole, 1) : meanVector(vectors, kernel.dimension);
      const { grids } = data;
      const rounding = largestRounding(columns, grids);
      const centre = { values, noiseSd: unitNoise(design).centreNoiseSd, n, rounding, grids };
      const stated = { name: statistic.name, settings: structuredClone(statistic.settings) };
      return {
        format: 'dpboot-release',
        version: versionOf(stated, missing, design),
        private: random.isSecure,
        statistic: stated,
        missing,
        ...design,
        ...(foundBounds && { foundBounds }),
        ...(notes.length > 0 && { notes }),
        parameters: projectParameters(statistic, procedure, design, centre, vectors),
      };
    },
  };
}

/** A sensitivity counts the rounding of each coordinate to the lattice. */
function checkDimension(kernel: Kernel, stated: number | undefined): void {
  if (stated === undefined || kernel.dimension > stated) {
    throw new Error('a statistic asked for more releases than its event counts');
  }
}

/** The one way to noise. It counts, so that no statistic can draw more than the event holds. */
function noiseLedger(design: Design, random: RandomStream) {
  const left = new Map(design.noise.map((step) => [step, step.times]));
  return (step: NoiseStep, values: Float64Array, times: number): Float64Array => {
    const remaining = (left.get(step) ?? 0) - times;
    if (remaining < 0) throw new Error('a statistic asked for more releases than its event counts');
    left.set(step, remaining);
    addNoise(values, step, random);
    return values;
  };
}

function batchesOf(total: number, size: number, random: RandomStream): Batch[] {
  return Array.from({ length: Math.ceil(total / size) }, (_, index) => ({
    first: index * size,
    count: Math.min(size, total - index * size),
    seed: random.childSeed(),
  }));
}
