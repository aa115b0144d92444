import * as mechanisms from '@dpboot/mechanisms';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { procedureOf } from '../../../../test/support/procedures.js';
import { encodeData } from '../../src/tables/encode.js';
import { evaluateWhole } from '../../src/running/evaluation.js';

const { correlation, createTable, groupMeans, mean, meanDifference } = mechanisms;
const { proportion, ratio, variance } = mechanisms;

function vectorOf({ columns, method }, data) {
  const encoded = encodeData(data, columns, method.units, {
    fill: { x: 0, y: 0, flag: 0, g: 'a' },
  });
  return evaluateWhole(procedureOf({ method }).kernel, encoded);
}

function distance(statistic, first, second) {
  const [a, b] = [vectorOf(statistic, first), vectorOf(statistic, second)];
  return Math.hypot(...a.map((value, j) => value - b[j]));
}

const grouped = (x, groups) => ({ ...x, by: 'g', groups });
const makers = {
  mean: (x) => mean(x),
  proportion: () => proportion({ column: 'flag' }),
  'proportion of a level': () => proportion({ column: 'g', value: 'b' }),
  groupMeans: (x) => groupMeans(grouped(x, ['a', 'b', 'c'])),
  meanDifference: (x) => meanDifference(grouped(x, ['b', 'a'])),
  ratio: (x, y) => ratio({ numerator: x, denominator: y }),
  variance: (x) => variance(x),
  correlation: (x, y) => correlation({ x, y }),
};

const anyBounds = fc.oneof(
  fc.constantFrom([0, 1], [-7, -2], [-1, 1000], [1e6, 1e6 + 0.1], [-3e100, 1e100]),
  fc
    .tuple(
      fc.double({ min: -1e3, max: 1e3, noNaN: true }),
      fc.double({ min: 1e-3, max: 1e3, noNaN: true }),
    )
    .map(([low, width]) => [low, low + width]),
);
const valueIn = ([low, high]) =>
  fc.oneof(
    fc.constantFrom(low, high, Infinity, -Infinity, NaN),
    fc.integer({ min: -10, max: 110 }).map((percent) => low + ((high - low) * percent) / 100),
    fc.double(),
  );
const neighbours = fc.tuple(anyBounds, anyBounds).chain(([x, y]) => {
  const g = fc.constantFrom('a', 'b', 'c', 'unlisted', null);
  const row = fc.record({ x: valueIn(x), y: valueIn(y), flag: fc.boolean(), g });
  return fc.tuple(fc.constant({ x, y }), fc.array(row, { minLength: 1, maxLength: 6 }), row, row);
});

describe.each(Object.entries(makers))('%s', (_, make) => {
  const statisticFor = ({ x, y }) => make({ column: 'x', bounds: x }, { column: 'y', bounds: y });

  it('moves by no more than its stated sensitivity between neighbours', () => {
    fc.assert(
      fc.property(neighbours, ([bounds, shared, first, second]) => {
        const statistic = statisticFor(bounds);
        expect(distance(statistic, [...shared, first], [...shared, second])).toBeLessThanOrEqual(
          statistic.method.sensitivity(shared.length + 1),
        );
      }),
      { numRuns: 400 },
    );
  });

  it('comes within 6% of that sensitivity on a grid with the corners, and never passes it', () => {
    const statistic = statisticFor({ x: [-7, -2], y: [-1, 1000] });
    const steps = [0, 0.2, 0.35, 0.5, 0.65, 0.8, 1];
    const vectors = steps.flatMap((s) =>
      steps.flatMap((t) =>
        ['a', 'b', 'z'].map((g) => {
          const row = { x: -7 + 5 * s, y: -1 + 1001 * t, flag: s > 0.5, g };
          return vectorOf(statistic, [row, row]);
        }),
      ),
    );
    const distances = vectors.flatMap((a) =>
      vectors.map((b) => Math.hypot(...a.map((v, j) => v - b[j]))),
    );
    const share = Math.max(...distances) / statistic.method.sensitivity(1);
    expect(share).toBeLessThanOrEqual(1);
    expect(share).toBeGreaterThan(0.94);
  });
});

it('keeps round-off within the sensitivity when one of a trillion people changes', () => {
  const random = mechanisms.insecureSeededRandom(1);
  const statistic = mean({ column: 'x', bounds: [-1, 2] });
  const x = Array.from({ length: 100_000 }, () => 1.9 + 0.1 * random.uniform());
  const counts = [1, ...x.map(() => 1e7)];
  const [low, high] = [-1, 2].map((first) => createTable({ x: [first, ...x] }, { counts }));
  const moved = distance(statistic, low, high);
  expect(moved).toBeLessThanOrEqual(statistic.method.sensitivity(1e12 + 1));
  expect(moved).toBeGreaterThan(0.99 * 2e-12);
});
