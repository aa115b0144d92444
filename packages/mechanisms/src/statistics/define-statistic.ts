import {
  checkChoice,
  checkObject,
  checkPositive,
  DpbootError,
  invalidArgument,
  showValue,
} from '@dpboot/numeric';
import {
  type Bounds,
  checkBounds,
  checkDistinct,
  checkName,
  type NumberColumnSpec,
  rangeOf,
} from '../definitions/columns.js';
import type { Evaluator } from '../definitions/kernel.js';
import { withoutPilots } from '../definitions/procedure.js';
import type { Method, ParameterSpec, Statistic } from '../definitions/statistic.js';

/** A parameter of a user's own statistic, with what is known of it. */
export interface ParameterDefinition {
  /** Its name in releases and intervals. */
  readonly name: string;
  /** The values that it can take, to which intervals are clipped. An open end is infinite or `null`. */
  readonly range?: ParameterSpec['range'];
}

/** A user's own statistic. */
export interface StatisticDefinition<Name extends string = string> {
  /** What to call it in releases. */
  readonly name: string;
  /** The columns that it reads, with their public bounds. */
  readonly columns: Readonly<Record<Name, Bounds>>;
  /** For a vector, its entries. By default there is one, named after the statistic. */
  readonly parameters?: readonly (string | ParameterDefinition)[];
  /**
   * The statistic of a sample, whose rows come clamped and in random order. It must give finite
   * numbers for every sample within the bounds, and keep nothing between calls. It may reorder the
   * arrays.
   */
  readonly compute: (columns: Record<Name, Float64Array>) => number | ArrayLike<number>;
  /**
   * How far, in ℓ2 norm, `compute` can move on this many rows when one is replaced, with its own
   * round-off counted. **The guarantee rests on this, and dpboot cannot check it.**
   */
  readonly sensitivity: (rows: number) => number;
  /** Set only if the statistic is a mean over rows, which allows a cheaper plan. Default false. */
  readonly linear?: boolean;
}

const MAX_PARAMETERS = 500;
/** An unknown function is taken to cost about as much as sorting. */
const ROW_COST = 20;

/**
 * Makes a statistic of a user's own function, scalar or vector. It runs on the calling thread.
 *
 * @example
 * ```ts
 * import { defineStatistic } from '@dpboot/mechanisms';
 *
 * const meanLogWage = defineStatistic({
 *   name: 'mean log wage',
 *   columns: { wage: [50, 2500] },
 *   compute: ({ wage }) => wage.reduce((sum, w) => sum + Math.log(w), 0) / wage.length,
 *   sensitivity: (rows) => Math.log(2500 / 50) / rows + 1e-9,
 *   linear: true,
 * });
 * ```
 */
export function defineStatistic<Name extends string>(
  definition: StatisticDefinition<Name>,
): Statistic {
  const keys = ['name', 'columns', 'parameters', 'compute', 'sensitivity', 'linear'];
  const checked = checkObject('definition', definition, keys);
  const name = checkName('name', checked.name);
  const columns = checkColumns(checked.columns);
  const parameters = checkParameters(checked.parameters ?? [name]);
  const isLinear = checkChoice('linear', checked.linear ?? false, [true, false]);
  const { compute, sensitivity } = definition as StatisticDefinition;
  if (typeof compute !== 'function') throw invalidArgument('compute', 'a function', compute);
  if (typeof sensitivity !== 'function') {
    const rule = 'a function of the number of rows, since a resample may be smaller than the data';
    throw invalidArgument('sensitivity', rule, sensitivity);
  }

  const dimension = parameters.length;
  const unitVector = (index: number): number[] => parameters.map((_, j) => +(j === index));
  const method: Method = {
    units: 'original',
    dimension,
    isLinear,
    rowCost: ROW_COST * columns.length,
    sensitivity: (rows) => checkPositive('sensitivity', sensitivity(rows)),
    outlook: () => ({ gains: parameters.map(() => 1) }),
    start: () =>
      withoutPilots({
        kernel: { dimension, create: (values) => userEvaluator(compute, columns, values) },
        linearise: ({ values }) =>
          Array.from(values, (value, index) => ({ value, gradient: unitVector(index) })),
      }),
  };
  const bounds = Object.fromEntries(columns.map((column) => [column.name, column.bounds]));
  const settings = { userDefined: true, columns: bounds, linear: isLinear };
  return { name, settings, columns, parameters, warnings: [], method };
}

function userEvaluator(
  compute: StatisticDefinition['compute'],
  specs: readonly NumberColumnSpec[],
  columns: readonly Float64Array[],
): Evaluator {
  let copies: Float64Array[] | undefined;
  return {
    kind: 'sequence',
    apply(rows, out) {
      copies ??= columns.map(() => new Float64Array(rows.length));
      const entries = copies.map((copy, j): [string, Float64Array] => {
        const column = columns[j];
        for (let i = 0; i < rows.length; i++) copy[i] = column[rows[i]];
        return [specs[j].name, copy];
      });
      const result = compute(Object.fromEntries(entries));
      const values = typeof result === 'number' ? [result] : Array.from(result ?? []);
      if (values.length !== out.length || values.some((value) => typeof value !== 'number')) {
        const message = `compute must return ${out.length} number(s), one for each parameter, got ${showValue(result)}`;
        throw new DpbootError('STATISTIC_FAILED', message, { argument: 'compute' });
      }
      out.set(values);
    },
  };
}

function checkColumns(columns: unknown): NumberColumnSpec[] {
  const entries = Object.entries(checkObject('columns', columns));
  if (entries.length === 0) throw invalidArgument('columns', 'at least one column', columns);
  return entries.map(([name, bounds]) => ({
    type: 'number',
    name: checkName('columns', name),
    bounds: checkBounds(`bounds of ${showValue(name)}`, bounds),
  }));
}

function checkParameters(parameters: unknown): ParameterSpec[] {
  if (!Array.isArray(parameters) || parameters.length < 1 || parameters.length > MAX_PARAMETERS) {
    throw invalidArgument('parameters', `a list of 1 to ${MAX_PARAMETERS} names`, parameters);
  }
  const specs = parameters.map((entry: unknown): ParameterSpec => {
    const { name, range = [-Infinity, Infinity] } =
      typeof entry === 'string'
        ? { name: entry }
        : checkObject('parameters', entry, ['name', 'range']);
    const listed = Array.isArray(range) ? (range as (number | null)[]) : [];
    const ends = listed.map((end, index) => (end === null ? [-Infinity, Infinity][index] : end));
    if (ends.length !== 2 || ends.some((end) => typeof end !== 'number') || !(ends[0] < ends[1])) {
      throw invalidArgument('range', '[low, high] with low < high', range);
    }
    return { name: checkName('parameters', name), range: rangeOf(ends[0], ends[1]) };
  });
  checkDistinct(
    'parameters',
    specs.map(({ name }) => name),
  );
  return specs;
}
