import { insecureSeededRandom } from '@dpboot/mechanisms';
import { steer } from '@dpboot/mechanisms/internal';
import { linearRegression, logisticRegression, quantileRegression } from '@dpboot/regression';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { procedureOf } from '../../../test/support/procedures.js';
import { expectRelative } from '../../../test/support/assertions.js';
import { distance, logistic, ONE, quantile, SEVERAL, vectorOf } from './models.js';

const BOUNDS = [-3, 7];
const number = fc.oneof(
  fc.constantFrom(...BOUNDS, 2, Infinity, -Infinity),
  fc.constantFrom(...BOUNDS),
  fc.integer({ min: -40, max: 80 }).map((tenths) => tenths / 10),
);
const levelsOf = (count) => ({ levels: [...Array(count).keys()] });

/** Features, rows that two data sets share, and the row in which they differ. */
const neighbours = fc.array(fc.constantFrom(0, 0, 2, 3, 5), { maxLength: 5 }).chain((kinds) => {
  const entries = (make) => Object.fromEntries(kinds.map((count, j) => [`x${j}`, make(count)]));
  const cells = entries((count) => (count ? fc.nat(count - 1) : number));
  const row = fc.record({ ...cells, y: number, flag: fc.boolean() });
  return fc.record({
    features: fc.constant(entries((count) => (count ? levelsOf(count) : BOUNDS))),
    shared: fc.array(row, { minLength: 1, maxLength: 6 }),
    copies: fc.constantFrom(1, 1, 1000, 1e10),
    rows: fc.tuple(row, row),
  });
});

/** The distance between the neighbours' vectors, and their size. */
function gap(statistic, kernel, { shared, copies, rows }) {
  const counts = [...shared.map(() => copies), 1];
  const [first, second] = rows.map((last) => {
    const columns = Object.keys(last).map((key) => [key, [...shared, last].map((row) => row[key])]);
    return vectorOf(statistic, kernel, Object.fromEntries(columns), counts);
  });
  return [distance(first, second), shared.length * copies + 1];
}

function shareUsed(statistic, data) {
  const [moved, n] = gap(statistic, procedureOf(statistic).kernel, data);
  return moved / statistic.method.sensitivity(n);
}

const penalties = fc.constantFrom(1e-6, 1e-3, 0.1, 1, 100);
const taus = fc.constantFrom(0.5, 0.01, 0.25, 0.99);
const ofY = { outcome: 'y', bounds: BOUNDS };

describe('between neighbours, the stated sensitivity bounds', () => {
  it.each([
    ['least squares', (features) => linearRegression({ ...ofY, features })],
    [
      'the penalised logistic fit',
      (features, penalty) => logisticRegression({ outcome: 'flag', features, penalty }),
    ],
    [
      'the quantile fit',
      (features, penalty, tau) => quantileRegression({ ...ofY, features, penalty, tau }),
    ],
  ])('%s', (_, make) => {
    const property = fc.property(neighbours, penalties, taus, (data, penalty, tau) => {
      expect(shareUsed(make(data.features, penalty, tau), data)).toBeLessThanOrEqual(1);
    });
    fc.assert(property, { numRuns: 1000 });
  });

  it('every pilot and the score of the ordinary logistic fit, wherever noise steers them', () => {
    const property = fc.property(neighbours, fc.nat(), (data, seed) => {
      const statistic = logisticRegression({ outcome: 'flag', features: data.features });
      const { method } = statistic;
      const random = insecureSeededRandom(seed);
      const n = data.shared.length * data.copies + 1;
      const pilots = method.pilots(n, 1);
      const left = pilots.map(({ times }) => times);

      const { kernel } = steer(method.start({ n, mu: 1 }), ({ index, kernel: pilot }) => {
        expect(left[index]--).toBeGreaterThan(0);
        expect(pilot.dimension).toBe(pilots[index].dimension);
        expect(gap(statistic, pilot, data)[0]).toBeLessThanOrEqual(pilots[index].sensitivity);
        const values = new Float64Array(pilot.dimension).map(() => random.normal());
        return { values, noiseSd: 10 ** -random.below(4), n };
      });
      expect(gap(statistic, kernel, data)[0]).toBeLessThanOrEqual(method.sensitivity(n));
    });
    fc.assert(property, { numRuns: 300 });
  });
});

describe('the stated sensitivity', () => {
  it('is reached by least squares', () => {
    const rows = [
      { x: 7, y: 7 },
      { x: 2, y: -3 },
    ];
    const statistic = linearRegression({ ...ofY, features: { x: BOUNDS } });
    expect(shareUsed(statistic, { shared: rows, copies: 1, rows })).toBeGreaterThan(0.95);
  });

  it('is reached by a high quantile with several categorical features', () => {
    const features = { a: levelsOf(3), b: levelsOf(3), c: levelsOf(3) };
    const statistic = quantileRegression({ ...ofY, features, penalty: 100, tau: 0.99 });
    const rows = [1, 2].map((level) => ({ a: level, b: level, c: level, y: 7 }));
    const share = shareUsed(statistic, { shared: rows, copies: 1, rows });
    expect(share).toBeGreaterThan(0.999);
    expect(share).toBeLessThanOrEqual(1);
  });

  it.each([1e-6, 1, 100])('is that of Wang, Cheng and Awan at c = %d', (c) => {
    const m = 1000;
    expectRelative(logistic(SEVERAL, c).method.sensitivity(m), 1 / (m * c), 1e-5);
    expectRelative(quantile(ONE, c).method.sensitivity(m), Math.SQRT2 / (2 * m * c), 1e-3);
    expectRelative(quantile(SEVERAL, c, 0.9).method.sensitivity(m), 2 / (2 * m * c), 1e-3);
  });
});
