import {
  createTable,
  insecureSeededRandom,
  mean,
  median,
  planRelease,
  privateBootstrap,
  quantiles,
} from '@dpboot/mechanisms';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectRateAtLeast, expectRelative } from '../../../test/support/assertions.js';
import { exampleColumns } from '../../../test/support/samples.js';
import { confidenceDistribution, confidenceIntervals, cumulativeCurves } from '../src/index.js';

const MU_1 = { mu: 1, delta: 1e-6 };
const NO_NOISE = { mu: 1000, delta: 1e-6 };
const N = 1000;
const releaseOf = (data, statistic, privacy = MU_1, random = insecureSeededRandom(1)) =>
  privateBootstrap(data, statistic, { privacy, random });
const ranks = Array.from({ length: N }, (_, i) => i + 1);
const column = { column: 'x', bounds: [0, 2000] };
const ends = ({ lower, upper }) => [lower, upper];

test("with little noise the estimates are R's", () => {
  const probabilities = [0.1, 0.5, 0.9, 0.99];
  const statistic = quantiles({ column: 'wage', bounds: [0, 1e6], probabilities });
  const intervals = confidenceIntervals(releaseOf(exampleColumns(), statistic, NO_NOISE));
  expect(intervals.map(({ name }) => name)).toEqual(['10%', '50%', '90%', '99%']);
  // quantile(wage, probabilities, type = 1)
  [182.1, 522.32, 1068.38, 2207.98].forEach((wanted, j) =>
    expectRelative(intervals[j].estimate, wanted, 0.005),
  );
});

test('with little noise the interval is that of order statistics, rounded outward', () => {
  const statistic = quantiles({ ...column, probabilities: [0.5, 0.9] });
  const release = releaseOf({ x: ranks }, statistic, NO_NOISE);
  const intervals = confidenceIntervals(release, { level: 0.9 });
  // qbinom(c(0.05, 0.95), 1000, p) + 0:1. The noise settles ties at random, which can save a rank.
  [
    [474, 527],
    [884, 916],
  ].forEach(([from, to], j) => {
    expect(Math.abs(intervals[j].lower - from)).toBeLessThan(2);
    expect(Math.abs(intervals[j].upper - to)).toBeLessThan(2);
  });
  const [own] = confidenceIntervals(release, { scope: 'sample' });
  expect(own.lower <= 500 && 500 <= own.upper).toBe(true);
  // What is left is the cells, which are laid for the population's interval and not for this one.
  expect(own.upper - own.lower).toBeLessThan((527 - 474) / 5);
});

describe('coverage', () => {
  const RUNS = 150;
  const random = insecureSeededRandom(3);
  const repeat = (draw, statistic) =>
    Array.from({ length: RUNS }, () => releaseOf(ranks.map(draw), statistic, MU_1, random));
  const expectCovers = (intervals, truth, level) => {
    const covered = intervals.filter(({ lower, upper }) => lower <= truth && truth <= upper);
    expectRateAtLeast(covered.length, RUNS, level);
  };
  const meanWidth = (intervals) => intervals.reduce((sum, i) => sum + i.upper - i.lower, 0) / RUNS;

  test('of a normal in 1% of its bounds, at any level, and its width is as forecast', () => {
    const statistic = median({ column: 'x', bounds: [-5, 15] });
    const releases = repeat(() => ({ x: 7.3 + 0.04 * random.normal() }), statistic);
    const at = (options) => releases.map((release) => confidenceIntervals(release, options)[0]);
    for (const level of [0.5, 0.9, 0.999]) expectCovers(at({ level }), 7.3, level);
    expectCovers(at({ level: 0.9, side: 'upper' }), 7.3, 0.9);
    const width = meanWidth(at({ level: 0.9 }));
    // The sample median's deviation is sd·√(π/2n).
    const plain = 2 * 1.644854 * 0.04 * Math.sqrt(Math.PI / 2 / N);
    expect(width / plain).toBeLessThan(1.15);
    const { privacyShare } = at({ level: 0.9 })[0];
    expect(1 - plain / width).toBeGreaterThan(privacyShare.lower);
    expect(1 - plain / width).toBeLessThan(privacyShare.upper);
    const plan = planRelease(statistic, { n: N, privacy: MU_1, level: 0.9, sd: 0.04 });
    expectRelative(width, plan.widths[0].expected, 0.06);
  });

  test('of a rare value between two heaps, where the hull has no slack', () => {
    const draw = () => {
      const u = random.uniform();
      return { x: u < 0.4999 ? 300 : u < 0.5001 ? 700 : 1500 };
    };
    const releases = repeat(draw, median(column));
    expectCovers(
      releases.map((made) => confidenceIntervals(made, { level: 0.8 })[0]),
      700,
      0.8,
    );
  });

  test('of a difference when each median sits on the edge of a heap', () => {
    // Both are 4. Adding the groups' arms in quadrature covers 0.7 here.
    const draw = (i) => ({
      g: 'ab'[i % 2],
      x: 3 + (i % 2) + +(random.uniform() > 0.499 + 0.002 * (i % 2)),
    });
    const statistic = median({ ...column, by: 'g', groups: ['a', 'b'], compare: 'difference' });
    const releases = repeat(draw, statistic);
    for (const side of ['two-sided', 'lower']) {
      expectCovers(
        releases.map((made) => confidenceIntervals(made, { level: 0.9, side })[2]),
        0,
        0.9,
      );
    }
  });

  test('of weighted groups and their difference', () => {
    // Weights x/1000 on a uniform x give F(x) = (x/1000)².
    const draw = () => {
      const x = 1000 * random.uniform();
      return { x, w: x, g: random.uniform() < 0.5 ? 'a' : 'b' };
    };
    const groups = { by: 'g', groups: ['a', 'b'], compare: 'difference' };
    const statistic = median({ ...column, ...groups, weight: { column: 'w', max: 1000 } });
    const results = repeat(draw, statistic).map((made) =>
      confidenceIntervals(made, { level: 0.9 }),
    );
    expectCovers(
      results.map(([a]) => a),
      1000 * Math.SQRT1_2,
      0.9,
    );
    expectCovers(
      results.map(([, , gap]) => gap),
      0,
      0.9,
    );
    for (const [, , { lower, upper, pValue }] of results) {
      expect(pValue < 0.1).toBe(lower > 0 || upper < 0);
    }
  });
});

