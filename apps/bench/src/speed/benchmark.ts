import type { Size } from '../harness/experiment.js';
import type { Table } from '../harness/table.js';

/** Rows for the table with this head, and the numbers behind them. */
export interface Measurement extends Omit<Table, 'caption'> {
  readonly data: unknown;
}

export interface Benchmark {
  readonly name: string;
  readonly title: string;
  run(size: Size, threads: number): Measurement | Promise<Measurement>;
}

/** The head of the table of work that is held to a multiple of a yardstick. */
export const RATIO_HEAD = ['Work', 'Time', 'Peak', 'Yardstick', 'Ratio', 'Target'];

/** How many timings a median is taken over. */
export const REPEATS: Record<Size, number> = { tiny: 1, default: 3, full: 7 };

export function duration(ms: number): string {
  return ms < 1000 ? `${+ms.toPrecision(ms < 100 ? 2 : 3)} ms` : `${+(ms / 1000).toPrecision(3)} s`;
}

/** A target says nothing about a smoke test. */
export function verdict(target: string, isMet: boolean, size: Size): string {
  return size === 'tiny' ? '' : `${target}, ${isMet ? 'met' : 'MISSED'}`;
}
