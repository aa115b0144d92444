import {
  defineStatistic,
  groupMeans,
  insecureSeededRandom,
  mean,
  privateBootstrap,
} from '@dpboot/mechanisms';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectRelative, meanAndVariance, refusal } from '../../../test/support/assertions.js';
import { exampleColumns } from '../../../test/support/samples.js';
import { confidenceIntervals, samplingDistribution } from '../src/index.js';

const METHODS = ['calibrated', 'deconvolution', 'asymptotic'];
const example = exampleColumns();
const wage = { column: 'wage', bounds: [0, 2500] };
const releaseOf = (data, statistic, options = {}) =>
  privateBootstrap(data, statistic, {
    privacy: { epsilon: 1, delta: 1e-6 },
    random: insecureSeededRandom(1),
    ...options,
  });
const release = releaseOf(example, mean(wage));
const widthOf = ({ lower, upper }) => upper - lower;

test('a release read back from JSON gives the same intervals, at 95% by default', () => {
  const intervals = confidenceIntervals(JSON.parse(JSON.stringify(release)));
  expect(intervals).toEqual(confidenceIntervals(release, { level: 0.95, method: 'calibrated' }));
  expect(intervals[0].warnings).toEqual([expect.stringContaining('Not private')]);
});

test("the asymptotic interval follows the paper's formula, for a given ω", () => {
  const [n, B] = [example.wage.length, 101];
  const paper = releaseOf(example, mean(wage), { resampleSize: 'all', replicates: B });
  const { replicates, noiseSd } = paper.parameters[0].values;
  const moments = meanAndVariance(replicates);
  // scipy.stats: chi2.ppf(0.05, 100) and norm.ppf(0.975).
  const spread = Math.max(0, ((B - 1) * moments.variance) / 77.929465 - noiseSd ** 2);
  const radius = 1.959964 * Math.sqrt(spread + (spread + noiseSd ** 2) / B);
  const [interval] = confidenceIntervals(paper, { method: 'asymptotic', level: 0.9, omega: 0.05 });
  expect(paper.resampleSize).toBe(n);
  expectRelative(interval.lower, moments.mean - radius, 1e-8);
  expectRelative(interval.upper, moments.mean + radius, 1e-8);
});

describe.each(METHODS)('%s', (method) => {
  const intervalOf = (options) => confidenceIntervals(release, { method, ...options })[0];

  test('a higher level gives a wider interval', () => {
    const widths = [0.5, 0.8, 0.9, 0.99, 0.9999].map((level) => widthOf(intervalOf({ level })));
    expect(widths).toEqual([...new Set(widths)].sort((a, b) => a - b));
  });

  test('a one-sided interval runs to the end of the range, and is tighter at its own end', () => {
    const [both, lower, upper] = ['two-sided', 'lower', 'upper'].map((side) =>
      intervalOf({ side }),
    );
    expect([lower.upper, upper.lower]).toEqual([2500, 0]);
    expect(lower.lower).toBeGreaterThan(both.lower);
    expect(upper.upper).toBeLessThan(both.upper);
  });

  test('simultaneous intervals share the chance of a miss', () => {
    const groups = ['midwest', 'northeast', 'south', 'west'];
    const several = releaseOf(example, groupMeans({ ...wage, by: 'region', groups }));
    const apart = confidenceIntervals(several, { method, level: 0.975 });
    confidenceIntervals(several, { method, level: 0.9, simultaneous: true }).forEach((joint, i) =>
      expectRelative(widthOf(joint), widthOf(apart[i]), 1e-6),
    );
  });

  test.each([
    ['constant data', [7, 7, 7, 7, 7, 7], [0, 10]],
    ['data on a bound', Array(5000).fill(0), [0, 10]],
    ['ties', Array.from({ length: 999 }, (_, i) => i % 2), [-1, 1]],
    ['two rows', [1, 2], [0, 3]],
    ['huge values', Array.from({ length: 500 }, (_, i) => (i - 250) * 1e297), [-1e300, 1e300]],
    ['the widest bounds', Array(500).fill(1e300), [-1e303, 1e303]],
    ['tiny bounds', Array(500).fill(1e-140), [0, 2e-140]],
    ['a narrow range far from zero', Array(5000).fill(1e8 + 0.5), [1e8, 1e8 + 1]],
  ])('%s: a finite interval within the bounds', (_, x, bounds) => {
    for (const resampleSize of [undefined, 'all']) {
      const made = releaseOf({ x }, mean({ column: 'x', bounds }), { resampleSize });
      const [{ lower, estimate, upper }] = confidenceIntervals(made, { method });
      const inOrder = [bounds[0], lower, estimate, upper, bounds[1]];
      expect(inOrder.every(Number.isFinite)).toBe(true);
      expect(inOrder).toEqual(inOrder.toSorted((a, b) => a - b));
    }
  });

  test('any small data and plan give an ordered interval', () => {
    const x = fc.array(fc.double({ noNaN: true }), { minLength: 2, maxLength: 5 });
    const tuning = fc.record({
      replicates: fc.constantFrom(2, 3, 30),
      privacy: fc.constantFrom(...[0.01, 50].map((epsilon) => ({ epsilon, delta: 1e-6 }))),
    });
    const check = (values, options) => {
      const made = releaseOf({ x: values }, mean({ column: 'x', bounds: [-3, 5] }), options);
      const [{ lower, upper, widthShares }] = confidenceIntervals(made, { method });
      expect(-3 <= lower && lower <= upper && upper <= 5).toBe(true);
      expect(widthShares.sampling + widthShares.privacy).toBeCloseTo(1, 12);
    };
    fc.assert(fc.property(x, tuning, check), { numRuns: 40 });
  });
});

