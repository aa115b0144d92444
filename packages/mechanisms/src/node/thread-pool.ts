import { on } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { checkInteger, DpbootError } from '@dpboot/numeric';
import type { ThreadPool } from '../running/bootstrap.js';
import type { Batch } from '../running/evaluation.js';
import type { Job } from '../running/job.js';
import type { KernelAddress } from '../definitions/kernel.js';
import type { Assignment, WorkerReply, WorkerRequest } from './worker.js';

const MAX_THREADS = 256;
/** A second batch waits at each thread, so that none idles while its answer travels. */
const BATCHES_IN_FLIGHT = 2;

/**
 * Threads for `privateBootstrapAsync`. They start on first use, and serve one release at a time.
 *
 * @param size - How many. By default, one for each core.
 * @example
 * ```ts
 * import { mean, privateBootstrapAsync } from '@dpboot/mechanisms';
 * import { createThreadPool } from '@dpboot/mechanisms/node';
 *
 * const x = Float64Array.from({ length: 100_000 }, (_, i) => (i % 100) / 100);
 * const release = await privateBootstrapAsync({ x }, mean({ column: 'x', bounds: [0, 1] }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 *   threads: createThreadPool(),
 * });
 * ```
 */
export function createThreadPool(size = Math.min(availableParallelism(), MAX_THREADS)): ThreadPool {
  checkInteger('threads', size, 1, MAX_THREADS);
  let workers: Worker[] = [];
  let queue: Promise<unknown> = Promise.resolve();

  const endWorkers = async (): Promise<void> => {
    const ending = workers;
    workers = [];
    await Promise.all(ending.map((worker) => worker.terminate()));
  };
  const enqueue = (task: () => Promise<void>): Promise<void> => {
    const done = queue.then(task);
    queue = done.catch(() => {});
    return done;
  };
  const run = async (job: Job, signal: AbortSignal | undefined): Promise<void> => {
    signal?.throwIfAborted();
    // The parent's flags, such as --input-type or --eval, do not apply to a worker's file.
    const url = new URL('./worker.js', import.meta.url);
    while (workers.length < size) workers.push(new Worker(url, { execArgv: [] }));
    const assignment = share(job);
    const waiting = [...job.batches].reverse();
    try {
      await Promise.all(workers.map((worker) => drive(worker, assignment, waiting, job, signal)));
    } catch (error) {
      // The others are in the middle of a batch, and must not answer into the next release.
      waiting.length = 0;
      await endWorkers();
      throw error;
    }
  };
  return {
    size,
    close: () => enqueue(endWorkers),
    run: (job, signal) => enqueue(() => run(job, signal)),
  };
}

/** One copy of the data, which all threads read. */
function share({ kernel, data, resampleSize }: Job): Assignment {
  const copy = (values: Float64Array): Float64Array => {
    const shared = new Float64Array(new SharedArrayBuffer(values.byteLength));
    shared.set(values);
    return shared;
  };
  return {
    address: kernel.address as KernelAddress,
    data: { ...data, columns: data.columns.map(copy), counts: data.counts && copy(data.counts) },
    resampleSize,
  };
}

/** Feeds one thread from the common list until it is empty. */
async function drive(
  worker: Worker,
  assignment: Assignment,
  waiting: Batch[],
  job: Job,
  signal: AbortSignal | undefined,
): Promise<void> {
  const post = (request: WorkerRequest): void => worker.postMessage(request);
  const sent: Batch[] = [];
  const sendNext = (): void => {
    const batch = waiting.pop();
    if (!batch) return;
    sent.push(batch);
    post(batch);
  };
  const replies = on(worker, 'message', { signal, close: ['exit'] });
  worker.ref();
  try {
    post(assignment);
    for (let i = 0; i < BATCHES_IN_FLIGHT; i++) sendNext();
    while (sent.length > 0) {
      const next = (await replies.next()) as IteratorResult<[WorkerReply]>;
      const [reply] = next.done ? [{ message: 'a worker thread ended early' }] : next.value;
      if (!(reply instanceof Float64Array)) {
        throw new DpbootError(('code' in reply && reply.code) || 'STATISTIC_FAILED', reply.message);
      }
      sendNext();
      job.record(sent.shift() as Batch, reply);
    }
    post(null);
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    await replies.return?.();
    worker.unref();
  }
}
