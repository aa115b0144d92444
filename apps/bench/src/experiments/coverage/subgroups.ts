import { confidenceIntervals, privateBootstrap } from 'dpboot';
import { type Experiment, jointAllowance } from '../../harness/experiment.js';
import { plainWidth } from '../../harness/quotient.js';
import type { Cell } from '../../harness/simulate.js';
import type { Trial } from '../../harness/simulation.js';
import { averageOf, rateError } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { drawSample } from '../../populations/population.js';
import { findRData, missingRData } from '../../populations/r-data.js';
import { ALL_PASS, CASES, HALF, NO_FILTER, QUARTER_SHARE } from './subgroup-cases.js';

const RUNS = { tiny: 2, default: 100, full: 2000 };
const SIZES = [1000, 10_000];
const LEVEL = 0.9;
const LEAST_COVERAGE = 0.88;
/** At this n, Wilson's interval for a 25% share is as wide as Wald's to three digits. */
const SHARE_SIZE = 5000;

interface Setting {
  readonly name: string;
  readonly n: number;
}

/** @public Worker threads load it by name. */
export const subgroupsTrial: Trial<Setting> = ({ name, n }) => {
  const { statistic, missing, rows, isSum, ...rest } = CASES[name];
  const population = rest.population();
  const target = rest.target(population);
  const scale = isSum ? n : 1;
  const place = statistic.settings.compare ? -1 : 0;
  return (random) => {
    const people = drawSample(population, Object.keys(population), n, random);
    const options = { privacy: { epsilon: 1, delta: 1e-6 }, missing, random };
    const release = privateBootstrap(rows?.(people) ?? people, statistic, options);
    const [{ lower, upper, resolved }] = confidenceIntervals(release, { level: LEVEL }).slice(
      place,
    );
    return {
      covers: +(lower <= scale * target.value && scale * target.value <= upper),
      resolved: +resolved,
      width: resolved ? (upper - lower) / scale / plainWidth(target, n, LEVEL) : 0,
    };
  };
};

function summarise({ setting, outcomes }: Cell<Setting>) {
  const resolved = outcomes.filter((outcome) => outcome.resolved);
  const { mean: ratio, error } = averageOf(resolved, 'width');
  const gaveUp = 1 - resolved.length / outcomes.length;
  return { ...setting, coverage: averageOf(outcomes, 'covers').mean, ratio, error, gaveUp };
}

type Row = ReturnType<typeof summarise>;

function mismatchesOf(data: readonly Row[], runs: number): string[] {
  const find = (name: string, n: number) => data.find((r) => r.name === name && r.n === n) as Row;
  const comparisons = data.length + 4;
  const least = LEAST_COVERAGE - jointAllowance(rateError(LEAST_COVERAGE, runs), comparisons);
  const limits: [Row, number][] = [
    ...SIZES.map((n): [Row, number] => [find(ALL_PASS, n), 1.05 * find(NO_FILTER, n).ratio]),
    [find(HALF, 10_000), 1.25],
    [find(QUARTER_SHARE, SHARE_SIZE), 1.15],
  ];
  return [
    ...data
      .filter(({ coverage }) => coverage < least)
      .map(({ name, n, coverage }) => `${name}, n = ${n}: coverage is ${coverage}`),
    ...limits
      .filter(
        ([row, most]) => row.ratio > most + jointAllowance(Math.SQRT2 * row.error, comparisons),
      )
      .map(
        ([{ name, n, ratio }, most]) => `${name}, n = ${n}: width ratio ${ratio} is over ${most}`,
      ),
  ];
}

export const subgroups: Experiment = {
  name: 'subgroups',
  title: 'Filters, missing values, weights, people, shares and sums',
  async run({ size, simulate }) {
    const hasSurvey = findRData('carData', 'CES11') !== undefined;
    const names = Object.keys(CASES).filter((name) => hasSurvey || !CASES[name].needsSurvey);
    const sizes = size === 'tiny' ? SIZES.slice(0, 1) : SIZES;
    const settings = names.flatMap((name) =>
      [...sizes, ...(name === QUARTER_SHARE ? [SHARE_SIZE] : [])].map((n) => ({ name, n })),
    );
    const simulation = { module: import.meta.url, trial: subgroupsTrial };
    const data = (await simulate(simulation, settings, RUNS[size])).map(summarise);
    return {
      method:
        `${count(RUNS[size])} samples of people a setting, at level 0.9, ε = 1 and δ = 1e-6. The ` +
        'populations are the example file, the Canadian Election Study 2011 with its weights, and a ' +
        'generated event log. Width is over that of the linearised non-private interval, among ' +
        `intervals that did not give up. ${hasSurvey ? '' : missingRData('carData', 'CES11')}`,
      figures: [],
      tables: [
        {
          caption: 'Coverage and width. An interval that gives up counts as covering.',
          head: ['Question', 'n', 'Coverage', 'Width', 'Gave up'],
          rows: data.map(({ name, n, coverage, ratio, gaveUp }) => [
            name,
            count(n),
            coverage.toFixed(3),
            gaveUp < 1 ? ratio.toFixed(3) : '',
            gaveUp.toFixed(3),
          ]),
        },
      ],
      data,
      mismatches: size === 'tiny' ? [] : mismatchesOf(data, RUNS[size]),
    };
  },
};
