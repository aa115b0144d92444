import { parentPort } from 'node:worker_threads';
import { DpbootError, type ErrorCode } from '@dpboot/numeric';
import type { EncodedData } from '../tables/encode.js';
import { type Batch, batchEvaluator } from '../running/evaluation.js';
import type { Kernel, KernelAddress, KernelFactory } from '../definitions/kernel.js';

/** What a thread needs before its first batch. */
export interface Assignment {
  readonly address: KernelAddress;
  readonly data: EncodedData;
  readonly resampleSize: number;
}

/** An assignment, then batches, then `null` to let go of the data. */
export type WorkerRequest = Assignment | Batch | null;

/** The answer to a batch. An error's class does not survive the trip, so its code is sent. */
export type WorkerReply = Float64Array | { readonly message: string; readonly code?: ErrorCode };

async function loadKernel(address: KernelAddress): Promise<Kernel> {
  const exports = (await import(address.module)) as Record<string, KernelFactory<unknown>>;
  const parts = await Promise.all(address.parts.map(loadKernel));
  return {
    dimension: address.dimension,
    create: (columns) => exports[address.name](columns, address.settings, parts),
  };
}

async function load({ address, data, resampleSize }: Assignment) {
  return batchEvaluator(await loadKernel(address), data, resampleSize);
}

let loading: ReturnType<typeof load> | undefined;

async function answer(batch: Batch): Promise<WorkerReply> {
  try {
    return (await (loading as ReturnType<typeof load>))(batch);
  } catch (error) {
    if (error instanceof DpbootError) return { message: error.message, code: error.code };
    return { message: String(error) };
  }
}

parentPort?.on('message', (request: WorkerRequest) => {
  if (request && 'first' in request) {
    void answer(request).then((reply) => parentPort?.postMessage(reply));
  } else {
    loading = request ? load(request) : undefined;
    // A failure to load is reported with the first batch.
    loading?.catch(() => {});
  }
});
