import fc from 'fast-check';
import { expect, it } from 'vitest';
import { procedureOf } from '../../../../test/support/procedures.js';
import { correlation, count, mean, proportion, ratio, shares, variance } from '../../src/index.js';
import { evaluateWhole } from '../../src/running/evaluation.js';
import { encodeData } from '../../src/tables/encode.js';

const [X, Y] = ['x', 'y'].map((column) => ({ column, bounds: [0, 1] }));
const MAKERS = {
  mean: (common) => mean({ ...X, ...common }),
  proportion: (common) => proportion({ column: 'x', value: 1, ...common }),
  count,
  shares: (common) => shares({ column: 'x', breaks: [0, 0.4, 0.9], ...common }),
  ratio: (common) => ratio({ numerator: X, denominator: Y, ...common }),
  variance: (common) => variance({ ...X, ...common }),
  correlation: (common) => correlation({ x: X, y: Y, ...common }),
};
const weight = { column: 'w', max: 4 };

function vectorOf(statistic, rows) {
  const data = encodeData(rows, statistic.columns, statistic.method.units, 'refuse');
  return evaluateWhole(procedureOf(statistic).kernel, data);
}

it.each(Object.keys(MAKERS))('%s comes near its sensitivity with weights and groups', (name) => {
  const steps = [0, 0.25, 0.5, 1];
  const rows = steps.flatMap((x) =>
    steps.flatMap((y) => [0, 1, 4].flatMap((w) => ['a', 'b'].map((g) => ({ x, y, w, g })))),
  );
  for (const common of [{ weight }, { weight, by: 'g', groups: ['a', 'b'] }]) {
    const statistic = MAKERS[name](common);
    const vectors = rows.map((row) => vectorOf(statistic, [row, row]));
    const farthest = Math.max(
      ...vectors.flatMap((a) => vectors.map((b) => Math.hypot(...a.map((v, j) => v - b[j])))),
    );
    expect(farthest).toBeLessThanOrEqual(statistic.method.sensitivity(1));
    expect(farthest).toBeGreaterThan(0.999 * statistic.method.sensitivity(1));
  }
});

it('gives the values of those who do not count no influence, even on round-off', () => {
  const statistic = MAKERS.correlation({ where: 'keep == 1' });
  const row = fc.record({ x: fc.double(), y: fc.double() });
  const kept = [0.1, 0.7, 0.3].map((x) => ({ x, y: 1 - x * x, keep: 1 }));
  const expected = vectorOf(statistic, [{ x: 0, y: 0, keep: 0 }, ...kept]);
  fc.assert(
    fc.property(row, (other) => {
      expect(vectorOf(statistic, [{ ...other, keep: 0 }, ...kept])).toEqual(expected);
    }),
  );
});