test.each([[7.25], [0], [2000]])('a constant %f is found exactly', (value) => {
  const [interval] = confidenceIntervals(releaseOf({ x: Array(N).fill(value) }, median(column)));
  expect([interval.lower, interval.estimate, interval.upper]).toEqual([value, value, value]);
  expect(/estimate is the \w+ bound/.test(interval.warnings.join())).toBe(value !== 7.25);
  expect(interval.privacyShare).toEqual({ lower: 0, upper: 0 });
});

test("privacy's share is withheld when a heap or a bound sets the width", () => {
  const shareOf = (x, probability) => {
    const statistic = quantiles({ ...column, probabilities: [probability] });
    return confidenceIntervals(releaseOf({ x }, statistic))[0].privacyShare;
  };
  expect(
    shareOf(
      ranks.map((i) => (i > 500 ? 700 : i)),
      0.5,
    ),
  ).toBeNull();
  expect(shareOf(ranks, 0.999)).toBeNull();
});

test('any data gives ordered estimates, and nested intervals within the bounds', () => {
  const bounds = fc.constantFrom([-3, 5], [-1e303, 1e303], [0, 2e-140], [1e8, 1e8 + 1], [-9, -8]);
  const parts = fc.array(fc.double({ min: -0.1, max: 1.1, noNaN: true }), { minLength: 1 });
  const budget = fc.constantFrom(MU_1, NO_NOISE, { mu: 0.001, delta: 1e-6 });
  const check = ([low, high], given, privacy, seed) => {
    const x = ranks.map((i) => low + given[i % given.length] * (high - low));
    const probabilities = [0.001, 0.5, 0.51];
    const statistic = quantiles({ column: 'x', bounds: [low, high], probabilities });
    const release = releaseOf({ x }, statistic, privacy, insecureSeededRandom(seed));
    const [inner, outer] = [0.5, 0.99].map((level) => confidenceIntervals(release, { level }));
    const lists = inner.map(({ lower, estimate, upper }, j) => [
      low,
      outer[j].lower,
      lower,
      estimate,
      upper,
      outer[j].upper,
      high,
    ]);
    for (const list of [...lists, inner.map(({ estimate }) => estimate)]) {
      expect(list.every(Number.isFinite)).toBe(true);
      expect(list).toEqual(list.toSorted((a, b) => a - b));
    }
    expect(confidenceDistribution(release).density.some(Number.isNaN)).toBe(false);
  };
  fc.assert(fc.property(bounds, parts, budget, fc.nat(), check), { numRuns: 40 });
});

test('an interval that runs to a bound says so', () => {
  const release = releaseOf({ x: ranks }, quantiles({ ...column, probabilities: [0.999] }));
  const warnings = (side) => confidenceIntervals(release, { side })[0].warnings.join();
  expect(warnings('two-sided')).toContain('runs to the upper bound, 2000');
  expect(warnings('lower')).not.toContain('bound');
});

