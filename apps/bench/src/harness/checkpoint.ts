import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import type { Outcome } from './simulation.js';

/** The outcomes of finished chunks, by key, kept on disk as they arrive. */
export interface Checkpoint {
  get(key: string): Outcome[] | undefined;
  add(key: string, outcomes: Outcome[]): void;
}

/** One chunk a line. JSON would lose infinite widths, so outcomes are in V8's own format. */
const LINE = /^(\w+) (\S+) \.$/gm;

/** Starts the file afresh unless `resume` is set. A line that a kill cut short is ignored. */
export function openCheckpoint(path: string, resume: boolean): Checkpoint {
  const saved = resume && existsSync(path) ? readFileSync(path, 'latin1') : '';
  const done = new Map([...saved.matchAll(LINE)].map(([, key, text]) => [key, text]));
  if (saved) appendFileSync(path, '\n');
  else writeFileSync(path, '');
  return {
    get(key) {
      const text = done.get(key);
      return text ? (deserialize(Buffer.from(text, 'base64')) as Outcome[]) : undefined;
    },
    add: (key, outcomes) =>
      appendFileSync(path, `${key} ${serialize(outcomes).toString('base64')} .\n`),
  };
}
