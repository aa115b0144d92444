import { confidenceIntervals, type IntervalMethod, privateBootstrap } from 'dpboot';
import { lineChart } from '../../harness/chart.js';
import type { Experiment } from '../../harness/experiment.js';
import type { Trial } from '../../harness/simulation.js';
import { type Performance, performanceOf, score } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { clampedNormalSample } from '../../populations/clamped-normal.js';
import { brawnerHonaker } from '../../rivals/brawner-honaker.js';
import { noisyVar } from '../../rivals/noisy-var.js';
import { percentileInterval, plainReplicates, rankOf } from '../../rivals/non-private.js';
import {
  PAPER_ROWS,
  PAPER_SETTINGS,
  paperRelease,
  type PaperSetting,
  TRUE_MEAN,
  UNIT_MEAN,
} from './paper-mean.js';
import { disagreements, PUBLISHED_METHODS, publishedResult } from './published.js';

const LEVEL = 0.9;
const RUNS = { tiny: 40, default: 400, full: 2000 };
const METHODS = [...PUBLISHED_METHODS, 'dpboot default'];

/** @public Worker threads load it by name. */
export const meanTrial: Trial<PaperSetting> = (setting) => (random) => {
  const { mu, replicates } = setting;
  const x = clampedNormalSample(PAPER_ROWS, random);
  const plain = plainReplicates({ x }, UNIT_MEAN, replicates, random);
  const paper = paperRelease(x, setting, random);
  const ours = privateBootstrap({ x }, UNIT_MEAN, { privacy: { mu, delta: 1e-6 }, random });
  const by = (method: IntervalMethod) => confidenceIntervals(paper, { level: LEVEL, method })[0];
  const noisy = paper.parameters[0].values!;
  const intervals = {
    'non-private': percentileInterval(plain, LEVEL),
    deconvolution: by('deconvolution'),
    asymptotic: by('asymptotic'),
    'Brawner–Honaker': brawnerHonaker(noisy.replicates, noisy.noiseSd, LEVEL),
    NoisyVar: noisyVar(x, mu, LEVEL, random),
    'dpboot default': confidenceIntervals(ours, { level: LEVEL })[0],
  };
  const offCentre = Math.abs(rankOf(TRUE_MEAN, plain) - 0.5);
  return { ...score(intervals, TRUE_MEAN), 'non-private covers': +(offCentre <= LEVEL / 2 + 1e-9) };
};

export const meanComparison: Experiment = {
  name: 'mean',
  title: 'Coverage and width for the mean, beside the published figures',
  async run({ size, simulate }) {
    const runs = RUNS[size];
    const cells = await simulate(
      { module: import.meta.url, trial: meanTrial },
      PAPER_SETTINGS,
      runs,
    );
    const data = cells.flatMap(({ setting, outcomes }) =>
      METHODS.map((method) => {
        const ours = performanceOf(outcomes, method);
        const published = publishedResult(setting.replicates, method);
        const problems = published ? disagreements(ours, published, runs, size) : [];
        return { ...setting, method, ...ours, published, problems };
      }),
    );
    const figure = (key: keyof Omit<Performance, 'coversZero'>, rule?: number) => ({
      name: key,
      caption: `The ${key} of 90% intervals.`,
      svg: lineChart(
        data.map((row) => ({ series: row.method, x: row.mu, y: row[key].mean })),
        { x: { label: 'μ', inset: 10 }, y: { label: key, inset: 10 }, dots: true, rule },
      ),
    });
    return {
      method:
        `The mean of N(0.5, 1) clamped to [0, 1], with n = 10,000, at level 0.9, over ${count(runs)} ` +
        'runs. The dpboot default chooses its own m and B, and is certified μ-GDP but for δ = 1e-6. ' +
        "Non-private coverage is counted by the truth's rank among the replicates, as in the paper.",
      figures: [figure('coverage', LEVEL), figure('width')],
      tables: [
        {
          caption: 'Measured, with Monte Carlo standard errors, and as published.',
          head: ['μ', 'B', 'Method', 'Coverage', 'Published', 'Width', 'Published', 'Agrees'],
          rows: data.map(({ mu, replicates, method, coverage, width, published, problems }) => [
            String(mu),
            published ? count(replicates) : '',
            method,
            `${coverage.mean.toFixed(3)} ± ${coverage.error.toFixed(3)}`,
            published?.coverage.toFixed(4) ?? '',
            `${width.mean.toFixed(5)} ± ${width.error.toFixed(5)}`,
            published?.width.toFixed(5) ?? '',
            !published ? '' : problems.length === 0 ? 'yes' : 'NO',
          ]),
        },
      ],
      data,
      mismatches: data.flatMap(({ mu, method, problems }) =>
        problems.map((problem) => `${method} at μ = ${mu}: ${problem}`),
      ),
    };
  },
};
