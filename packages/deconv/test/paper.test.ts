// Wang, Cheng and Awan's published results for the mean of N(0.5, 1) clamped to [0, 1]:
// n = 10,000, μ = 0.3, B = 180, 90% intervals, 2,000 runs.
import { insecureSeededRandom, mean, privateBootstrap } from '@dpboot/mechanisms';
import { beforeAll, expect, test } from 'vitest';
import { expectConsistent, meanAndVariance } from '../../../test/support/assertions.js';
import { paperSample } from '../../../test/support/samples.js';
import { confidenceIntervals } from '../src/index.js';

const RUNS = 600;
const PUBLISHED_RUNS = 2000;
let releases;

beforeAll(() => {
  const random = insecureSeededRandom(1);
  const statistic = mean({ column: 'x', bounds: [0, 1] });
  const options = { privacy: { mu: 0.3, accounting: 'asymptotic' }, replicates: 180, random };
  releases = Array.from({ length: RUNS }, () =>
    privateBootstrap({ x: paperSample(10_000, random) }, statistic, options),
  );
});

test('the noise is that of the paper: σ² = (2 − 2/e)·B/(nμ)²', () => {
  const expected = Math.sqrt((2 - 2 / Math.E) * 180) / (10_000 * 0.3);
  expect(releases[0].parameters[0].values.noiseSd / expected).toBeCloseTo(1, 4);
});

test.each([
  // deconvolveR drops some observations. Keeping them widens the interval by about 2% at this B.
  { method: 'deconvolution', coverage: 0.9005, width: 0.01452 * 1.02 },
  { method: 'asymptotic', coverage: 0.971, width: 0.019038 },
])('$method matches the published coverage and width', ({ method, coverage, width }) => {
  const intervals = releases.map((r) => confidenceIntervals(r, { level: 0.9, method })[0]);
  const bothRuns = 1 / RUNS + 1 / PUBLISHED_RUNS;
  const covered = intervals.filter(({ lower, upper }) => lower <= 0.5 && 0.5 <= upper).length;
  expectConsistent(covered / RUNS, coverage, Math.sqrt(coverage * (1 - coverage) * bothRuns));
  const widths = meanAndVariance(intervals.map(({ lower, upper }) => upper - lower));
  expectConsistent(widths.mean, width, Math.sqrt(widths.variance * bothRuns));
});
