import { normalQuantile } from '@dpboot/numeric';
import { confidenceIntervals, privateBootstrap } from 'dpboot';
import { type Experiment, jointAllowance } from '../../harness/experiment.js';
import type { Cell } from '../../harness/simulate.js';
import type { Trial } from '../../harness/simulation.js';
import { average, rateError } from '../../harness/summary.js';
import { count, type Table } from '../../harness/table.js';
import { FITS, samplerOf } from '../../populations/fits.js';
import { findRData, missingRData } from '../../populations/r-data.js';

const RUNS = { tiny: 2, default: 40, full: 1000 };
/** For the settings that have no target for their width. */
const FEWER_RUNS = { tiny: 2, default: 20, full: 200 };
const [LEVEL, LEAST_COVERAGE, MOST_GIVING_UP] = [0.9, 0.88, 0.1];

interface Setting {
  readonly fit: string;
  readonly n: number;
  readonly isCapped: boolean;
  /** Default 1. */
  readonly epsilon?: number;
}

/** For each fit, the most that its width may be over the non-private one, by n. */
const TARGETS: Record<string, Record<number, number>> = {
  L1: { 10_000: 1.8, 30_000: 1.4 },
  L3: { 10_000: 2.1, 30_000: 1.8 },
  L8: { 10_000: 3.2, 30_000: 2.4 },
  V5: { 10_000: 2.8, 30_000: 2.5 },
  H6: { 10_000: 3, 30_000: 1.8 },
  G3: { 10_000: 3, 30_000: 2 },
  G8: { 10_000: 3, 30_000: 2 },
  M1: { 10_000: 2.5, 100_000: 1.5 },
  M3: { 10_000: 2.5, 100_000: 1.5 },
  Q1: { 10_000: 2.5, 100_000: 1.5 },
  Q3: { 10_000: 2.5, 100_000: 1.5 },
  C1: { 10_000: Infinity },
  C2: { 10_000: Infinity },
  C3: { 10_000: Infinity },
};
/** Widths that are known to miss their target. They are shown as missed, and do not fail the run. */
const KNOWN_MISSES = ['Q1 10000', 'Q3 10000', 'Q3 100000'];
/** Where the cap or the smoothing is known to fail, and one remedy. They are held to nothing. */
const HARD = ['X1', 'X2', 'X3', 'X4', 'X5', 'W1'];
/** These also run without the cap, at n = 10,000. */
const PLAIN = [
  'L1',
  'L3',
  'L8',
  'V5',
  'H6',
  'G3',
  'G8',
  'M1',
  'Q3',
  'C1',
  'C2',
  'C3',
  'X1',
  'X2',
  'X3',
];

const MAIN: readonly Setting[] = Object.entries(TARGETS).flatMap(([fit, sizes]) =>
  Object.keys(sizes).map((n) => ({ fit, n: +n, isCapped: true })),
);
const OTHERS: readonly Setting[] = [
  ...HARD.flatMap((fit) => [10_000, 100_000].map((n) => ({ fit, n, isCapped: true }))),
  ...PLAIN.map((fit) => ({ fit, n: 10_000, isCapped: false })),
  ...[false, true].flatMap((isCapped) =>
    [1, 10].map((epsilon) => ({ fit: 'S2', n: 5000, isCapped, epsilon })),
  ),
];

const isHard = ({ fit, isCapped }: Setting): boolean => isCapped && HARD.includes(fit);
const targetOf = ({ fit, n, isCapped }: Setting): number | undefined =>
  isCapped && fit in TARGETS ? TARGETS[fit][n] : undefined;

/** The warnings that an interval may miss. */
const DOUBT = /can miss|may still cover too little/;

