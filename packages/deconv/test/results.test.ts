import {
  groupMeans,
  insecureSeededRandom,
  mean,
  meanDifference,
  privateBootstrap,
  proportion,
} from '@dpboot/mechanisms';
import { describe, expect, test } from 'vitest';
import { expectRateAtLeast, expectRelative, refusal } from '../../../test/support/assertions.js';
import { exampleColumns } from '../../../test/support/samples.js';
import { confidenceDistribution, confidenceIntervals } from '../src/index.js';

const METHODS = ['calibrated', 'deconvolution', 'asymptotic'];
const SIDES = ['two-sided', 'lower', 'upper'];
const example = exampleColumns();
const wage = { column: 'wage', bounds: [0, 2500] };
const releaseOf = (data, statistic, options = {}) =>
  privateBootstrap(data, statistic, {
    privacy: { epsilon: 1, delta: 1e-6 },
    random: insecureSeededRandom(1),
    ...options,
  });
const first = (release, options) => confidenceIntervals(release, options)[0];
const level = releaseOf(example, mean(wage), { centre: 'separate' });
const gap = releaseOf(
  example,
  meanDifference({ ...wage, by: 'region', groups: ['west', 'midwest'] }),
);
const small = { wage: example.wage.slice(0, 1000) };

test('the standard error is that of sampling and noise together', () => {
  // var(pmin(wage, 2500)) in R.
  const sampling = Math.sqrt(161257.716 / 28155);
  const { centreNoiseSd } = level.parameters[0].values;
  expectRelative(first(level).standardError, Math.hypot(sampling, centreNoiseSd), 0.05);
  expectRelative(first(level, { scope: 'sample' }).standardError, centreNoiseSd, 1e-9);
});

describe('p-values', () => {
  test('an effect has one, and a mean only when asked', () => {
    expect(first(gap)).toMatchObject({ nullValue: 0, pValue: expect.any(Number) });
    expect(first(level)).not.toHaveProperty('pValue');
    expect(first(level, { nullValue: 0 }).pValue).toBe(1e-6);
    expect(first(level, { nullValue: 0, side: 'upper' }).pValue).toBe(1);
  });

  test('are those of a z-test when only noise counts', () => {
    const { estimate, centreNoiseSd } = level.parameters[0].values;
    const p = (side) =>
      first(level, { scope: 'sample', side, nullValue: estimate - 1.3 * centreNoiseSd }).pValue;
    // scipy.stats.norm.sf(1.3)
    const tail = 0.0968004846;
    [2 * tail, tail, 1 - tail].forEach((wanted, i) => expectRelative(p(SIDES[i]), wanted, 1e-6));
  });

  describe.each(METHODS)('%s', (method) => {
    test.each(SIDES)('at an end of a %s interval it is 1 − level', (side) => {
      for (const family of [{}, { simultaneous: true, familySize: 4 }]) {
        const options = { method, side, ...family };
        const { lower, upper } = first(gap, { ...options, level: 0.9 });
        const [end, outward] = side === 'upper' ? [upper, 1e-9] : [lower, -1e-9];
        const pAt = (nullValue, level) => first(gap, { ...options, level, nullValue }).pValue;
        expect(pAt(end, 0.9)).toBeGreaterThanOrEqual(0.1);
        expect(pAt(end + outward, 0.9)).toBeLessThan(1 - 0.9);
        // Read at another level, it cannot lean on this interval.
        expectRelative(pAt(end, 0.8), 0.1, 0.01);
      }
    });
  });

  test('a parameter that is not resolved has 1', () => {
    const typo = releaseOf(
      example,
      meanDifference({ ...wage, by: 'region', groups: ['west', 'x'] }),
    );
    expect(first(typo)).toMatchObject({ pValue: 1, standardError: null, privacyShare: null });
    expect(confidenceDistribution(typo)).toBeNull();
  });
});

