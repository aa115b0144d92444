import { paperReplicates, samplingDistribution } from 'dpboot';
import { lineChart, type Point } from '../../harness/chart.js';
import type { Experiment } from '../../harness/experiment.js';
import type { Cell } from '../../harness/simulate.js';
import type { Trial } from '../../harness/simulation.js';
import { evenly, performanceOf, score } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { clampedNormalMoments, clampedNormalSample } from '../../populations/clamped-normal.js';
import { plainReplicates, rankOf } from '../../rivals/non-private.js';
import {
  PAPER_ROWS,
  PAPER_SETTINGS,
  paperRelease,
  type PaperSetting,
  TRUE_MEAN,
  UNIT_MEAN,
} from './paper-mean.js';

const RUNS = { tiny: 4, default: 200, full: 2000 };

const isPapers = ({ mu, replicates }: PaperSetting): boolean =>
  PAPER_SETTINGS.some((setting) => setting.mu === mu && setting.replicates === replicates);

/** @public Worker threads load it by name. */
export const levelsTrial: Trial<PaperSetting> = (setting) => (random) => {
  const x = clampedNormalSample(PAPER_ROWS, random);
  const fit = samplingDistribution(paperRelease(x, setting, random))!;
  const deconvolution = { lower: fit.quantile(0.05), upper: fit.quantile(0.95) };
  const outcome = { ...score({ deconvolution }, TRUE_MEAN), 'DP bootstrap': fit.cdf(TRUE_MEAN) };
  if (!isPapers(setting)) return outcome;
  const plain = plainReplicates({ x }, UNIT_MEAN, setting.replicates, random);
  return { ...outcome, 'non-private bootstrap': rankOf(TRUE_MEAN, plain) };
};

/** The law of F*(θ), which is uniform when the intervals of every level cover as they should. */
function uniformityCurves({ setting, outcomes }: Cell<PaperSetting>): Point[] {
  const panel = `μ = ${setting.mu}, B = ${count(setting.replicates)}`;
  return evenly(0, 1, 101).flatMap((u) => [
    ...['DP bootstrap', 'non-private bootstrap'].map((series) => {
      const below = outcomes.filter((outcome) => outcome[series] <= u).length;
      return { panel, series, x: u, y: below / outcomes.length };
    }),
    { panel, series: 'exact coverage', x: u, y: u },
  ]);
}

export const levels: Experiment = {
  name: 'levels',
  title: 'Coverage at all levels, and the choice of B',
  async run({ size, simulate }) {
    const settings = PAPER_SETTINGS.flatMap(({ mu }) =>
      PAPER_SETTINGS.map(({ replicates }) => ({ mu, replicates })).reverse(),
    );
    const simulation = { module: import.meta.url, trial: levelsTrial };
    const cells = await simulate(simulation, settings, RUNS[size]);
    const curves = cells.filter(({ setting }) => isPapers(setting)).flatMap(uniformityCurves);
    const { variance } = clampedNormalMoments();
    const sweep = cells.map(({ setting, outcomes }) => ({
      ...setting,
      signalToNoise:
        (PAPER_ROWS * setting.mu ** 2 * variance) / (2 - 2 / Math.E) / setting.replicates,
      ...performanceOf(outcomes, 'deconvolution'),
    }));
    const sweepFigure = (key: 'coverage' | 'width', y: object, rule?: number) => ({
      name: key,
      caption: `The ${key} of the 90% deconvolution interval as B grows.`,
      svg: lineChart(
        sweep.map((row) => ({ series: `μ = ${row.mu}`, x: row.replicates, y: row[key].mean })),
        {
          x: { label: 'B', type: 'log', ticks: [20, 180, 500, 2000], tickFormat: 'd', inset: 10 },
          y: { label: key, inset: 10, ...y },
          dots: true,
          rule,
        },
      ),
    });
    const relativeSd = Math.sqrt(variance);
    return {
      method:
        `The mean of N(0.5, 1) clamped to [0, 1], with n = 10,000, over ${count(RUNS[size])} runs. ` +
        'F* is the recovered sampling distribution, and θ the true mean.',
      figures: [
        {
          name: 'uniformity',
          caption: 'On the diagonal, the intervals of every level have their nominal coverage.',
          svg: lineChart(curves, {
            x: { label: 'u' },
            y: { label: 'share of runs with F*(θ) ≤ u' },
            dashed: ['exact coverage'],
          }),
        },
        sweepFigure('coverage', {}, 0.9),
        sweepFigure('width', { type: 'log', tickFormat: '~g' }),
      ],
      tables: [
        {
          caption: 'The 90% deconvolution interval.',
          head: ['μ', 'B', 'B by rule of thumb', 'Signal to noise', 'Coverage', 'Width'],
          rows: sweep.map(({ mu, replicates, signalToNoise, coverage, width }) => [
            String(mu),
            count(replicates),
            count(paperReplicates({ n: PAPER_ROWS, mu, level: 0.9, relativeSd })),
            signalToNoise.toPrecision(2),
            coverage.mean.toFixed(3),
            width.mean.toFixed(4),
          ]),
        },
      ],
      data: { curves, sweep },
      mismatches: [],
    };
  },
};
