import { exactCoefficients } from '@dpboot/regression/internal';
import {
  confidenceIntervals,
  type IntervalOptions,
  logisticRegression,
  privateBootstrap,
  quantileRegression,
  type Release,
} from 'dpboot';
import { lineChart } from '../../harness/chart.js';
import { allowance, type Experiment, type Size } from '../../harness/experiment.js';
import type { Trial } from '../../harness/simulation.js';
import { type Ends, type Performance, performanceOf, score } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { censusPopulation } from '../../populations/census.js';
import { examplePopulation, TOP_WAGE } from '../../populations/example.js';
import { drawSample, type Population } from '../../populations/population.js';
import { dpCiErm } from '../../rivals/dp-ci-erm.js';
import { percentileInterval, plainReplicates } from '../../rivals/non-private.js';

const RUNS = { tiny: 2, default: 40, full: 2000 };
const SIZES = [1000, 3000, 10_000, 30_000, 100_000];
// As in the paper.
const [MU, REPLICATES, PENALTY, LEVEL, OMEGA] = [1, 100, 1, 0.9, 0.07];

const shared = { features: { feature: [0, 1] }, penalty: PENALTY } as const;
/** `scale` turns a coefficient in the columns' units into the paper's θ. */
const MODELS = {
  logistic: { statistic: logisticRegression({ outcome: 'label', ...shared }), scale: Math.SQRT2 },
  quantile: {
    statistic: quantileRegression({ outcome: 'outcome', bounds: [0, 1], ...shared }),
    scale: 1,
  },
};
const METHODS = ['non-private', 'deconvolution', 'asymptotic', 'dpboot default', 'DP-CI-ERM'];

interface Setting {
  readonly model: keyof typeof MODELS;
  readonly n: number;
  readonly census: string | undefined;
}

function wagesAndEducation(): Population {
  const { education, wage, highWage } = examplePopulation();
  const feature = education.map((years) => years / 18);
  return { feature, outcome: wage.map((dollars) => dollars / TOP_WAGE), label: highWage };
}

/** @public Worker threads load it by name. */
export const regressionTrial: Trial<Setting> = async ({ model, n, census }) => {
  const population = census ? await censusPopulation(census) : wagesAndEducation();
  const { statistic, scale } = MODELS[model];
  const names = statistic.columns.map(({ name }) => name);
  const fitOf = (data: Population) => exactCoefficients(statistic, data).map((c) => c * scale);
  const truth = fitOf(population)[1];
  const scaled = ({ lower, upper }: Ends): Ends => ({ lower: lower * scale, upper: upper * scale });
  const slope = (release: Release, options?: IntervalOptions): Ends =>
    scaled(confidenceIntervals(release, { level: LEVEL, ...options })[1]);

  return (random) => {
    const data = drawSample(population, names, n, random);
    const paper = privateBootstrap(data, statistic, {
      privacy: { mu: MU, accounting: 'asymptotic' },
      replicates: REPLICATES,
      random,
    });
    const ours = privateBootstrap(data, statistic, { privacy: { mu: MU, delta: 1e-6 }, random });
    const plain = plainReplicates(data, statistic, REPLICATES, random, 1);
    const intervals: Record<string, Ends> = {
      'non-private': scaled(percentileInterval(plain, LEVEL)),
      deconvolution: slope(paper, { method: 'deconvolution' }),
      asymptotic: slope(paper, { method: 'asymptotic', omega: OMEGA }),
      'dpboot default': slope(ours),
    };
    if (model === 'logistic') {
      const problem = {
        feature: data.feature,
        label: data.label,
        penalty: PENALTY,
        fit: fitOf(data),
      };
      intervals['DP-CI-ERM'] = dpCiErm(problem, MU, LEVEL, random);
    }
    return score(intervals, truth);
  };
};

type Row = Omit<Setting, 'census'> & Performance & { readonly method: string };

/** The default must beat the paper's deconvolution up to n = 3,000, and be within 5% of it beyond. */
function widthMismatches(rows: readonly Row[], size: Size): string[] {
  const of = (method: string): Row[] => rows.filter((row) => row.method === method);
  return of('dpboot default').flatMap(({ model, n, width }, index) => {
    const papers = of('deconvolution')[index].width;
    const ratio = width.mean / papers.mean;
    const error = Math.hypot(width.error, papers.error) / papers.mean;
    const isMet = size === 'tiny' || ratio <= (n <= 3000 ? 1 : 1.05) + allowance(size, error);
    return isMet
      ? []
      : [`${model}, n = ${n}: the default is ${ratio} times as wide as the paper's`];
  });
}

export const regression: Experiment = {
  name: 'regression',
  title: 'Penalised logistic and quantile regression',
  async run({ size, simulate, census }) {
    const settings = (['logistic', 'quantile'] as const).flatMap((model) =>
      (size === 'tiny' ? SIZES.slice(0, 2) : SIZES).map((n) => ({ model, n, census })),
    );
    const simulation = { module: import.meta.url, trial: regressionTrial };
    const data = (await simulate(simulation, settings, RUNS[size])).flatMap(
      ({ setting: { model, n }, outcomes }) =>
        METHODS.filter((method) => method !== 'DP-CI-ERM' || model === 'logistic').map(
          (method): Row => ({ model, n, method, ...performanceOf(outcomes, method) }),
        ),
    );
    const figure = (
      name: string,
      label: string,
      value: (row: Row) => number,
      y = {},
      rule?: number,
    ) => ({
      name,
      caption: `The ${label} of the 90% interval for the slope.`,
      svg: lineChart(
        data.map((row) => ({ panel: row.model, series: row.method, x: row.n, y: value(row) })),
        {
          x: { label: 'n', type: 'log', ticks: SIZES, tickFormat: ',', inset: 14 },
          y: { label, inset: 10, ...y },
          dots: true,
          rule,
        },
      ),
    });
    const source = census
      ? 'Ontario in the 2016 Canadian census, as in the paper: shelter cost on market income'
      : "the example data, not the paper's Canadian census, so the figures show the paper's " +
        'pattern and not its digits: wage (for logistic, wage ≥ 750) on education';
    return {
      method:
        `The population is ${source}. μ = 1, B = 100, c = 1 and ω = 0.07, over ${count(RUNS[size])} ` +
        "samples. The truth is the penalised slope on the whole population, in the paper's scaling.",
      figures: [
        figure('coverage', 'coverage', (row) => row.coverage.mean, {}, LEVEL),
        figure('width', 'width', (row) => row.width.mean, { type: 'log', tickFormat: '~g' }),
        figure('zero', 'chance of holding 0', (row) => row.coversZero, { domain: [0, 1] }),
      ],
      tables: [
        {
          caption: 'Coverage / mean width / chance of holding 0, at level 0.9.',
          head: ['Model', 'n', ...METHODS],
          rows: settings.map(({ model, n }) => [
            model,
            count(n),
            ...METHODS.map((method) => {
              const row = data.find((r) => r.model === model && r.n === n && r.method === method);
              if (!row) return '';
              const { coverage, width, coversZero } = row;
              return `${coverage.mean.toFixed(3)} / ${width.mean.toFixed(5)} / ${coversZero.toFixed(2)}`;
            }),
          ]),
        },
      ],
      data,
      // The targets are for the example data.
      mismatches: census ? [] : widthMismatches(data, size),
    };
  },
};