test('an estimate far outside the range still gets an interval with width', () => {
  const stray = structuredClone(release);
  stray.parameters[0].values.estimate = -100;
  const [interval] = confidenceIntervals(stray);
  expect([interval.lower, interval.estimate]).toEqual([0, 0]);
  expectRelative(interval.upper, widthOf(confidenceIntervals(release)[0]) / 2, 1e-9);
});

test('the width is put down to sampling when ε is large, and to privacy when it is small', () => {
  const privacyShare = (epsilon) => {
    const made = releaseOf(example, mean(wage), { privacy: { epsilon, delta: 1e-6 } });
    return confidenceIntervals(made)[0].widthShares.privacy;
  };
  expect(privacyShare(8)).toBeLessThan(0.05);
  expect(privacyShare(0.01)).toBeGreaterThan(0.7);
});

test('a release with m < n has the sampling distribution of the full sample', () => {
  expect(release.resampleSize).toBeLessThan(release.n / 2);
  const { quantile } = samplingDistribution(release);
  // var(pmin(wage, 2500)) in R, and the noise on the estimate.
  const sd = Math.hypot(Math.sqrt(161257.716 / 28155), release.parameters[0].values.centreNoiseSd);
  expectRelative(quantile(0.95) - quantile(0.05), 2 * 1.644854 * sd, 0.1);
  expect(() => samplingDistribution(release, { parameter: 'age' })).toThrow(/one of "wage"/);
});

test("a user's own vector statistic is clipped to each parameter's range", () => {
  const shares = defineStatistic({
    name: 'shares',
    columns: { x: [0, 1] },
    parameters: [{ name: 'ones', range: [0, 1] }, 'zeros'],
    compute: ({ x }) =>
      [x.filter(Boolean).length, x.filter((v) => !v).length].map((c) => c / x.length),
    sensitivity: (rows) => 1.5 / rows,
  });
  const made = releaseOf({ x: Array(300).fill(0) }, shares);
  const [ones, zeros] = confidenceIntervals(made, { level: 0.9999 });
  expect(ones.lower).toBe(0);
  expect(zeros.upper).toBeGreaterThan(1);
});

test.each([
  [{ level: 95 }, /For 95%, give 0.95/],
  [{ level: NaN }, /level/],
  [{ level: 1 }, /level/],
  [{ method: 'percentile' }, /calibrated/],
  [{ side: 'left' }, /side/],
  [{ levle: 0.9 }, /unknown key "levle"/],
  [{ omega: 0.01 }, /asymptotic/],
  [{ method: 'asymptotic', omega: 0.06 }, /omega/],
])('refuses %j', (options, message) => {
  expect(() => confidenceIntervals(release, options)).toThrow(refusal('INVALID_ARGUMENT', message));
});
