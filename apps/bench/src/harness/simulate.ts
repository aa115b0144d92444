import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Checkpoint } from './checkpoint.js';
import { progressMeter } from './progress.js';
import { type Chunk, chunkKey, type Outcome, type Simulation } from './simulation.js';

/** A setting with the outcome of each of its runs. */
export interface Cell<Setting> {
  readonly setting: Setting;
  readonly outcomes: readonly Outcome[];
}

export type Simulate = <Setting>(
  simulation: Simulation<Setting>,
  settings: readonly Setting[],
  runs: number,
) => Promise<Cell<Setting>[]>;

/** Few enough that the slowest chunk loses only seconds when it is stopped. */
const CHUNK_RUNS = 20;

/** Runs simulations on worker threads, skipping the chunks that the checkpoint already has. */
export function simulator(label: string, threads: number, checkpoint: Checkpoint): Simulate {
  return async ({ module, trial }, settings, runs) => {
    const chunks = settings.map((setting) =>
      Array.from({ length: Math.ceil(runs / CHUNK_RUNS) }, (_, index): Chunk => {
        const first = index * CHUNK_RUNS;
        const count = Math.min(CHUNK_RUNS, runs - first);
        return { module, name: trial.name, setting, first, count };
      }),
    );
    const results = new Map(chunks.flat().map((chunk) => [chunk, checkpoint.get(chunkKey(chunk))]));
    const waiting = [...results.keys()].filter((chunk) => !results.get(chunk));
    const show = progressMeter(label);
    let completed = results.size - waiting.length;

    const serve = async (worker: Worker): Promise<void> => {
      for (let chunk; (chunk = waiting.shift());) {
        worker.postMessage(chunk);
        const [outcomes] = (await once(worker, 'message')) as [Outcome[]];
        results.set(chunk, outcomes);
        checkpoint.add(chunkKey(chunk), outcomes);
        show(++completed / results.size);
      }
    };
    const workers = waiting
      .slice(0, threads)
      .map(() => new Worker(new URL('./worker.js', import.meta.url)));
    try {
      await Promise.all(workers.map(serve));
    } finally {
      await Promise.all(workers.map((worker) => worker.terminate()));
    }
    return settings.map((setting, index) => ({
      setting,
      outcomes: chunks[index].flatMap((chunk) => results.get(chunk) ?? []),
    }));
  };
}
