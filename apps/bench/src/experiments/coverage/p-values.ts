import {
  confidenceIntervals,
  linearRegression,
  mean,
  median,
  privateBootstrap,
  proportion,
  type Statistic,
} from 'dpboot';
import { type Experiment, jointAllowance } from '../../harness/experiment.js';
import type { Trial } from '../../harness/simulation.js';
import { averageOf, rateError } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { examplePopulation, TOP_WAGE } from '../../populations/example.js';
import { drawSample } from '../../populations/population.js';

const RUNS = { tiny: 2, default: 100, full: 2000 };
const THRESHOLD = 0.05;
const MOST_RATE = 0.06;
/** Noise is most of the error in the first, and for all but the slope a small part in the second. */
const SIZES = [1000, 10_000];

const WAGE = { column: 'wage', bounds: [0, TOP_WAGE] } as const;
const ARMS = { by: 'arm', groups: [0, 1] };

/** The last parameter of each is truly 0, since arm and education are drawn apart from the rest. */
const NULLS: Record<string, Statistic> = {
  'difference of mean wages': mean({ ...WAGE, ...ARMS, compare: 'difference' }),
  'lift in a 9% share': proportion({ column: 'parttime', ...ARMS, compare: 'relative' }),
  'slope of wage on education': linearRegression({
    outcome: 'wage',
    bounds: WAGE.bounds,
    features: { education: [0, 18] },
  }),
  'difference of median wages': median({ ...WAGE, ...ARMS, compare: 'difference' }),
};

interface Setting {
  readonly name: string;
  readonly n: number;
}

/** @public Worker threads load it by name. */
export const pValueTrial: Trial<Setting> = ({ name, n }) => {
  const population = examplePopulation();
  return (random) => {
    const people = {
      ...drawSample(population, ['wage', 'parttime'], n, random),
      ...drawSample(population, ['education'], n, random),
      arm: new Float64Array(n).map(() => random.below(2)),
    };
    const privacy = { epsilon: 1, delta: 1e-6 };
    const release = privateBootstrap(people, NULLS[name], { privacy, random });
    const [{ pValue }] = confidenceIntervals(release).slice(-1);
    if (pValue === undefined) throw new Error(`the ${name} has no p-value`);
    return { rejects: +(pValue < THRESHOLD) };
  };
};

export const pValues: Experiment = {
  name: 'p-values',
  title: 'False positives under a true null',
  async run({ size, simulate }) {
    const [names, runs] = [Object.keys(NULLS), RUNS[size]];
    const sizes = size === 'tiny' ? SIZES.slice(0, 1) : SIZES;
    const settings = names.flatMap((name) => sizes.map((n) => ({ name, n })));
    const cells = await simulate({ module: import.meta.url, trial: pValueTrial }, settings, runs);
    const data = cells.map(({ setting, outcomes }) => ({
      ...setting,
      rate: averageOf(outcomes, 'rejects').mean,
    }));
    const most = MOST_RATE + jointAllowance(rateError(MOST_RATE, runs), data.length);
    return {
      method:
        `${count(runs)} samples a setting from the example file, at ε = 1 and δ = 1e-6. Each person's arm is ` +
        "a coin's toss, and their education is another person's, so no effect is real.",
      figures: [],
      tables: [
        {
          caption: `How often p < ${THRESHOLD}. The target is at most ${MOST_RATE}.`,
          head: ['Test', ...sizes.map((n) => `n = ${count(n)}`)],
          rows: names.map((name) => [
            name,
            ...data.filter((row) => row.name === name).map(({ rate }) => rate.toFixed(3)),
          ]),
        },
      ],
      data,
      mismatches: (size === 'tiny' ? [] : data.filter(({ rate }) => rate > most)).map(
        ({ name, n, rate }) => `${name}, n = ${n}: the rate is ${rate}`,
      ),
    };
  },
};
