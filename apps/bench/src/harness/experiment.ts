import { normalQuantile } from '@dpboot/numeric';
import type { Simulate } from './simulate.js';
import type { Table } from './table.js';

/** How much to run: a smoke test, a few minutes, or the published size. */
export type Size = 'tiny' | 'default' | 'full';

interface Context {
  readonly size: Size;
  readonly simulate: Simulate;
  /** The path of the Canadian census file, if the user has it. */
  readonly census: string | undefined;
}

export interface Figure {
  /** The file's base name. */
  readonly name: string;
  readonly caption: string;
  readonly svg: string;
}

export interface Findings {
  /** What was run, in a paragraph. */
  readonly method: string;
  readonly figures: readonly Figure[];
  readonly tables: readonly Table[];
  /** The numbers behind the figures and tables, unrounded. */
  readonly data: unknown;
  /** Each result that disagrees with the paper or misses its target. Any makes the run fail. */
  readonly mismatches: readonly string[];
}

export interface Experiment {
  readonly name: string;
  readonly title: string;
  run(context: Context): Findings | Promise<Findings>;
}

/**
 * What Monte Carlo error may excuse in a figure that is held to a target. A full-size run must meet
 * the target as it stands. A smaller one makes many comparisons, so it gets four standard errors.
 */
export function allowance(size: Size, standardError: number): number {
  return size === 'full' ? 0 : 4 * standardError;
}

/** The chance that an experiment reports any mismatch when every figure truly meets its target. */
export const FALSE_ALARM = 0.01;

/** What Monte Carlo error may excuse in one of so many one-sided comparisons, by Bonferroni's rule. */
export function jointAllowance(standardError: number, comparisons: number): number {
  return -normalQuantile(FALSE_ALARM / comparisons) * standardError;
}
