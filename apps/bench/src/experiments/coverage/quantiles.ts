import { confidenceIntervals, privateBootstrap, quantiles } from 'dpboot';
import { type Experiment, jointAllowance, type Size } from '../../harness/experiment.js';
import type { Cell, Simulate } from '../../harness/simulate.js';
import type { Simulation, Trial } from '../../harness/simulation.js';
import { averageOf, rateError } from '../../harness/summary.js';
import { count, type Table } from '../../harness/table.js';
import { COLUMNS, drawColumn, VISITS } from '../../populations/columns.js';
import { drawSample } from '../../populations/population.js';
import { findRData, missingRData } from '../../populations/r-data.js';
import { QUANTILE_CASES } from './quantile-cases.js';
import {
  BUDGETS,
  LEVEL,
  quantileWidthTrial,
  type WidthSetting,
  widthsOf,
} from './quantile-widths.js';

/** The runs of a full experiment, by the number of people. */
const RUNS = new Map([
  [100, 2000],
  [1000, 2000],
  [10_000, 1000],
  [100_000, 400],
]);
const PART_OF_RUNS = { tiny: 0.001, default: 0.05, full: 1 };
const LEAST_COVERAGE = 0.89;
const PROBABILITIES = [0.01, 0.1, 0.5, 0.9, 0.99];
const DECILES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const privacy = BUDGETS['ε = 1'];

/** A median's width may be at most this many times that of order statistics. */
const MEDIAN_TARGETS = [
  { n: 1000, budget: 'μ = 1', most: 1.1 },
  { n: 1000, budget: 'ε = 1', most: 1.3 },
  { n: 10_000, budget: 'ε = 1', most: 1.1 },
] as const;
const DECILE_TARGET = { n: 10_000, budget: 'ε = 1', most: 1.3 } as const;
/** What loose bounds may add to the ratio. */
const MOST_ADDED = 0.1;
/** Bounds that fit, and then bounds 400 times as wide, or of which the data fills 1%. */
const BOUNDS = [
  { column: 'wages', fitting: [0, 2500], loose: [0, 1e6] },
  { column: 'lognormal', fitting: [0, 50], loose: [0, 20_000] },
  { column: 'narrow normal', fitting: [0.8, 1.2], loose: [-5, 15] },
] as const;

/** A share of runs that covered, to be held to the target. */
interface Coverage {
  readonly label: string;
  readonly runs: number;
  readonly coverage: number;
}

interface Part {
  readonly table: Table;
  readonly coverages: readonly Coverage[];
}

/** The cells in the order of their settings. A smoke test leaves out those of many people. */
type Sweep = <Setting extends { n: number }>(
  simulation: Simulation<Setting>,
  settings: readonly Setting[],
) => Promise<Cell<Setting>[]>;

function sweeper(size: Size, simulate: Simulate): Sweep {
  return async (simulation, settings) => {
    const cells = [];
    for (const [n, runs] of RUNS) {
      const own = settings.filter((setting) => setting.n === n && (size !== 'tiny' || n === 1000));
      cells.push(...(await simulate(simulation, own, runs * PART_OF_RUNS[size])));
    }
    return cells.sort((a, b) => settings.indexOf(a.setting) - settings.indexOf(b.setting));
  };
}

/** @public Worker threads load it by name. */
export const quantileCoverageTrial: Trial<{ name: keyof typeof COLUMNS; n: number }> = (
  setting,
) => {
  const column = COLUMNS[setting.name]();
  const statistics = PROBABILITIES.map((p) =>
    quantiles({ column: 'x', bounds: [0, 10_000], probabilities: [p] }),
  );
  return (random) => {
    const x = drawColumn(column, setting.n, random);
    return Object.fromEntries(
      PROBABILITIES.map((p, j) => {
        const release = privateBootstrap({ x }, statistics[j], { privacy, random });
        const [{ lower, upper }] = confidenceIntervals(release, { level: LEVEL });
        return [p, +(lower <= column.quantile(p) && column.quantile(p) <= upper)];
      }),
    );
  };
};

/** @public Worker threads load it by name. */
export const quantileCaseTrial: Trial<{ name: string; n: number }> = ({ name, n }) => {
  const { statistic, ...rest } = QUANTILE_CASES[name];
  const population = rest.population();
  const truth = rest.truth(population);
  const names = Object.keys(population);
  return (random) => {
    const people = drawSample(population, names, n, random);
    const release = privateBootstrap(people, statistic, { privacy, random });
    const [{ lower, upper }] = confidenceIntervals(release, { level: LEVEL }).slice(-1);
    return { covers: +(lower <= truth && truth <= upper) };
  };
};

async function anyDistribution(sweep: Sweep, hasVisits: boolean): Promise<Part> {
  const settings = (['wages', VISITS, 'lognormal', 'constant', 'two points'] as const)
    .filter((name) => hasVisits || name !== VISITS)
    .flatMap((name) => Array.from(RUNS.keys(), (n) => ({ name, n })));
  const cells = await sweep({ module: import.meta.url, trial: quantileCoverageTrial }, settings);
  const byCell = cells.map(({ setting: { name, n }, outcomes }) =>
    PROBABILITIES.map((p) => ({
      label: `${name}, n = ${n}, τ = ${p}`,
      runs: outcomes.length,
      coverage: averageOf(outcomes, `${p}`).mean,
    })),
  );
  const rows = cells.map(({ setting: { name, n } }, i) => [
    name,
    count(n),
    ...byCell[i].map(({ coverage }) => coverage.toFixed(3)),
  ]);
  const caption = 'Coverage at ε = 1, with bounds 0 to 10,000 and one release a quantile.';
  const head = ['Data', 'n', ...PROBABILITIES.map((p) => `τ = ${p}`)];
  return { table: { caption, head, rows }, coverages: byCell.flat() };
}