/** @public Worker threads load it by name. */
export const cappedFitTrial: Trial<Setting> = ({ fit, n, isCapped, epsilon = 1 }) => {
  const privacy = { epsilon, delta: 1e-6 };
  const { slopes, sds, statistic: make } = FITS[fit];
  const statistic = make(isCapped ? { cap: 'auto' } : {});
  const draw = samplerOf(FITS[fit], n);
  const z = normalQuantile((1 + LEVEL) / 2);
  return (random) => {
    const release = privateBootstrap(draw(random), statistic, { privacy, random });
    const intervals = confidenceIntervals(release, { level: LEVEL }).slice(-slopes.length);
    return Object.fromEntries(
      intervals.flatMap(({ lower, upper, resolved, warnings }, j) =>
        resolved
          ? [
              [`covers ${j}`, +(lower <= slopes[j] && slopes[j] <= upper)],
              [`ratio ${j}`, ((upper - lower) * Math.sqrt(n)) / (2 * z * sds[j])],
              [`warned ${j}`, +warnings.some((warning) => DOUBT.test(warning))],
            ]
          : [],
      ),
    );
  };
};

function summarise({ setting, outcomes }: Cell<Setting>) {
  const { slopes: truths, statistic } = FITS[setting.fit];
  const slopes = statistic({})
    .parameters.slice(-truths.length)
    .map(({ name }, j) => {
      const resolved = outcomes.filter((outcome) => `covers ${j}` in outcome);
      const logRatio = average(resolved.map((outcome) => Math.log(outcome[`ratio ${j}`])));
      return {
        name,
        resolved: resolved.length,
        gaveUp: 1 - resolved.length / outcomes.length,
        coverage: average(resolved.map((outcome) => outcome[`covers ${j}`])).mean,
        warned: average(resolved.map((outcome) => outcome[`warned ${j}`])).mean,
        logRatio,
      };
    });
  // Only about 40 part-timers in 10,000 people earn 750, which the noise hides.
  const isApart = ({ name }: { name: string }): boolean =>
    setting.fit.startsWith('G') && name.startsWith('parttime');
  const held = slopes.filter((slope) => !isApart(slope));
  const seen = held.filter(({ resolved }) => resolved > 1);
  return {
    ...setting,
    runs: outcomes.length,
    slopes,
    apart: slopes.find(isApart),
    coverage: Math.min(...seen.map(({ coverage }) => coverage)),
    gaveUp: Math.max(...held.map(({ gaveUp }) => gaveUp)),
    ratio: Math.exp(average(seen.map(({ logRatio }) => logRatio.mean)).mean),
    ratioError: Math.max(...seen.map(({ logRatio }) => logRatio.error)),
  };
}

type Row = ReturnType<typeof summarise>;

function mismatchesOf(row: Row, comparisons: number): string[] {
  const { fit, n, isCapped, runs, slopes, gaveUp, ratio, ratioError } = row;
  if (isHard(row)) return [];
  const excuse = (error: number): number => jointAllowance(error, comparisons);
  const problems = slopes
    .filter((s) => s.coverage < LEAST_COVERAGE - excuse(rateError(LEAST_COVERAGE, s.resolved)))
    .map(({ name, coverage }) => `${name} is covered ${coverage}`);
  const target = targetOf(row);
  if (target && gaveUp > MOST_GIVING_UP + excuse(rateError(MOST_GIVING_UP, runs))) {
    problems.push(`a slope is given up in ${gaveUp} of the runs`);
  }
  const isWide = target && Math.log(ratio / target) > excuse(ratioError);
  if (isWide && !KNOWN_MISSES.includes(`${fit} ${n}`)) {
    problems.push(`width is ${ratio} times the non-private one`);
  }
  return problems.map((problem) => `${fit}${isCapped ? '' : ' uncapped'}, n = ${n}: ${problem}`);
}

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
const fixed = (value: number, digits: number): string =>
  Number.isFinite(value) ? value.toFixed(digits) : '';

function verdictOf(row: Row): string {
  const target = targetOf(row) ?? Infinity;
  if (target === Infinity) return '';
  return `${target}, ${row.ratio <= target && row.gaveUp < MOST_GIVING_UP ? 'met' : 'MISSED'}`;
}

