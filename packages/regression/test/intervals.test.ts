import { confidenceIntervals } from '@dpboot/deconv';
import {
  createTable,
  insecureSeededRandom,
  parseRelease,
  planRelease,
  privateBootstrap,
  verifyRelease,
} from '@dpboot/mechanisms';
import { quantileRegression } from '@dpboot/regression';
import { exactCoefficients } from '@dpboot/regression/internal';
import { describe, expect, it } from 'vitest';
import { expectRateAtLeast } from '../../../test/support/assertions.js';
import { drawRows } from '../../../test/support/samples.js';
import { KINDS, linear, logistic, ONE, population, quantile, SEVERAL } from './models.js';

const random = insecureSeededRandom(1);
/** The ε of 1-GDP at this δ. */
const AMPLE = 4.8866;
const releaseOf = (data, statistic, epsilon, tuning = {}) =>
  privateBootstrap(data, statistic, { privacy: { epsilon, delta: 1e-6 }, random, ...tuning });
const intervalsOf = (...args: Parameters<typeof releaseOf>) =>
  confidenceIntervals(releaseOf(...args), { level: 0.9 });
const widthOf = ({ lower, upper }) => upper - lower;

describe.each(KINDS)('%s regression', (kind, make) => {
  it.each([
    ['education', ONE, 1000, AMPLE],
    ['education', ONE, 3000, 1],
    ['several features', SEVERAL, 3000, AMPLE],
  ])('on %s covers the population value (%#)', (_, features, n, epsilon) => {
    const [statistic, runs] = [make(features), 150];
    const truth = exactCoefficients(statistic, population);
    const used = Object.fromEntries(statistic.columns.map(({ name }) => [name, population[name]]));
    const [hits, resolved] = [truth.map(() => 0), truth.map(() => 0)];
    for (let run = 0; run < runs; run++) {
      const intervals = intervalsOf(drawRows(used, n, random), statistic, epsilon, {
        replicates: 100,
      });
      intervals.forEach(({ lower, upper, resolved: isResolved }, j) => {
        resolved[j] += +isResolved;
        hits[j] += +(isResolved && lower <= truth[j] && truth[j] <= upper);
      });
    }
    // Intervals that give up are left out, so that they cannot hide a miss.
    expect(Math.min(...resolved)).toBeGreaterThan(runs / 2);
    hits.forEach((count, j) => expectRateAtLeast(count, resolved[j], 0.9));
  });

  it('gives a valid release, and similar intervals by all three methods', () => {
    const made = releaseOf(population, make(SEVERAL), AMPLE, { replicates: 500 });
    const release = parseRelease(JSON.parse(JSON.stringify(made)));
    expect(release).toEqual(made);
    expect(verifyRelease({ ...release, private: true }, make(SEVERAL)).problems).toEqual([]);
    const [calibrated, ...others] = ['calibrated', 'deconvolution', 'asymptotic'].map(
      (method) => confidenceIntervals(release, { level: 0.9, method })[1],
    );
    for (const interval of [calibrated, ...others]) {
      expect(interval.lower).toBeLessThan(calibrated.estimate);
      expect(interval.upper).toBeGreaterThan(calibrated.estimate);
      expect(Math.abs(Math.log2(widthOf(interval) / widthOf(calibrated)))).toBeLessThan(1);
      expect(/for the penalised coefficient/.test(interval.warnings)).toBe(
        kind === 'quantile' || kind === 'penalised logistic',
      );
      expect(interval.oddsRatio?.upper).toBe(
        kind.includes('logistic') ? Math.exp(interval.upper) : undefined,
      );
    }
  });

  it.each([1e-3, 1000])('releases two equal rows at ε = %d without an error', (epsilon) => {
    const data = { wage: [0, 0], high: [true, true], education: [18, 18] };
    for (const interval of intervalsOf(data, make(ONE), epsilon, { replicates: 50 })) {
      expect(interval.lower).toBeLessThan(interval.upper);
    }
  });
});

describe('at n = 100,000', () => {
  const sample = drawRows(population, 100_000, random);

  // R: √n times the sandwich standard errors of lm and glm on the example file.
  it.each([
    ['least squares', linear(ONE), [1785.66, 143.269]],
    ['the logistic fit', logistic(ONE), [14.1176, 0.996038]],
  ])('%s is within 1.15 times the width with no privacy', (_, statistic, deviations) => {
    intervalsOf(sample, statistic, AMPLE).forEach((interval, j) => {
      const plain = (2 * 1.644854 * deviations[j]) / Math.sqrt(100_000);
      expect(widthOf(interval) / plain).toBeGreaterThan(0.9);
      expect(widthOf(interval) / plain).toBeLessThan(1.15);
    });
  });

  it.each([linear, logistic])('several features are resolved at ε = 1 (%#)', (make) => {
    const intervals = intervalsOf(sample, make(SEVERAL), 1, { replicates: 100 });
    expect(intervals.every(({ resolved }) => resolved)).toBe(true);
  });
});