test("a reader's rounding moves both ends outward", () => {
  const x = Array(N).fill(500);
  const of = (options) =>
    ends(confidenceIntervals(releaseOf(createTable({ x }, options), median(column)))[0]);
  expect(of({ roundedTo: { x: 10 } })).toEqual([495, 505]);
  const [lower, upper] = of({ roundedTo: { x: 10 }, relativeRounding: { x: 0.001 } });
  expect(lower).toBeCloseTo(499.5, 2);
  expect(upper).toBeCloseTo(500.5, 2);
  expect(upper * (1 - 0.001)).toBeGreaterThanOrEqual(500 - 1e-9);
});

describe('comparisons of groups', () => {
  const SIZE = 20_000;
  const people = Array.from({ length: SIZE }, (_, i) => (i + 1) * (N / SIZE));
  const g = people.map((_, i) => 'ab'[i % 2]);
  const groups = { column: 'x', bounds: [-2000, 2000], by: 'g', groups: ['a', 'b'] };
  const compared = (compare, value, options) => {
    const x = people.map((own, i) => value(own, i % 2));
    return confidenceIntervals(releaseOf({ x, g }, median({ ...groups, compare })), options);
  };
  // scipy: 1 − 2·sf(r), where brentq finds sf(r) + exp(−r²/2)/4 + sf(r)² = 0.05.
  const OWN_LEVEL = { level: 0.96064 };

  test('a difference on smooth data is that of Zou and Donner (2008), at a wider radius', () => {
    const value = (x, isB) => x + 300 * isB;
    const [a, b] = compared('difference', value, OWN_LEVEL);
    const [, , gap] = compared('difference', value);
    expect(gap.estimate).toBe(b.estimate - a.estimate);
    const down = Math.hypot(b.estimate - b.lower, a.upper - a.estimate);
    const up = Math.hypot(b.upper - b.estimate, a.estimate - a.lower);
    // The groups' outward rounding adds up here, and is in quadrature there.
    expect((gap.upper - gap.lower) / (down + up)).toBeGreaterThan(1);
    expect((gap.upper - gap.lower) / (down + up)).toBeLessThan(1.1);
    expect(gap.pValue).toBe(1e-6);
  });

  test('a ratio on smooth data is that of Donner and Zou (2012), whatever the sign', () => {
    const value = (x, isB) => x * (1 + isB);
    const [a, b] = compared('relative', value, OWN_LEVEL);
    const product = a.estimate * b.estimate;
    const end = (top, base, sign) => {
      const [t, u] = [top * (2 * b.estimate - top), base * (2 * a.estimate - base)];
      return (product + sign * Math.sqrt(product ** 2 - t * u)) / u - 1;
    };
    for (const sign of [1, -1]) {
      const [, , lift] = compared('relative', (x, isB) => sign * value(x, isB));
      expectRelative(lift.lower, end(b.lower, a.upper, -1), 0.01);
      expectRelative(lift.upper, end(b.upper, a.lower, 1), 0.01);
    }
  });

  test('a ratio to a median near 0 is not resolved', () => {
    const [, , lift] = compared('relative', (x) => x - 500);
    expect(lift).toMatchObject({ resolved: false, lower: -Infinity, upper: Infinity, pValue: 1 });
    expect(lift.warnings[0]).toContain('cannot be told from zero');
  });
});

describe('curves', () => {
  const release = releaseOf({ x: ranks }, quantiles({ ...column, probabilities: [0.25, 0.75] }));

  test('the distribution function rises, and its band holds the truth', () => {
    const [{ points }, ...others] = cumulativeCurves(release, { scope: 'sample', level: 0.9999 });
    expect(others).toEqual([]);
    const estimates = points.map(({ estimate }) => estimate);
    expect(estimates).toEqual(estimates.toSorted((a, b) => a - b));
    for (const { value, lower, estimate, upper } of points) {
      const truth = Math.min(Math.floor(value), N) / N;
      expect(lower <= truth && truth <= upper).toBe(true);
      if (Math.abs(truth - 0.25) < 0.03) expect(Math.abs(estimate - truth)).toBeLessThan(0.015);
    }
    expect(cumulativeCurves(releaseOf({ x: ranks }, mean(column)))).toEqual([]);
  });

  test("a quantile's bar holds its level of its curve", () => {
    const { lower, upper } = confidenceIntervals(release)[1];
    const { cdf } = confidenceDistribution(release, { parameter: '75%' });
    expect(cdf(upper) - cdf(lower)).toBeCloseTo(0.95, 2);
  });
});
