import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { criticalShares } from '../../src/cdf/critical-share.js';
import { cumulativeEvaluator } from '../../src/quantiles/cumulative-kernel.js';
import { CODE_RADIUS, decodeShares, prefixCode, roughGain } from '../../src/cdf/prefix-code.js';
import { justAbove, justBelow, roundest } from '../../src/cdf/round-numbers.js';
import { risingShares } from '../../src/cdf/sighting.js';

const distance = (a, b) => Math.hypot(...a.map((x, j) => x - b[j]));

describe('the code of the bins', () => {
  test.each([1, 2, 3, 12, 24, 99])('of %i points keeps to its shape, with equal noise', (size) => {
    const { vectors, factor, gain } = prefixCode(size);
    const distances = vectors.flatMap((a, i) => vectors.slice(0, i).map((b) => distance(a, b)));
    expect(Math.max(...distances)).toBeLessThanOrEqual(1);
    expect(Math.max(...vectors.map((v) => Math.hypot(...v)))).toBeLessThanOrEqual(CODE_RADIUS);
    for (const row of factor) expect(Math.hypot(...row)).toBeCloseTo(1, 12);
    expect(Math.abs(roughGain(size) / gain - 1)).toBeLessThan(0.08);
  });

  // The semidefinite programme's value, where its primal and dual met in NumPy.
  test.each([
    [16, 1.909],
    [32, 2.195],
    [64, 2.489],
  ])('of %i points is within 2%% of the best possible', (size, best) => {
    const { gain, vectors } = prefixCode(size);
    expect(gain / best).toBeGreaterThan(1);
    expect(gain / best).toBeLessThan(1.02);
    // The audit moves a person from one bound to the other, which is nearly the worst.
    expect(distance(vectors[0], vectors[size])).toBeGreaterThan(0.94);
  });

  test('decodes to the weighted share at or below each point', () => {
    const number = fc.oneof(
      fc.integer({ min: -3, max: 3 }),
      fc.double({ min: -1e303, max: 1e303, noNaN: true }),
      fc.double({ min: 1, max: 1 + 1e-14, noNaN: true }),
    );
    const row = fc.tuple(number, fc.double({ min: 0.01, max: 1, noNaN: true }));
    const check = (given, people) => {
      const points = given.toSorted((a, b) => a - b);
      const [values, weights] = [0, 1].map((j) => Float64Array.from(people, (person) => person[j]));
      const sums = new Float64Array(points.length);
      const sample = { rows: Uint32Array.from(people.keys()), weights, length: people.length };
      cumulativeEvaluator([values], points).add(sample, sums);
      const upTo = (x) => people.reduce((sum, [value, w]) => sum + (value <= x ? w : 0), 0);
      const mean = sums.map((sum) => sum / upTo(Infinity));
      decodeShares(prefixCode(points.length), mean).forEach((share, j) =>
        expect(share).toBeCloseTo(upTo(points[j]) / upTo(Infinity), 10),
      );
    };
    const points = fc.array(number, { minLength: 1, maxLength: 40, size: 'max' });
    fc.assert(fc.property(points, fc.array(row, { minLength: 1, maxLength: 30 }), check));
  });
});

describe('critical shares', () => {
  // scipy: brentq on the sum of binom.pmf(k, n, p) * norm.cdf((c - k/n)/sd).
  test.each([
    [1000, 0.5, 0.01, 0.05, 0.4692272211, 0.5307727789],
    [100, 0.01, 0.002, 0.05, -0.0021914465, 0.0299073998],
    [50, 0.9, 0.1, 1e-6, 0.37427064, 1.4083561542],
  ])('of %i people at %f', (people, probability, noiseSd, tail, below, above) => {
    const found = criticalShares({ people, probability, noiseSd, tail });
    expect(found[0]).toBeCloseTo(below, 7);
    expect(found[1]).toBeCloseTo(above, 7);
  });

  test('of a million people are safe, by less than two of them', () => {
    const law = { people: 1e6, probability: 0.3, noiseSd: 1e-5, tail: 0.025 };
    const [below, above] = criticalShares(law);
    for (const spare of [0.2991018073 - below, above - 0.3008985714]) {
      expect(spare).toBeGreaterThan(0);
      expect(spare).toBeLessThan(2e-6);
    }
  });
});

test('round numbers are the doubles that their decimals are read as', () => {
  expect(roundest(522.31, 522.329, 522.325)).toBe(522.32);
  expect(roundest(0.29, 0.31, 0.295)).toBe(0.3);
  expect(roundest(-7, 2, 1)).toBe(0);
  expect(roundest(6.9e40, 7.05e40, 7.01e40)).toBe(7e40);
  expect([justBelow(1), justAbove(1)]).toEqual([1 - 2 ** -53, 1 + 2 ** -52]);
  expect([justBelow(0), justAbove(-Number.MIN_VALUE)]).toEqual([-Number.MIN_VALUE, 0]);
});

test('shares are made to rise', () => {
  // R: pmin(pmax(isoreg(y)$yf, 0), 1)
  expect(risingShares([-0.25, 0.5, 0.25, 0.75, 0.5, 0.25, 1.5])).toEqual([
    0, 0.375, 0.375, 0.5, 0.5, 0.5, 1,
  ]);
});