it.each([logistic, quantile])('beats deconvolution at n = 1,000 and c = 1 (%#)', (make) => {
  const [sample, statistic] = [drawRows(population, 1000, random), make(ONE, 1)];
  const paper = releaseOf(sample, statistic, AMPLE, { resampleSize: 'all', replicates: 100 });
  const [, deconvolved] = confidenceIntervals(paper, { level: 0.9, method: 'deconvolution' });
  expect(widthOf(intervalsOf(sample, statistic, AMPLE)[1])).toBeLessThan(widthOf(deconvolved));
});

describe('the whole range, with advice', () => {
  const sample = drawRows(population, 5000, random);
  const expectWholeRange = (data, statistic, epsilon, message) => {
    for (const interval of intervalsOf(data, statistic, epsilon, { replicates: 50 })) {
      expect(interval).toMatchObject({ resolved: false, lower: -Infinity, upper: Infinity });
      expect(interval.warnings[0]).toMatch(message);
      expect(interval.warnings[0]).toMatch(/would help/);
    }
  };

  describe.each([linear, logistic])('is given by an ordinary fit (%#)', (make) => {
    it('when the budget is too small', () => {
      expectWholeRange(sample, make(SEVERAL), 0.01, /whole range/);
    });

    it.each([
      ['collinear', { twin: [0, 18] }, /effect of "education", "twin",/],
      ['constant', { constant: [0, 2] }, /effect of "constant",/],
    ])('for a feature that is %s, which it names', (_, more, message) => {
      const data = { ...sample, twin: sample.education, constant: sample.wage.map(() => 1) };
      expectWholeRange(data, make({ ...ONE, ...more }), 100, message);
    });

    it('for an empty level alone', () => {
      const statistic = make({ ...ONE, region: { levels: [...SEVERAL.region.levels, 'sea'] } });
      const intervals = intervalsOf(sample, statistic, 100, { replicates: 50 });
      const unresolved = intervals.filter(({ resolved }) => !resolved);
      expect(unresolved).toMatchObject([{ name: 'region=sea', lower: -Infinity, upper: Infinity }]);
      expect(unresolved[0].warnings[0]).toMatch(/"region",.*would help/);
    });
  });

  it.each([1, 100])('is given for separable data at ε = %d', (epsilon) => {
    const separable = { ...sample, high: sample.education.map((years) => years > 12) };
    expectWholeRange(separable, logistic(ONE), epsilon, /rare/);
    const high = sample.education.map((years, row) => years + (row % 2) > 12);
    expectWholeRange({ ...sample, high }, logistic(ONE), epsilon, /rare/);
  });

  it.each([30, 100, 1e4, 1e7])('is given when a level of %d people has no events', (count) => {
    const statistic = logistic({ arm: { levels: ['a', 'b'] } });
    const counts = [5000, 5000, count];
    const table = createTable({ high: [0, 1, 0], arm: ['a', 'a', 'b'] }, { counts });
    const tuning = { centre: 'separate', resampleSize: 10, replicates: 50 };
    const releases = Array.from({ length: 200 }, () => releaseOf(table, statistic, 1, tuning));
    const unresolved = releases.filter(({ parameters }) => parameters[1].values === null);
    expectRateAtLeast(unresolved.length, releases.length, 0.99);
  });
});

it('centres a quantile on half-sized resamples once noise no longer hides its kinks', () => {
  const plan = (n, tuning = {}) =>
    planRelease(quantile(ONE, 1), { n, privacy: { epsilon: AMPLE, delta: 1e-6 }, ...tuning });
  expect(plan(100_000)).toMatchObject({ resampleSize: 50_000, centre: 'replicates' });
  // A plan's own choices can be given back, as the equivalent command does.
  expect(plan(100_000, { resampleSize: 50_000, centre: 'replicates' })).toEqual(plan(100_000));
  expect(plan(10_000).centre).toBe('separate');
  expect(plan(100_000, { resampleSize: 5000 }).centre).toBe('separate');
});

it('allows for the bias that half-sized resamples have at a kink, and only for them', () => {
  // Just half of the outcomes are 0, so a resample's median is 0 or else far above it.
  const y = Array.from({ length: 2000 }, (_, i) => i % 2);
  const statistic = quantileRegression({
    outcome: 'y',
    bounds: [0, 1],
    features: {},
    penalty: 0.1,
  });
  const valuesOf = (centre) =>
    privateBootstrap({ y }, statistic, {
      privacy: { epsilon: 50, delta: 1e-6 },
      resampleSize: 1000,
      replicates: 200,
      centre,
      random: insecureSeededRandom(1),
    }).parameters[0].values;
  const { bias, replicates } = valuesOf('replicates');
  const sorted = replicates.toSorted((a, b) => a - b);
  const gap = replicates.reduce((sum, x) => sum + x) / 200 - (sorted[99] + sorted[100]) / 2;
  expect(gap).toBeGreaterThan(0);
  expect(bias).toBeCloseTo(gap / 2, 12);
  expect(valuesOf('separate').bias).toBe(0);
});
