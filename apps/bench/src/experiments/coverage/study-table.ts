import { normalQuantile } from '@dpboot/numeric';
import {
  type Bounds,
  confidenceIntervals,
  defineStudy,
  equivalentMu,
  privateBootstrap,
  privateStudy,
  type Study,
  studyIntervals,
} from 'dpboot';
import { type Experiment, jointAllowance } from '../../harness/experiment.js';
import type { Cell } from '../../harness/simulate.js';
import type { Trial } from '../../harness/simulation.js';
import { averageOf, quantile, rateError } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { covarianceOf, drawSample, meanOf, type Population } from '../../populations/population.js';
import { findRData, missingRData, rData } from '../../populations/r-data.js';

const RUNS = { tiny: 2, default: 100, full: 1000 };
const PRIVACY = { epsilon: 1, delta: 1e-6 };
const LEVEL = 0.95;
const LEAST_COVERAGE = 0.94;
/** Over the non-private width: what a split of μ by hand was seen to reach. */
const MOST_WIDTH = 2.4;

/** Age is in decades, and income in tens of thousands of dollars. */
const MEANS: Record<string, Bounds> = {
  visits: [0, 50],
  chronic: [0, 8],
  age: [6.5, 11],
  school: [0, 18],
  income: [0, 20],
};
/** Each with the value that counts. */
const PROPORTIONS = {
  insurance: 'yes',
  married: 'yes',
  medicaid: 'yes',
  employed: 'yes',
  gender: 'male',
};
const COLUMNS = [...Object.keys(MEANS), ...Object.keys(PROPORTIONS)];

interface Setting {
  readonly label: string;
  /** The upper bound of visits, whose long tail makes it the hardest question. */
  readonly mostVisits: number;
  /** Ten releases, each under a tenth of μ², in place of one study. */
  readonly isByHand?: true;
  /** The file itself in every run, so that only the noise varies and coverage says nothing. */
  readonly isWhole?: true;
}

const SETTINGS: readonly Setting[] = [
  { label: 'Study', mostVisits: 50 },
  { label: 'The file itself', mostVisits: 50, isWhole: true },
  { label: 'μ split by hand', mostVisits: 50, isByHand: true },
  { label: 'Visits to 90', mostVisits: 90 },
];

function studyOf({ mostVisits }: Setting): Study {
  const questions = COLUMNS.map((column) => ({
    statistic: column in MEANS ? 'mean' : 'proportion',
    column,
  }));
  return defineStudy({
    privacy: PRIVACY,
    columns: { ...MEANS, visits: [0, mostVisits] },
    questions,
  });
}

/** Clamped as the study clamps it, so that both intervals are for the same mean. */
function populationOf({ questions }: Study): Population {
  const columns = questions.map(({ statistic: { columns } }): [string, Float64Array] => {
    const [spec] = columns;
    const read = (text: string): number =>
      spec.type === 'number'
        ? Math.min(Math.max(Number(text), spec.bounds[0]), spec.bounds[1])
        : Number(text === PROPORTIONS[spec.name as keyof typeof PROPORTIONS]);
    return [spec.name, Float64Array.from(rData('AER', 'NMES1988'), (row) => read(row[spec.name]))];
  });
  return Object.fromEntries(columns);
}

/** @public Worker threads load it by name. */
export const studyTrial: Trial<Setting> = (setting) => {
  const study = studyOf(setting);
  const population = populationOf(study);
  const n = population.visits.length;
  const tenth = { mu: equivalentMu(PRIVACY) / Math.sqrt(10), delta: PRIVACY.delta / 10 };
  const z = normalQuantile((1 + LEVEL) / 2);
  return (random) => {
    const data = setting.isWhole ? population : drawSample(population, COLUMNS, n, random);
    const intervals = setting.isByHand
      ? study.questions.flatMap(({ statistic }) =>
          confidenceIntervals(privateBootstrap(data, statistic, { privacy: tenth, random })),
        )
      : studyIntervals(privateStudy(data, study, { random })).flatMap((one) => one.intervals);
    const outcomes = intervals.flatMap(({ lower, upper }, j): [string, number][] => {
      const column = COLUMNS[j];
      const truth = meanOf(population[column]);
      const plain = 2 * z * Math.sqrt(covarianceOf(data[column], data[column]) / (n - 1));
      return [
        [`${column} ratio`, (upper - lower) / plain],
        [`${column} covers`, Number(lower <= truth && truth <= upper)],
      ];
    });
    return Object.fromEntries(outcomes);
  };
};

function summarise({ setting, outcomes }: Cell<Setting>) {
  const widest = outcomes.map((run) => Math.max(...COLUMNS.map((name) => run[`${name} ratio`])));
  return {
    setting,
    ratios: COLUMNS.map((column) => averageOf(outcomes, `${column} ratio`)),
    coverage: Math.min(...COLUMNS.map((column) => averageOf(outcomes, `${column} covers`).mean)),
    medianWidest: quantile(widest, 0.5),
    anyOver: widest.filter((ratio) => ratio > MOST_WIDTH).length / widest.length,
  };
}

function mismatchesOf(row: ReturnType<typeof summarise>, runs: number): string[] {
  const comparisons = 2 * COLUMNS.length;
  const problems = row.ratios.flatMap(({ mean, error }, j) =>
    mean > MOST_WIDTH + jointAllowance(error, comparisons)
      ? `${COLUMNS[j]} is ${mean} times the non-private width`
      : [],
  );
  const least = LEAST_COVERAGE - jointAllowance(rateError(LEAST_COVERAGE, runs), comparisons);
  return row.coverage < least ? [...problems, `coverage is ${row.coverage}`] : problems;
}

export const studyTable: Experiment = {
  name: 'study',
  title: 'A table of ten means and proportions under one budget',
  async run({ size, simulate }) {
    if (!findRData('AER', 'NMES1988')) {
      const method = missingRData('AER', 'NMES1988');
      return { method, figures: [], tables: [], data: [], mismatches: [] };
    }
    const settings = size === 'tiny' ? SETTINGS.slice(0, 1) : SETTINGS;
    const simulation = { module: import.meta.url, trial: studyTrial };
    const data = (await simulate(simulation, settings, RUNS[size])).map(summarise);
    const row = (name: string, show: (cell: (typeof data)[number]) => string) => [
      name,
      ...data.map(show),
    ];
    const bounds = Object.entries(MEANS).map(([name, ends]) => `${name} ${ends.join(' to ')}`);
    return {
      method:
        `AER::NMES1988 is the population, with ${count(RUNS[size])} samples of its 4,406 rows a ` +
        `setting, level ${LEVEL}, ε = 1 and δ = 1e-6. The bounds are ${bounds.join(', ')}, and the ` +
        'other five are proportions. The non-private width is 2z·sd/√n on the same clamped sample.',
      figures: [],
      tables: [
        {
          caption: 'The mean width over the non-private width, with equal shares.',
          head: ['', ...settings.map(({ label }) => label)],
          rows: [
            ...COLUMNS.map((name, j) => row(name, ({ ratios }) => ratios[j].mean.toFixed(2))),
            row("The median of a table's widest", ({ medianWidest }) => medianWidest.toFixed(2)),
            row(
              `Tables with one over ${MOST_WIDTH}`,
              ({ anyOver }) => `${(100 * anyOver).toFixed(0)}%`,
            ),
            row('The least coverage', ({ coverage, setting }) =>
              setting.isWhole ? '' : coverage.toFixed(3),
            ),
          ],
        },
      ],
      data,
      mismatches: size === 'tiny' ? [] : mismatchesOf(data[0], RUNS[size]),
    };
  },
};
