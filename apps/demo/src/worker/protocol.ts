import type { assess } from '../guarantee/assess.js';
import type { countPeople, inspect, makeRelease, makeStudy } from '../analyse/tasks/data-tasks.js';
import type { forecast, forecastStudy } from '../analyse/tasks/forecasts.js';
import type { interpret } from '../analyse/tasks/interpret.js';
import type { recipes, report } from '../analyse/tasks/recipes.js';
import type { simulate } from '../coverage/simulate.js';

/** The work that leaves the page's thread. Each takes an input, and perhaps a progress callback. */
export interface Tasks {
  readonly inspect: typeof inspect;
  readonly countPeople: typeof countPeople;
  readonly forecast: typeof forecast;
  readonly forecastStudy: typeof forecastStudy;
  readonly makeRelease: typeof makeRelease;
  readonly makeStudy: typeof makeStudy;
  readonly interpret: typeof interpret;
  readonly recipes: typeof recipes;
  readonly report: typeof report;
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
