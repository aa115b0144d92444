import { createHash } from 'node:crypto';
import { insecureSeededRandom, type SeededRandom } from 'dpboot';

/** What one run found, by name. */
export type Outcome = Record<string, number>;

type Run = (random: SeededRandom) => Outcome;

/** Prepares a setting, and returns the function that does one run of it. */
export type Trial<Setting> = (setting: Setting) => Run | Promise<Run>;

/** A trial with its address for worker threads: the module that exports it under its own name. */
export interface Simulation<Setting> {
  readonly module: string;
  readonly trial: Trial<Setting>;
}

/** Consecutive runs of one setting: the unit of threading, seeding and resuming. */
export interface Chunk {
  readonly module: string;
  readonly name: string;
  readonly setting: unknown;
  readonly first: number;
  readonly count: number;
}

/** Names a chunk by all that decides its outcomes. */
export function chunkKey({ name, setting, first, count }: Chunk): string {
  return createHash('sha256')
    .update(JSON.stringify([name, setting, first, count]))
    .digest('hex');
}

let prepared: { key: string; run: Run } | undefined;

/** A chunk's seed is its key, so its outcomes are the same on any thread and in any order. */
export async function runChunk(chunk: Chunk): Promise<Outcome[]> {
  const key = JSON.stringify([chunk.name, chunk.setting]);
  if (prepared?.key !== key) {
    const exported = (await import(chunk.module)) as Record<string, Trial<unknown>>;
    prepared = { key, run: await exported[chunk.name](chunk.setting) };
  }
  const { run } = prepared;
  const random = insecureSeededRandom(parseInt(chunkKey(chunk).slice(0, 12), 16));
  return Array.from({ length: chunk.count }, () => run(random));
}