test('a family across releases shares the chance of a miss', () => {
  const joint = first(level, { level: 0.9, simultaneous: true, familySize: 10 });
  expectRelative(joint.lower, first(level, { level: 0.99 }).lower, 1e-9);
  const two = releaseOf(example, groupMeans({ ...wage, by: 'region', groups: ['west', 'south'] }));
  expect(() => first(two, { simultaneous: true, familySize: 1 })).toThrow(
    refusal('INVALID_ARGUMENT', /at least this release's 2 parameters/),
  );
});

describe('on one sample, released again and again', () => {
  const RUNS = 300;
  const values = small.wage.map((x) => Math.min(x, 2500));
  const truth = values.reduce((sum, x) => sum + x) / 1000;
  const sd = Math.sqrt(values.reduce((sum, x) => sum + (x - truth) ** 2, 0) / 1000);
  const repeat = (options) => {
    const random = insecureSeededRandom(2);
    return Array.from({ length: RUNS }, () => releaseOf(small, mean(wage), { random, ...options }));
  };

  test.each(['separate', 'replicates'])("the sample's own mean is covered, centre %s", (centre) => {
    const releases = repeat({ centre, replicates: 50 });
    const intervals = releases.map((made) => first(made, { scope: 'sample', level: 0.9 }));
    const covered = intervals.filter(({ lower, upper }) => lower <= truth && truth <= upper);
    expectRateAtLeast(covered.length, RUNS, 0.9);
    expect(covered.length).toBeLessThan(0.97 * RUNS);
    expect(intervals[0].privacyShare).toEqual({ lower: 1, upper: 1 });
  });

  test("the range for privacy's share holds the true share, or is withheld", () => {
    const held = repeat({}).filter((made) => {
      const { lower, upper, privacyShare } = first(made);
      const share = Math.max(0, 1 - (2 * 1.959964 * sd) / Math.sqrt(1000) / (upper - lower));
      return !privacyShare || (privacyShare.lower <= share && share <= privacyShare.upper);
    });
    expectRateAtLeast(held.length, RUNS, 0.9);
    const { lower, upper } = first(level).privacyShare;
    expect(upper - lower).toBeLessThan(0.15);
  });
});

describe('the plotted curve', () => {
  const noisy = releaseOf(small, mean(wage));

  test.each(METHODS)('a %s bar holds its level of it', (method) => {
    for (const options of [{ level: 0.95 }, { level: 0.8, side: 'lower' }, { scope: 'sample' }]) {
      const { lower, upper, level } = first(noisy, { method, ...options });
      const { cdf, grid, density } = confidenceDistribution(noisy, { method, ...options });
      expect(cdf(upper) - cdf(lower)).toBeCloseTo(level, 3);
      const inside = density.filter((_, j) => lower <= grid[j] && grid[j] <= upper);
      expect(inside.reduce((sum, d) => sum + d) * (grid[1] - grid[0])).toBeCloseTo(level, 2);
    }
  });

  test('stays within the range', () => {
    const rare = releaseOf({ x: Array(1000).fill(0) }, proportion({ column: 'x' }));
    const { cdf, grid } = confidenceDistribution(rare);
    expect(grid[0]).toBeGreaterThan(0);
    expect(cdf(first(rare).upper)).toBeGreaterThan(0.949);
  });
});

describe('cautions about slips', () => {
  const cautions = (data, statistic) => first(releaseOf(data, statistic)).warnings.slice(0, -1);

  test('a mean at a bound', () => {
    const decades = { age: Array.from({ length: 1000 }, (_, i) => 6.6 + (i % 30) / 10) };
    const of = (bounds) => cautions(decades, mean({ column: 'age', bounds }));
    expect(of([65, 110])).toEqual([expect.stringContaining('lower bound, 65')]);
    expect(of([0, 1])).toEqual([expect.stringContaining('upper bound, 1')]);
    expect(of([6.5, 11])).toEqual([]);
  });

  test('a value that nobody has', () => {
    const of = (value) => cautions(example, proportion({ column: 'region', value }));
    expect(of('South')).toEqual([expect.stringContaining('"South" is spelt')]);
    expect(of('south')).toEqual([]);
  });
});

test.each([
  [{ scope: 'census' }, /population/],
  [{ nullValue: NaN }, /nullValue/],
  [{ familySize: 3 }, /simultaneous/],
  [{ simultaneous: true, familySize: 0.5 }, /familySize/],
])('refuses %j', (options, message) => {
  expect(() => first(level, options)).toThrow(refusal('INVALID_ARGUMENT', message));
});
