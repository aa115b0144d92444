import type { Call, Reply, Tasks } from './protocol.js';
import TaskWorker from './worker.js?worker&inline';

export interface WorkerClient {
  /** Resolves to `undefined` if the work is cancelled. */
  run<Name extends keyof Tasks>(
    task: Name,
    input: Parameters<Tasks[Name]>[0],
    onProgress?: Parameters<Tasks[Name]>[1],
  ): Promise<Awaited<ReturnType<Tasks[Name]>> | undefined>;
  /** Ends the worker, which stops even work that never yields. The next task starts another. */
  cancel(): void;
}

interface Pending {
  resolve(result: unknown): void;
  reject(error: Error): void;
  onProgress?(progress: unknown): void;
}

export function createWorkerClient(): WorkerClient {
  const pending = new Map<number, Pending>();
  let worker: Worker | undefined;
  let lastId = 0;

  function receive({ data: reply }: MessageEvent<Reply>): void {
    const call = pending.get(reply.id);
    if ('progress' in reply) return call?.onProgress?.(reply.progress);
    pending.delete(reply.id);
    if ('result' in reply) call?.resolve(reply.result);
    else call?.reject(Object.assign(new Error(), reply.failure));
  }

  function end(settle: (call: Pending) => void): void {
    worker?.terminate();
    worker = undefined;
    pending.forEach(settle);
    pending.clear();
  }

  function start(): Worker {
    const started = new TaskWorker();
    started.addEventListener('message', receive);
    started.addEventListener('error', () => {
      end((call) => call.reject(new Error('The worker stopped. Try again, or with less data')));
    });
    return started;
  }

  return {
    run: (task, input, onProgress) =>
      new Promise((resolve, reject) => {
        const call: Call = { id: ++lastId, task, input };
        pending.set(call.id, { resolve, reject, onProgress });
        (worker ??= start()).postMessage(call);
      }),
    cancel: () => end((call) => call.resolve(undefined)),
  };
}