function tablesOf(data: readonly Row[]): Table[] {
  const head = ['Fit', 'n', 'Width', 'Least coverage', 'Most given up'];
  const cellsOf = ({ fit, n, ratio, coverage, gaveUp }: Row): string[] => [
    ...[fit, count(n), fixed(ratio, 2), fixed(coverage, 3), percent(gaveUp)],
  ];
  const bySlope = (rows: readonly Row[], caption: string): Table => ({
    caption,
    head: ['Fit', 'n', 'ε', 'Cap', 'Slope', 'Width', 'Coverage', 'Given up', 'Warned'],
    rows: rows.flatMap(({ fit, n, epsilon = 1, isCapped, slopes }) =>
      slopes.map(({ name, logRatio, coverage, gaveUp, warned, resolved }) => [
        ...[fit, count(n), `${epsilon}`, isCapped ? 'yes' : 'no', name],
        ...[fixed(Math.exp(logRatio.mean), 2), fixed(coverage, 2), percent(gaveUp)],
        resolved > 0 ? percent(warned) : '',
      ]),
    ),
  });
  return [
    {
      caption: "With cap: 'auto'.",
      head: [...head, 'Target', 'Part-time: covered, given up'],
      rows: data
        .filter((row) => targetOf(row))
        .map((row) => [
          ...[...cellsOf(row), verdictOf(row)],
          row.apart
            ? `${fixed(row.apart.coverage, 2) || 'none'}, ${percent(row.apart.gaveUp)}`
            : '',
        ]),
    },
    {
      caption: 'Without it.',
      head,
      rows: data.filter(({ fit, isCapped }) => !isCapped && PLAIN.includes(fit)).map(cellsOf),
    },
    bySlope(
      data.filter(({ fit }) => fit === 'S2'),
      'With one skewed feature.',
    ),
    bySlope(data.filter(isHard), 'Where coverage fails, and how often an interval warns of it.'),
  ].filter(({ rows }) => rows.length > 0);
}

export const cappedFits: Experiment = {
  name: 'capped-fits',
  title: 'Regressions and correlation with the cap',
  async run({ size, simulate }) {
    const wanted = size === 'tiny' ? [MAIN.slice(0, 1), []] : [MAIN, OTHERS];
    const sources = new Set(wanted.flat().flatMap(({ fit }) => FITS[fit].source ?? []));
    const missing = [...sources].filter((name) => !findRData('AER', name));
    const [main, others] = wanted.map((settings) =>
      settings.filter(({ fit }) => !missing.includes(FITS[fit].source ?? '')),
    );
    const simulation = { module: import.meta.url, trial: cappedFitTrial };
    const data = [
      ...(await simulate(simulation, main, RUNS[size])),
      ...(await simulate(simulation, others, FEWER_RUNS[size])),
    ].map(summarise);
    const comparisons = data.reduce((sum, { slopes }) => sum + slopes.length + 2, 0);
    const titles = [...new Set(data.map(({ fit }) => `${fit}: ${FITS[fit].title}.`))];
    return {
      method: [
        `Each data set is the population, with ${count(RUNS[size])} samples a setting in the first ` +
          `table and ${count(FEWER_RUNS[size])} in the others, level 0.9, δ = 1e-6, and ε = 1 unless ` +
          'it is stated. The truth is the uncapped fit of the population. Width is over that ' +
          'of its sandwich interval, as a geometric mean over slopes and runs. Width and coverage ' +
          'count only intervals that did not give up.',
        ...titles,
        ...missing.map((name) => missingRData('AER', name)),
      ].join(' '),
      figures: [],
      tables: tablesOf(data),
      data,
      mismatches: size === 'tiny' ? [] : data.flatMap((row) => mismatchesOf(row, comparisons)),
    };
  },
};
