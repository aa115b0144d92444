import { confidenceIntervals, insecureSeededRandom, mean, privateBootstrap } from 'dpboot';
import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { type Experiment, jointAllowance } from '../../harness/experiment.js';
import { plainWidth, quotient } from '../../harness/quotient.js';
import type { Cell } from '../../harness/simulate.js';
import type { Trial } from '../../harness/simulation.js';
import { averageOf, rateError } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { drawSample, meanOf } from '../../populations/population.js';
import { findRData, missingRData, rData } from '../../populations/r-data.js';

const RUNS = { tiny: 2, default: 100, full: 2000 };
/** The cells with a target run this many times as often, to look for a ruined interval. */
const MORE_RUNS = 5;
const LEVEL = 0.9;
const MOST_WIDTH = 1.5;
/** Bounds this many times beyond every value can only come from an empty bin. */
const RUINED = 8;

const COLUMNS: Record<string, () => Float64Array> = {
  wages() {
    const text = readFileSync(
      new URL('../../../../../examples/cps1988.csv', import.meta.url),
      'utf8',
    );
    const { data } = Papa.parse<{ wage: string }>(text, { header: true, skipEmptyLines: true });
    return Float64Array.from(data, ({ wage }) => +wage);
  },
  'doctor visits': () => Float64Array.from(rData('AER', 'NMES1988'), ({ visits }) => +visits),
  'lognormal, σ = 1.5'() {
    const random = insecureSeededRandom(1);
    return new Float64Array(200_000).map(() => Math.exp(1.5 * random.normal()));
  },
};

interface Setting {
  readonly name: string;
  readonly n: number;
}

/** @public Worker threads load it by name. */
export const foundBoundsTrial: Trial<Setting> = ({ name, n }) => {
  const x = COLUMNS[name]();
  const raw = quotient({ x }, (row) => x[row]);
  const largest = x.reduce((most, value) => Math.max(most, value));
  const statistic = mean({ column: 'x', bounds: 'auto' });
  const clampedMeans = new Map<string, number>();
  return (random) => {
    const options = { privacy: { epsilon: 1, delta: 1e-6 }, random };
    const release = privateBootstrap(drawSample({ x }, ['x'], n, random), statistic, options);
    const [{ lower, upper }] = confidenceIntervals(release, { level: LEVEL });
    const [low, high] = release.foundBounds?.x?.bounds ?? [-Infinity, Infinity];
    const key = `${low}:${high}`;
    if (!clampedMeans.has(key)) {
      clampedMeans.set(key, meanOf(x.map((value) => Math.min(Math.max(value, low), high))));
    }
    const covers = (truth: number): number => +(lower <= truth && truth <= upper);
    const isFound = high < Infinity;
    return {
      found: +isFound,
      clamped: covers(clampedMeans.get(key) as number),
      raw: covers(raw.value),
      width: isFound ? (upper - lower) / plainWidth(raw, n, LEVEL) : 0,
      ruined: +(isFound && Math.max(-low, high) > RUINED * largest),
    };
  };
};

function summarise({ setting, outcomes }: Cell<Setting>) {
  const found = outcomes.filter((outcome) => outcome.found);
  return {
    ...setting,
    runs: outcomes.length,
    clamped: averageOf(outcomes, 'clamped').mean,
    raw: averageOf(outcomes, 'raw').mean,
    width: averageOf(found, 'width'),
    notFound: outcomes.length - found.length,
    ruined: outcomes.filter((outcome) => outcome.ruined).length,
  };
}

const hasTarget = ({ name, n }: Setting): boolean => n === 10_000 && !name.startsWith('lognormal');

function mismatchesOf(row: ReturnType<typeof summarise>, comparisons: number): string[] {
  const { name, n, runs, clamped, width, ruined } = row;
  const isWide = width.mean > MOST_WIDTH + jointAllowance(width.error, comparisons);
  return [
    clamped < LEVEL - jointAllowance(rateError(LEVEL, runs), comparisons) &&
      `coverage is ${clamped}`,
    hasTarget(row) && isWide && `width is ${width.mean} times the non-private one`,
    ruined > 0 && `${ruined} intervals were ruined by an empty bin`,
  ].flatMap((problem) => (problem ? `${name}, n = ${n}: ${problem}` : []));
}

export const foundBounds: Experiment = {
  name: 'bounds',
  title: 'A mean within bounds that the release finds',
  async run({ size, simulate }) {
    const hasVisits = findRData('AER', 'NMES1988') !== undefined;
    const names = Object.keys(COLUMNS).filter((name) => hasVisits || name !== 'doctor visits');
    const sizes = size === 'tiny' ? [1000] : [1000, 10_000, 100_000];
    const settings = names.flatMap((name) => sizes.map((n) => ({ name, n })));
    const simulation = { module: import.meta.url, trial: foundBoundsTrial };
    const data = [];
    for (const setting of settings) {
      const runs = RUNS[size] * (hasTarget(setting) ? MORE_RUNS : 1);
      data.push(...(await simulate(simulation, [setting], runs)).map(summarise));
    }
    return {
      method:
        "The mean with bounds 'auto', at level 0.9, ε = 1 and δ = 1e-6. Width is over that of the " +
        'non-private interval for the unclamped mean. A run is ruined if a bound is over ' +
        `${RUINED} times the largest value. ${hasVisits ? '' : missingRData('AER', 'NMES1988')}`,
      figures: [],
      tables: [
        {
          caption: 'Coverage of the mean clamped to the bounds found, and of the unclamped mean.',
          head: ['Data', 'n', 'Runs', 'Clamped', 'Unclamped', 'Width', 'Not found', 'Ruined'],
          rows: data.map((row) => [
            row.name,
            ...[row.n, row.runs].map(count),
            ...[row.clamped, row.raw].map((rate) => rate.toFixed(3)),
            row.width.mean.toFixed(2),
            ...[row.notFound, row.ruined].map(count),
          ]),
        },
      ],
      data,
      mismatches: size === 'tiny' ? [] : data.flatMap((row) => mismatchesOf(row, 2 * data.length)),
    };
  },
};
