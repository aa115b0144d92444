import { normalQuantile } from '@dpboot/numeric';
import { confidenceIntervals, planRelease, privateBootstrap, type SeededRandom } from 'dpboot';
import { binomialCdf } from '../../harness/binomial.js';
import { type Experiment, FALSE_ALARM, jointAllowance } from '../../harness/experiment.js';
import type { Trial } from '../../harness/simulation.js';
import { performanceOf, score } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { clampedNormalMoments, clampedNormalSample } from '../../populations/clamped-normal.js';
import { examplePopulation, TOP_WAGE } from '../../populations/example.js';
import { covarianceOf, drawSample, meanOf } from '../../populations/population.js';
import { UNIT_MEAN } from '../paper/paper-mean.js';

const RUNS = { tiny: 20, default: 200, full: 4000 };
const LEVELS = [0.8, 0.9, 0.95, 0.99];
/** The ε of μ-GDP at δ = 1e-6. */
const EPSILON: Record<number, number> = { 1: 4.8866, 0.1: 0.39686 };

interface Law {
  readonly mean: number;
  readonly variance: number;
  draw(n: number, random: SeededRandom): Float64Array;
}

const normal = (sd: number): Law => ({
  ...clampedNormalMoments(0.5, sd),
  draw: (n, random) => clampedNormalSample(n, random, 0.5, sd),
});
const coin = (p: number): Law => ({
  mean: p,
  variance: p * (1 - p),
  draw: (n, random) => new Float64Array(n).map(() => +(random.uniform() < p)),
});
const LAWS = {
  'clamped normal': () => normal(1),
  'sd 5% of range': () => normal(0.05),
  wages: (): Law => {
    const x = examplePopulation().wage.map((wage) => wage / TOP_WAGE);
    const draw: Law['draw'] = (n, random) => drawSample({ x }, ['x'], n, random).x;
    return { mean: meanOf(x), variance: covarianceOf(x, x), draw };
  },
  '2% proportion': () => coin(0.02),
  'two points': () => coin(0.5),
  constant: () => normal(0),
};

interface Setting {
  readonly law: keyof typeof LAWS;
  readonly n: number;
  readonly mu: number;
}

/** The most that the mean width may be over the limit, by n and μ. */
const TARGETS: Partial<Record<Setting['law'], Record<number, Record<number, number>>>> = {
  'clamped normal': {
    10_000: { 1: 1.03, 0.1: 1.06 },
    1000: { 1: 1.05, 0.1: 1.16 },
    100: { 1: 1.18, 0.1: 1.1 },
  },
  'sd 5% of range': { 10_000: { 1: 1.15, 0.1: 1.3 }, 1000: { 1: 1.65, 0.1: 1.6 } },
};

const privacyOf = (mu: number) => ({ epsilon: EPSILON[mu], delta: 1e-6 });

/** @public Worker threads load it by name. */
export const widthTrial: Trial<Setting> = ({ law: name, n, mu }) => {
  const law = LAWS[name]();
  return (random) => {
    const x = law.draw(n, random);
    const release = privateBootstrap({ x }, UNIT_MEAN, { privacy: privacyOf(mu), random });
    const intervals = LEVELS.map(
      (level) => [level, confidenceIntervals(release, { level })[0]] as const,
    );
    return score(Object.fromEntries(intervals), law.mean);
  };
};

export const width: Experiment = {
  name: 'width',
  title: 'The default interval for a mean, against the limit',
  async run({ size, simulate }) {
    const runs = RUNS[size];
    const settings = (Object.keys(LAWS) as Setting['law'][]).flatMap((law) =>
      [10_000, 1000, ...(law === 'clamped normal' ? [100] : [])].flatMap((n) =>
        [1, 0.1].map((mu) => ({ law, n, mu })),
      ),
    );
    const cells = await simulate({ module: import.meta.url, trial: widthTrial }, settings, runs);
    const data = cells.map(({ setting, outcomes }) => {
      const { law, n, mu } = setting;
      const limit = 2 * normalQuantile(0.95) * Math.sqrt(LAWS[law]().variance / n + (n * mu) ** -2);
      const { resampleSize, replicates } = planRelease(UNIT_MEAN, { n, privacy: privacyOf(mu) });
      const { mean, error } = performanceOf(outcomes, '0.9').width;
      const coverage = LEVELS.map((level) => performanceOf(outcomes, String(level)).coverage.mean);
      const widths = { ratio: mean / limit, error: error / limit, target: TARGETS[law]?.[n][mu] };
      return { ...setting, resampleSize, replicates, coverage, ...widths };
    });

    const comparisons = data.length * LEVELS.length + data.filter(({ target }) => target).length;
    const mismatches = data.flatMap(({ law, n, mu, coverage, ratio, error, target = Infinity }) => {
      const problems = LEVELS.flatMap((level, index) => {
        const chance = binomialCdf(Math.round(coverage[index] * runs), runs, level);
        const isShort = chance < FALSE_ALARM / comparisons;
        return isShort ? [`coverage is ${coverage[index]} at level ${level}`] : [];
      });
      if (!(ratio <= target + jointAllowance(error, comparisons))) {
        problems.push(`width is ${ratio} of the limit`);
      }
      return problems.map((problem) => `${law}, n = ${n}, μ = ${mu}: ${problem}`);
    });
    return {
      method:
        `${count(runs)} runs a setting, at δ = 1e-6 and the ε of μ-GDP (4.8866 for μ = 1, 0.39686 for ` +
        'μ = 0.1). The limit is the width that an oracle who knew the variance would get by spending ' +
        `all on one estimate. Its ${comparisons} comparisons are judged together: if every coverage is at ` +
        `its level and every width at its target, a mismatch has a chance of at most ${FALSE_ALARM}.`,
      figures: [],
      tables: [
        {
          caption: 'Mean width over the limit at level 0.9, and coverage at four levels.',
          head: ['Data', 'n', 'μ', 'm', 'B', 'Width', 'Target', ...LEVELS.map(String)],
          rows: data.map((row) => [
            row.law,
            ...[row.n, row.mu, row.resampleSize, row.replicates].map(count),
            row.ratio.toFixed(3),
            row.target?.toFixed(2) ?? '',
            ...row.coverage.map((coverage) => coverage.toFixed(3)),
          ]),
        },
      ],
      data,
      mismatches,
    };
  },
};
