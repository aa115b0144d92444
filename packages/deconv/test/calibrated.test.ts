// A small version of the coverage studies in apps/bench, by real resampling.
import { insecureSeededRandom, mean, planRelease, privateBootstrap } from '@dpboot/mechanisms';
import { describe, expect, test } from 'vitest';
import {
  expectConsistent,
  expectRateAtLeast,
  meanAndVariance,
} from '../../../test/support/assertions.js';
import { drawRows, exampleColumns, paperSample } from '../../../test/support/samples.js';
import { confidenceIntervals } from '../src/index.js';

const RUNS = 400;
const Z = 1.644854;
const EPSILON_OF_MU = { 1: 4.8866, 0.1: 0.39686 };
const statistic = mean({ column: 'x', bounds: [0, 1] });
const privacyOf = (mu) => ({ epsilon: EPSILON_OF_MU[mu], delta: 1e-6 });

function releasesOf(draw, n, mu) {
  const random = insecureSeededRandom(1);
  return Array.from({ length: RUNS }, () =>
    privateBootstrap({ x: draw(n, random) }, statistic, { privacy: privacyOf(mu), random }),
  );
}

function expectCoverage(releases, truth, options) {
  const intervals = releases.map((release) => confidenceIntervals(release, options)[0]);
  const covered = intervals.filter(({ lower, upper }) => lower <= truth && truth <= upper);
  expectRateAtLeast(covered.length, RUNS, options.level);
  return meanAndVariance(intervals.map(({ lower, upper }) => upper - lower));
}

describe('the width is near the limit', () => {
  const narrowSample = (n, random) => new Float64Array(n).map(() => 0.5 + 0.05 * random.normal());
  // The variance of N(0.5, 1) clamped to [0, 1] is Φ(−½)/2 + Φ(½) − Φ(−½) − φ(½).
  const wide = { draw: paperSample, sd: Math.sqrt(0.185128) };
  const narrow = { draw: narrowSample, sd: 0.05 };

  test.each([
    { n: 10_000, mu: 0.1, most: 1.06, ...wide },
    { n: 1000, mu: 1, most: 1.05, ...wide },
    { n: 1000, mu: 0.1, most: 1.16, ...wide },
    { n: 100, mu: 1, most: 1.18, ...wide },
    { n: 100, mu: 0.1, most: 1.1, ...wide },
    { n: 10_000, mu: 0.1, most: 1.3, ...narrow },
    { n: 1000, mu: 1, most: 1.65, ...narrow },
  ])('at n = $n, μ = $mu, sd = $sd, and is as forecast', ({ n, mu, most, draw, sd }) => {
    const widths = expectCoverage(releasesOf(draw, n, mu), 0.5, { level: 0.9 });
    const limit = 2 * Z * Math.sqrt(sd ** 2 / n + 1 / (n * mu) ** 2);
    expect(widths.mean / limit).toBeLessThan(most);

    const [forecast] = planRelease(statistic, { n, privacy: privacyOf(mu), level: 0.9, sd }).widths;
    expect(forecast.limit / limit).toBeCloseTo(1, 3);
    // A resample has the variance of the sample, which is less than the population's by 1/n.
    const error = Math.sqrt(widths.variance / RUNS) + limit / (2 * n);
    expectConsistent(widths.mean, forecast.expected, error);
  });
});

describe('coverage holds on awkward data', () => {
  const wages = { x: exampleColumns().wage.map((wage) => wage / 2500) };
  const coin = (p) => (n, random) => new Float64Array(n).map(() => +(random.uniform() < p));

  test.each([
    ['skewed wages', (n, random) => drawRows(wages, n, random).x, 599.402314 / 2500],
    ['a 2% proportion', coin(0.02), 0.02],
    ['two points', coin(0.5), 0.5],
    ['a constant', (n) => new Float64Array(n).fill(0.3), 0.3],
  ])('%s', (_, draw, truth) => {
    const releases = releasesOf(draw, 1000, 1);
    for (const level of [0.8, 0.95, 0.99]) expectCoverage(releases, truth, { level });
    for (const side of ['lower', 'upper']) expectCoverage(releases, truth, { level: 0.9, side });
  });
});

test.each(['deconvolution', 'asymptotic'])('%s covers when m < n too', (method) => {
  const releases = releasesOf(paperSample, 1000, 1);
  expect(releases[0].resampleSize).toBeLessThan(1000);
  const widths = expectCoverage(releases, 0.5, { level: 0.9, method });
  expect(widths.mean).toBeLessThan(1.25 * 2 * Z * Math.sqrt(0.185128 / 1000));
});
