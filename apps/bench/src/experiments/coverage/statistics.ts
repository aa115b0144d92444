import { normalQuantile } from '@dpboot/numeric';
import { confidenceIntervals, privateBootstrap } from 'dpboot';
import { allowance, type Experiment, type Size } from '../../harness/experiment.js';
import type { Cell } from '../../harness/simulate.js';
import type { Trial } from '../../harness/simulation.js';
import { averageOf, performanceOf, rateError, score } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { examplePopulation } from '../../populations/example.js';
import { drawSample } from '../../populations/population.js';
import { QUESTIONS } from './questions.js';

const RUNS = { tiny: 2, default: 40, full: 2000 };
const SIZES = [1000, 10_000, 100_000];
const EPSILONS = [1, 4.8866];
const LEVEL = 0.9;
const LEAST_COVERAGE = 0.88;
/** Over the non-private width, at the largest n and ε. */
const MOST_WIDTH = 1.15;

interface Setting {
  readonly question: string;
  readonly n: number;
  readonly epsilon: number;
}

/** @public Worker threads load it by name. */
export const statisticsTrial: Trial<Setting> = ({ question, n, epsilon }) => {
  const { statistic, exact } = QUESTIONS[question];
  const names = statistic.columns.map(({ name }) => name);
  const truths = exact(examplePopulation());
  return (random) => {
    const data = drawSample(examplePopulation(), names, n, random);
    const release = privateBootstrap(data, statistic, {
      privacy: { epsilon, delta: 1e-6 },
      random,
    });
    const plain = exact(data);
    const outcomes = confidenceIntervals(release, { level: LEVEL }).map((interval, j) => ({
      ...score({ [j]: interval }, truths[j]),
      [`${j} gave up`]: +!interval.resolved,
      [`${j} resolved width`]: interval.resolved ? interval.upper - interval.lower : 0,
      [`${j} plain`]: plain[j],
    }));
    return Object.fromEntries(outcomes.flatMap((outcome) => Object.entries(outcome)));
  };
};

/** Each parameter of a setting. The non-private spread is pooled over both budgets' samples. */
function summarise({ setting, outcomes }: Cell<Setting>, cells: readonly Cell<Setting>[]) {
  const pooled = cells
    .filter((cell) => cell.setting.question === setting.question && cell.setting.n === setting.n)
    .flatMap((cell) => cell.outcomes);
  const parameters = QUESTIONS[setting.question].statistic.parameters.map(({ name }, j) => {
    const gaveUp = averageOf(outcomes, `${j} gave up`).mean;
    const plainWidth = 2 * normalQuantile((1 + LEVEL) / 2) * averageOf(pooled, `${j} plain`).sd;
    const ratio = averageOf(outcomes, `${j} resolved width`).mean / (1 - gaveUp) / plainWidth;
    return { name, coverage: performanceOf(outcomes, String(j)).coverage.mean, gaveUp, ratio };
  });
  return {
    ...setting,
    parameters,
    coverage: Math.min(...parameters.map(({ coverage }) => coverage)),
    gaveUp: Math.max(...parameters.map(({ gaveUp }) => gaveUp)),
    ratio: Math.max(...parameters.map(({ ratio }) => ratio)),
  };
}

function mismatchesOf(row: ReturnType<typeof summarise>, size: Size): string[] {
  const { question, n, epsilon, coverage, gaveUp, ratio } = row;
  const runs = RUNS[size];
  const isLargest = n === SIZES.at(-1);
  const isHeld = isLargest && epsilon === EPSILONS.at(-1) && QUESTIONS[question].hasWidthTarget;
  const problems = [];
  if (coverage < LEAST_COVERAGE - allowance(size, rateError(LEAST_COVERAGE, runs))) {
    problems.push(`coverage is ${coverage}`);
  }
  if (isLargest && gaveUp > 0) problems.push(`${gaveUp} of the intervals gave up`);
  // A standard deviation from 2·runs samples has a relative error of 1/√(4·runs).
  if (isHeld && !(ratio <= MOST_WIDTH * (1 + allowance(size, 1 / Math.sqrt(4 * runs))))) {
    problems.push(`width is ${ratio} times the non-private one`);
  }
  return problems.map((problem) => `${question}, n = ${n}, ε = ${epsilon}: ${problem}`);
}

export const statistics: Experiment = {
  name: 'statistics',
  title: 'Every statistic, on the example data',
  async run({ size, simulate }) {
    const budgets = (size === 'tiny' ? SIZES.slice(1, 2) : SIZES).flatMap((n) =>
      EPSILONS.map((epsilon) => ({ n, epsilon })),
    );
    const questions = Object.keys(QUESTIONS);
    const settings = questions.flatMap((question) => budgets.map((b) => ({ question, ...b })));
    const simulation = { module: import.meta.url, trial: statisticsTrial };
    const cells = await simulate(simulation, settings, RUNS[size]);
    const data = cells.map((cell) => summarise(cell, cells));
    const table = (caption: string, show: (row: (typeof data)[number]) => string) => ({
      caption,
      head: ['n, ε', ...budgets.map(({ n, epsilon }) => `${count(n)}, ${epsilon.toPrecision(2)}`)],
      rows: questions.map((question) => [
        question,
        ...data.filter((row) => row.question === question).map(show),
      ]),
    });
    const percent = (share: number): string => (share < 0.005 ? '<1' : (100 * share).toFixed(0));
    return {
      method:
        `The example file is the population, with ${count(RUNS[size])} samples a setting, level 0.9, ` +
        'δ = 1e-6, and ε = 1 or 4.8866. Regressions are of wage (for logistic, wage ≥ 750) on ' +
        'education, and with 3 features also on experience and part-time work. The non-private ' +
        "width is 2z times the exact estimate's standard deviation over the same samples.",
      figures: [],
      tables: [
        table(
          'The least coverage among the parameters. An interval that gives up and returns the whole ' +
            'range counts as covering, and brackets say how often that happened.',
          ({ coverage, gaveUp }) =>
            coverage.toFixed(3) + (gaveUp > 0 ? ` (${percent(gaveUp)}%)` : ''),
        ),
        table(
          'The largest mean width over the non-private width, among intervals that did not give up.',
          ({ ratio }) => (Number.isFinite(ratio) ? ratio.toFixed(2) : ''),
        ),
      ],
      data,
      mismatches: size === 'tiny' ? [] : data.flatMap((row) => mismatchesOf(row, size)),
    };
  },
};