async function commonOptions(sweep: Sweep): Promise<Part> {
  const names = Object.keys(QUANTILE_CASES);
  const settings = names.flatMap((name) => [1000, 10_000].map((n) => ({ name, n })));
  const cells = await sweep({ module: import.meta.url, trial: quantileCaseTrial }, settings);
  const coverages = cells.map(({ setting, outcomes }) => ({
    ...setting,
    label: `${setting.name}, n = ${setting.n}`,
    runs: outcomes.length,
    coverage: averageOf(outcomes, 'covers').mean,
  }));
  const of = (name: string) => coverages.filter((own) => own.name === name);
  const rows = names.map((name) => [name, ...of(name).map(({ coverage }) => coverage.toFixed(3))]);
  const caption = 'Coverage at ε = 1 with a filter, weights or groups.';
  const head = ['Question', ...of(names[0]).map(({ n }) => `n = ${count(n)}`)];
  return { table: { caption, head, rows }, coverages };
}

/** Loose bounds come just after the fitting ones that they are held to, and have no `most`. */
const WIDTH_SETTINGS: readonly (WidthSetting & { most?: number })[] = [
  ...MEDIAN_TARGETS.flatMap(({ most, ...scale }) =>
    BOUNDS.flatMap(({ column, fitting, loose }) => [
      { column, probabilities: [0.5], ...scale, bounds: fitting, most },
      { column, probabilities: [0.5], ...scale, bounds: loose },
    ]),
  ),
  ...BOUNDS.slice(0, 2).map(({ column, fitting }) => ({
    column,
    probabilities: DECILES,
    bounds: fitting,
    ...DECILE_TARGET,
  })),
];

async function widths(sweep: Sweep) {
  const module = new URL('./quantile-widths.js', import.meta.url).href;
  const cells = await sweep<(typeof WIDTH_SETTINGS)[number]>(
    { module, trial: quantileWidthTrial },
    WIDTH_SETTINGS,
  );
  const data = cells.map((cell, i) => ({
    ...cell.setting,
    runs: cell.outcomes.length,
    target: cell.setting.most ?? widthsOf(cells[i - 1])[0].ratio + MOST_ADDED,
    each: widthsOf(cell),
  }));
  const rows = data.map(({ column, bounds, n, budget, target, each }) => {
    const { ratio, error } = each.reduce((most, own) => (own.ratio > most.ratio ? own : most));
    return [
      `${each.length > 1 ? 'deciles' : 'median'}, ${column}`,
      bounds.map(count).join(' to '),
      count(n),
      budget,
      Math.min(...each.map(({ coverage }) => coverage)).toFixed(3),
      `${ratio.toFixed(3)} ± ${error.toFixed(3)}`,
      `${target.toFixed(2)}, ${ratio <= target ? 'met' : 'missed'}`,
    ];
  });
  const coverages = data.flatMap(({ column, bounds, n, budget, runs, each }) =>
    each.map(({ probability, coverage }) => ({
      label: `${column} in ${bounds.join(' to ')}, n = ${n}, ${budget}, τ = ${probability}`,
      runs,
      coverage,
    })),
  );
  const caption =
    "Mean width over the order-statistic interval's. For nine deciles in one release, the least " +
    'coverage and the largest ratio. A missed width does not fail the run.';
  const head = ['Question', 'Bounds', 'n', 'Budget', 'Coverage', 'Width', 'Target'];
  return { table: { caption, head, rows }, coverages, data };
}

export const quantileIntervals: Experiment = {
  name: 'quantiles',
  title: 'Medians and quantiles',
  async run({ size, simulate }) {
    const hasVisits = findRData('AER', 'NMES1988') !== undefined;
    const sweep = sweeper(size, simulate);
    const width = await widths(sweep);
    const parts = [width, await commonOptions(sweep), await anyDistribution(sweep, hasVisits)];
    const runs = Array.from(
      RUNS,
      ([n, all]) => `${count(Math.ceil(all * PART_OF_RUNS[size]))} at n = ${count(n)}`,
    );
    const coverages = parts.flatMap((part) => part.coverages);
    const isShort = ({ coverage, runs }: Coverage): boolean =>
      coverage < LEAST_COVERAGE - jointAllowance(rateError(LEAST_COVERAGE, runs), coverages.length);
    return {
      method:
        `Level 0.9 and δ = 1e-6. Samples a setting: ${runs.join(', ')}. ` +
        'The lognormal has σ = 1, the narrow normal is N(1, 0.04²), and the two ' +
        `points are equally likely. ${hasVisits ? '' : missingRData('AER', 'NMES1988')}`,
      figures: [],
      tables: parts.map(({ table }) => table),
      data: { widths: width.data, coverages },
      mismatches: (size === 'tiny' ? [] : coverages.filter(isShort)).map(
        ({ label, coverage }) => `${label}: coverage is ${coverage}`,
      ),
    };
  },
};
