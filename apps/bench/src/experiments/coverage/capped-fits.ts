import { normalQuantile } from '@dpboot/numeric';
import { confidenceIntervals, privateBootstrap } from 'dpboot';
import { type Experiment, jointAllowance } from '../../harness/experiment.js';
import type { Cell } from '../../harness/simulate.js';
import type { Trial } from '../../harness/simulation.js';
import { average, rateError } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { FITS, samplerOf } from '../../populations/fits.js';
import { findRData, missingRData } from '../../populations/r-data.js';

const RUNS = { tiny: 2, default: 40, full: 1000 };
const [LEVEL, LEAST_COVERAGE, MOST_GIVING_UP] = [0.9, 0.88, 0.1];
const PRIVACY = { epsilon: 1, delta: 1e-6 };

interface Setting {
  readonly fit: string;
  readonly n: number;
  readonly isCapped: boolean;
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
};
/** Where the cap or the smoothing is known to fail. They are measured, and held to nothing. */
const HARD = { W1: [10_000, 100_000], X1: [10_000, 100_000], X2: [10_000, 100_000] };
/** These also run without the cap, at n = 10,000. */
const PLAIN = ['L1', 'L3', 'L8', 'V5', 'H6', 'G3', 'G8', 'M1', 'Q3', 'C1', 'C2', 'X1', 'X2'];

const SETTINGS: readonly Setting[] = [
  ...Object.entries(TARGETS).flatMap(([fit, sizes]) =>
    Object.keys(sizes).map((n) => ({ fit, n: +n, isCapped: true })),
  ),
  ...Object.entries(HARD).flatMap(([fit, sizes]) => sizes.map((n) => ({ fit, n, isCapped: true }))),
  ...PLAIN.map((fit) => ({ fit, n: 10_000, isCapped: false })),
];

/** @public Worker threads load it by name. */
export const cappedFitTrial: Trial<Setting> = ({ fit, n, isCapped }) => {
  const { slopes, sds, statistic: make } = FITS[fit];
  const statistic = make(isCapped ? { cap: 'auto' } : {});
  const draw = samplerOf(FITS[fit], n);
  const z = normalQuantile((1 + LEVEL) / 2);
  return (random) => {
    const release = privateBootstrap(draw(random), statistic, { privacy: PRIVACY, random });
    const intervals = confidenceIntervals(release, { level: LEVEL }).slice(-slopes.length);
    return Object.fromEntries(
      intervals.flatMap(({ lower, upper, resolved }, j) =>
        resolved
          ? [
              [`covers ${j}`, +(lower <= slopes[j] && slopes[j] <= upper)],
              [`ratio ${j}`, ((upper - lower) * Math.sqrt(n)) / (2 * z * sds[j])],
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
    slopes,
    apart: slopes.find(isApart),
    coverage: Math.min(...seen.map(({ coverage }) => coverage)),
    gaveUp: Math.max(...held.map(({ gaveUp }) => gaveUp)),
    ratio: Math.exp(average(seen.map(({ logRatio }) => logRatio.mean)).mean),
    ratioError: Math.max(...seen.map(({ logRatio }) => logRatio.error)),
  };
}

type Row = ReturnType<typeof summarise>;

function mismatchesOf(row: Row, runs: number, comparisons: number): string[] {
  const { fit, n, isCapped, slopes, gaveUp, ratio, ratioError } = row;
  if (!isCapped || !(fit in TARGETS)) return [];
  const excuse = (error: number): number => jointAllowance(error, comparisons);
  const problems = slopes
    .filter((s) => s.coverage < LEAST_COVERAGE - excuse(rateError(LEAST_COVERAGE, s.resolved)))
    .map(({ name, coverage }) => `${name} is covered ${coverage}`);
  if (gaveUp > MOST_GIVING_UP + excuse(rateError(MOST_GIVING_UP, runs))) {
    problems.push(`a slope is given up in ${gaveUp} of the runs`);
  }
  if (Math.log(ratio / TARGETS[fit][n]) > excuse(ratioError)) {
    problems.push(`width is ${ratio} times the non-private one`);
  }
  return problems.map((problem) => `${fit}, n = ${n}: ${problem}`);
}

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
const fixed = (value: number, digits: number): string =>
  Number.isFinite(value) ? value.toFixed(digits) : '';

export const cappedFits: Experiment = {
  name: 'capped-fits',
  title: 'Regressions and correlation with the cap',
  async run({ size, simulate }) {
    const wanted = size === 'tiny' ? SETTINGS.slice(0, 1) : SETTINGS;
    const sources = new Set(wanted.flatMap(({ fit }) => FITS[fit].source ?? []));
    const missing = [...sources].filter((name) => !findRData('AER', name));
    const settings = wanted.filter(({ fit }) => !missing.includes(FITS[fit].source ?? ''));
    const simulation = { module: import.meta.url, trial: cappedFitTrial };
    const data = (await simulate(simulation, settings, RUNS[size])).map(summarise);
    const comparisons = data.reduce((sum, { slopes }) => sum + slopes.length + 2, 0);
    const table = (caption: string, isCapped: boolean) => ({
      caption,
      head: [
        'Fit',
        'n',
        'Width',
        'Least coverage',
        'Most given up',
        'Part-time: covered, given up',
      ],
      rows: data
        .filter((row) => row.isCapped === isCapped)
        .map(({ fit, n, ratio, coverage, gaveUp, apart }) => [
          ...[fit, count(n), fixed(ratio, 2), fixed(coverage, 3), percent(gaveUp)],
          apart ? `${fixed(apart.coverage, 2) || 'never resolved'}, ${percent(apart.gaveUp)}` : '',
        ]),
    });
    const titles = [...new Set(settings.map(({ fit }) => `${fit}: ${FITS[fit].title}.`))];
    return {
      method: [
        `Each data set is the population, with ${count(RUNS[size])} samples a setting, level 0.9, ` +
          "ε = 1 and δ = 1e-6. The truth is R's uncapped fit of the population. Width is over that " +
          'of its sandwich interval, as a geometric mean over slopes and runs. Width and coverage ' +
          'count only intervals that did not give up.',
        ...titles,
        ...missing.map((name) => missingRData('AER', name)),
      ].join(' '),
      figures: [],
      tables: [table("With cap: 'auto'.", true), table('Without it.', false)].filter(
        ({ rows }) => rows.length > 0,
      ),
      data,
      mismatches:
        size === 'tiny' ? [] : data.flatMap((row) => mismatchesOf(row, RUNS[size], comparisons)),
    };
  },
};
