import { checkObject, invalidArgument } from '@dpboot/numeric';
import { batchEvaluator } from './evaluation.js';
import { BOOTSTRAP_KEYS, type BootstrapOptions, type Job, startJob } from './job.js';
import type { Release } from '../release/release.js';
import type { Statistic } from '../definitions/statistic.js';
import type { Data } from '../tables/table.js';

/** Worker threads, from `createThreadPool` in the `/node` entry. */
export interface ThreadPool {
  /** The number of threads. */
  readonly size: number;
  /** Ends the threads. An idle pool does not keep a program alive, so this is optional. */
  close(): Promise<void>;
  /** @internal It may change in any release. */
  run(job: Job, signal: AbortSignal | undefined): Promise<void>;
}

/** Options of {@link privateBootstrapAsync}. */
export interface AsyncBootstrapOptions extends BootstrapOptions {
  /** Stops the work. Nothing is released, and the promise rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Threads to resample on. For a given seed the result is the same as with none. */
  readonly threads?: ThreadPool;
}

/** How long the async form holds the event loop before it lets other work run. */
const TURN_MILLISECONDS = 30;

/**
 * Runs the private bootstrap. This is the one step that touches the data, and **each call spends
 * the budget again**. Intervals come from the release, at no further cost.
 *
 * Bad options and bad data are refused before any noise is drawn.
 *
 * @example
 * ```ts
 * import { mean, privateBootstrap } from '@dpboot/mechanisms';
 *
 * const wage = Array.from({ length: 5000 }, (_, i) => 200 + (i % 900));
 * const release = privateBootstrap({ wage }, mean({ column: 'wage', bounds: [0, 2500] }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 * });
 * console.log(release.privacy.epsilon);
 * ```
 */
export function privateBootstrap(
  data: Data,
  statistic: Statistic,
  options: BootstrapOptions,
): Release {
  return runJob(startJob(data, statistic, checkObject('options', options, BOOTSTRAP_KEYS)));
}

export function runJob(job: Job): Release {
  if (job.batches.length > 0) {
    const evaluate = batchEvaluator(job.kernel, job.data, job.resampleSize);
    for (const batch of job.batches) job.record(batch, evaluate(batch));
  }
  return job.finish();
}

/**
 * {@link privateBootstrap} that lets other work run between batches, can be stopped, and can use
 * threads. A statistic from `defineStatistic` always runs on the calling thread.
 */
export async function privateBootstrapAsync(
  data: Data,
  statistic: Statistic,
  options: AsyncBootstrapOptions,
): Promise<Release> {
  const given = checkObject('options', options, [...BOOTSTRAP_KEYS, 'signal', 'threads']);
  checkAsync(options);
  return runJobAsync(startJob(data, statistic, given), options);
}

type Means = Pick<AsyncBootstrapOptions, 'signal' | 'threads'>;

export function checkAsync({ signal, threads }: Means): void {
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw invalidArgument('signal', 'an AbortSignal', signal);
  }
  if (threads !== undefined && typeof threads?.run !== 'function') {
    throw invalidArgument('threads', 'a pool from createThreadPool in the /node entry', threads);
  }
  signal?.throwIfAborted();
}

export async function runJobAsync(job: Job, { signal, threads }: Means): Promise<Release> {
  const isShared = threads && job.kernel.address && job.batches.length > 1;
  await (isShared ? threads.run(job, signal) : runInTurns(job, signal));
  signal?.throwIfAborted();
  return job.finish();
}

async function runInTurns(job: Job, signal: AbortSignal | undefined): Promise<void> {
  if (job.batches.length === 0) return;
  const evaluate = batchEvaluator(job.kernel, job.data, job.resampleSize);
  let turnEnds = 0;
  for (const batch of job.batches) {
    if (performance.now() >= turnEnds) {
      await new Promise((resolve) => setTimeout(resolve));
      turnEnds = performance.now() + TURN_MILLISECONDS;
    }
    signal?.throwIfAborted();
    job.record(batch, evaluate(batch));
  }
}
