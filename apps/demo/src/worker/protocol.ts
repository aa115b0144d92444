import type { assess } from '../guarantee/assess.js';
import type { forecast, inspect, makeRelease } from '../analyse/data-tasks.js';
import type { interpret } from '../analyse/interpret.js';
import type { recipes } from '../analyse/recipes.js';
import type { simulate } from '../coverage/simulate.js';

/** The work that leaves the page's thread. Each takes an input, and perhaps a progress callback. */
export interface Tasks {
  readonly inspect: typeof inspect;
  readonly forecast: typeof forecast;
  readonly makeRelease: typeof makeRelease;
  readonly interpret: typeof interpret;
  readonly recipes: typeof recipes;
  readonly assess: typeof assess;
  readonly simulate: typeof simulate;
}

export interface Call {
  readonly id: number;
  readonly task: keyof Tasks;
  readonly input: unknown;
}

/** A structured clone would drop an error's `argument`, so a failure travels as plain data. */
export interface Failure {
  readonly message: string;
  readonly argument?: string;
}

export type Reply = { readonly id: number } & (
  { readonly progress: unknown } | { readonly result: unknown } | { readonly failure: Failure }
);
