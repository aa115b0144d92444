import { DpbootError, invalidArgument } from '@dpboot/numeric';
import { assemble } from '../assembly/assemble.js';
import { describeStatistic } from '../definitions/catalogue.js';
import {
  type Category,
  checkBounds,
  checkLevels,
  checkName,
  type ColumnSpec,
  MAX_LEVELS,
} from '../definitions/columns.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import type { Linearisation } from '../definitions/procedure.js';
import type { CommonOptions } from '../definitions/settings.js';
import type { Statistic } from '../definitions/statistic.js';
import { functionOfMeans } from './function-of-means.js';

/** Options of {@link shares}. Give `levels` or `breaks`. */
export interface SharesOptions extends CommonOptions {
  /** The column. */
  readonly column: string;
  /** The public list of a category's values. */
  readonly levels?: readonly Category[];
  /** The rising ends of a number's bins. A bin holds its lower end, and the last its upper end too. */
  readonly breaks?: readonly number[];
}

/** The cell of everybody who is in no listed level or bin. */
const REST = '(other)';

/**
 * A person adds 1 to their own cell. The last cell is the rest.
 *
 * @public Worker threads load it by name.
 */
export function cellKernel(
  [values]: readonly Float64Array[],
  { rest, breaks }: { rest: number; breaks?: readonly number[] },
): Evaluator {
  const cells = new Uint8Array(values.length).map((_, row) => {
    const cell = breaks ? binAmong(breaks, values[row]) : values[row];
    return cell < 0 ? rest : cell;
  });
  return {
    kind: 'means',
    add({ rows, weights, length }, sums) {
      for (let i = 0; i < length; i++) sums[cells[rows[i]]] += weights[i];
    },
  };
}

function binAmong(breaks: readonly number[], value: number): number {
  let [low, high] = [0, breaks.length - 1];
  if (value < breaks[low] || value > breaks[high]) return -1;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (breaks[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * The share of people at each level or in each bin, and in one more cell for the rest. All cells
 * cost the budget of one. The estimates are never negative, and add up to 1.
 *
 * @example
 * ```ts
 * import { shares } from '@dpboot/mechanisms';
 *
 * shares({ column: 'region', levels: ['northeast', 'midwest', 'south', 'west'] });
 * shares({ column: 'wage', breaks: [0, 250, 500, 1000, 2500] });
 * ```
 */
export function shares(options: SharesOptions): Statistic {
  return assemble(SHARES, options);
}

const SHARES = describeStatistic(shares, {
  name: 'shares',
  title: 'Shares',
  summary: 'the share at each level of a category, or in each bin of a number',
  settings: [
    { key: 'column', kind: 'column', holds: 'any', label: 'Column', help: 'the column' },
    {
      key: 'levels',
      kind: 'levels',
      of: 'column',
      label: 'Levels',
      help: "the public list of a category's values",
      optional: true,
    },
    {
      key: 'breaks',
      kind: 'numbers',
      placeholder: 'a,b,c',
      label: 'Breaks',
      help: "or the rising ends of a number's bins",
      optional: true,
    },
  ],
  example: { column: 'region', levels: ['northeast', 'midwest', 'south', 'west'] },
  plot: 'bars',
  describe: ({ column }) => `Shares of ${column}`,
  define(options) {
    const { spec, names, listed } = checkCells(options);
    const breaks = spec.type === 'number' ? spec.breaks : undefined;
    const cells = [...names, REST];
    return functionOfMeans({
      name: 'shares',
      settings: { column: spec.name, ...listed },
      columns: [spec],
      parameters: cells.map((name) => ({ name, range: [0, 1] })),
      kernel: portableKernel(import.meta.url, cellKernel, cells.length, {
        rest: names.length,
        breaks,
      }),
      units: 'original',
      // Two different unit vectors are √2 apart.
      diameter: Math.SQRT2,
      radius: 1,
      magnitude: 1,
      steepness: 0,
      rowCost: 2,
      linearise: ({ values }) => readShares(values),
      typical({ sd, shares }) {
        const guessed = shares?.[spec.name];
        if (!guessed) return { means: cells.map(() => 1 / cells.length) };
        const means = [...guessed, Math.max(0, 1 - guessed.reduce((sum, p) => sum + p))];
        return {
          means,
          sds: sd === undefined ? means.map((p) => Math.sqrt(p * (1 - p))) : undefined,
        };
      },
    });
  },
});

function checkCells({ column, levels, breaks }: Record<string, unknown>): {
  spec: ColumnSpec;
  names: string[];
  listed: Statistic['settings'];
} {
  const name = checkName('column', column);
  if ((levels === undefined) === (breaks === undefined)) {
    const message = 'shares need either levels, for a category, or breaks, for a number';
    throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'levels' });
  }
  if (breaks === undefined) {
    const names = checkLevels('levels', levels, 1);
    if (names.includes(REST)) {
      throw invalidArgument('levels', `without "${REST}", which names the rest`, names);
    }
    const spec = { type: 'category', name, levels: names, unlisted: 'allowed' } as const;
    return { spec, names, listed: { levels: names } };
  }
  const ends = checkBreaks(breaks);
  const [first, last] = [ends[0], ends[ends.length - 1]];
  // Clamping must leave a value that is in no bin outside them all.
  const margin = Math.max(last - first, Math.abs(first), Math.abs(last));
  const bounds = checkBounds('breaks', [first - margin, last + margin]);
  const names = ends.slice(1).map((end, i) => `[${ends[i]}, ${end}${end === last ? ']' : ')'}`);
  return { spec: { type: 'number', name, bounds, breaks: ends }, names, listed: { breaks: ends } };
}

function checkBreaks(breaks: unknown): number[] {
  const ends = Array.isArray(breaks) ? (breaks as number[]) : [];
  const isRising = ends.every((end, i) => Number.isFinite(end) && (i === 0 || end > ends[i - 1]));
  if (isRising && ends.length >= 2 && ends.length <= MAX_LEVELS + 1) return ends.map((x) => x + 0);
  throw invalidArgument('breaks', `a rising list of 2 to ${MAX_LEVELS + 1} finite numbers`, breaks);
}

/** Spreading the excess over 1 evenly takes some noise out, and leaves each share unbiased. */
function readShares(noisy: Float64Array): Linearisation[] {
  const cells = noisy.length;
  const excess = (noisy.reduce((sum, value) => sum + value) - 1) / cells;
  const values = Array.from(noisy, (value) => value - excess);
  const cut = simplexCut(values);
  return values.map((value, cell) => ({
    value,
    gradient: values.map((_, j) => +(j === cell) - 1 / cells),
    point: Math.min(1, Math.max(0, value - cut)),
  }));
}

/** What the nearest point of the simplex takes off each value (Duchi et al. 2008, figure 1). */
function simplexCut(values: readonly number[]): number {
  let [sum, cut] = [0, 0];
  for (const [index, value] of values.toSorted((a, b) => b - a).entries()) {
    sum += value;
    if (value > (sum - 1) / (index + 1)) cut = (sum - 1) / (index + 1);
  }
  return cut;
}
