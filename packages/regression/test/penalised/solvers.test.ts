import { insecureSeededRandom } from '@dpboot/mechanisms';
import { logisticRegression, quantileRegression } from '@dpboot/regression';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { procedureOf } from '../../../../test/support/procedures.js';
import { distance, vectorOf } from '../models.js';

/** Ways to make a column on [0, 1] from the one before it. */
const SHAPES = {
  uniform: (_, random) => random.uniform(),
  binary: (_, random) => random.below(2),
  tied: (_, random) => random.below(4) / 3,
  zero: () => 0,
  constant: () => 0.3,
  collinear: (before) => 0.1 + 0.7 * before,
  'nearly collinear': (before, random) => 0.1 + 0.7 * before + 1e-9 * random.uniform(),
  'nearly constant': (_, random) => 0.3 + 1e-14 * random.uniform(),
  'mostly collinear': (before, random) => (random.below(3) > 0 ? before : random.uniform()),
};
const shape = fc.constantFrom(...Object.keys(SHAPES));

const problems = fc
  .record({
    seed: fc.nat(),
    n: fc.constantFrom(2, 3, 10, 60, 400, 1500),
    shapes: fc.oneof(fc.array(shape, { maxLength: 3 }), fc.array(shape, { maxLength: 20 })),
    outcome: shape,
    largestCount: fc.constantFrom(1, 4, 1e6),
    penalty: fc.constantFrom(1e-6, 1e-4, 0.01, 1, 100, 1e6),
    tau: fc.constantFrom(0.5, 0.25, 0.9, 0.001),
  })
  .map(({ seed, n, shapes, outcome, largestCount, ...rest }) => {
    const random = insecureSeededRandom(seed);
    let last = Array.from({ length: n }, (_, i) => i / n);
    const next = (name) => (last = last.map((before) => SHAPES[name](before, random)));
    const x = shapes.map(next);
    const counts = last.map(() => Math.ceil(largestCount ** random.uniform()));
    const features = Object.fromEntries(x.map((_, j) => [`x${j}`, [0, 1]]));
    const columns = Object.fromEntries(x.map((column, j) => [`x${j}`, column]));
    const rows = last.map((_, i) => [1, ...x.map((column) => column[i])]);
    return { ...rest, random, rows, counts, features, columns, y: next(outcome) };
  });

const inner = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);
const solve = (statistic, columns, counts?) =>
  Array.from(vectorOf(statistic, procedureOf(statistic).kernel, columns, counts));

describe('on separable, collinear, constant and tied data', () => {
  it('the logistic solver makes the gradient vanish', () => {
    const property = fc.property(problems, ({ rows, counts, features, columns, y, penalty }) => {
      // An outcome that is collinear with the last feature makes the labels separable.
      const labels = y.map((value) => +(value > 0.45));
      const statistic = logisticRegression({ outcome: 'y', features, penalty });
      const theta = solve(statistic, { ...columns, y: labels }, counts);

      const [scale, size] = [1 / Math.sqrt(theta.length), counts.reduce((a, b) => a + b)];
      const pulls = rows.map(
        (x, i) => counts[i] * (1 / (1 + Math.exp(-scale * inner(x, theta))) - labels[i]),
      );
      const gradient = theta.map(
        (value, j) =>
          2 * penalty * value +
          (scale * pulls.reduce((sum, p, i) => sum + p * rows[i][j], 0)) / size,
      );
      const stated = (statistic.method.sensitivity(size) - 1 / (size * penalty)) / 2;
      expect(Math.hypot(...gradient) / (2 * penalty)).toBeLessThanOrEqual(stated);
    });
    fc.assert(property, { numRuns: 200 });
  });

  it('the quantile solver finds the one minimum, whatever the order of the rows', () => {
    const property = fc.property(problems, (problem) => {
      const { rows, counts, features, y, penalty, tau, random } = problem;
      const statistic = quantileRegression({
        outcome: 'y',
        bounds: [0, 1],
        features,
        penalty,
        tau,
      });
      const columns = { ...problem.columns, y };
      const theta = solve(statistic, columns, counts);

      const size = counts.reduce((a, b) => a + b);
      const objective = (point) => {
        const residuals = rows.map((x, i) => y[i] - inner(x, point));
        const losses = residuals.map((r) => r * (tau - +(r < 0)));
        return inner(counts, losses) / size + penalty * inner(point, point);
      };
      const least = objective(theta);
      for (const length of [1e-2, 1e-4, 1e-6, 1e-8]) {
        const step = theta.map(() => length * random.normal());
        for (const sign of [-1, 1]) {
          const nearby = theta.map((value, j) => value + sign * step[j]);
          expect(objective(nearby)).toBeGreaterThan(least - 1e-12);
        }
      }

      const reversed = Object.entries(columns).map(([name, x]) => [name, x.toReversed()]);
      const again = solve(statistic, Object.fromEntries(reversed), counts.toReversed());
      expect(distance(theta, again)).toBeLessThanOrEqual(statistic.method.sensitivity(Infinity));
    });
    fc.assert(property, { numRuns: 200 });
  });
});

describe.each([
  ['logistic', logisticRegression({ outcome: 'b', features: { x: [0, 1] }, penalty: 0.01 })],
  [
    'quantile',
    quantileRegression({ outcome: 'y', bounds: [0, 1], features: { x: [0, 1] }, penalty: 0.01 }),
  ],
])('the %s solver', (name, statistic) => {
  it('depends on no row outside the sample, and on no earlier sample', () => {
    const random = insecureSeededRandom(1);
    const outcome = () => (name === 'logistic' ? random.below(2) : 2 * random.uniform() - 1);
    const columns = [outcome, () => random.uniform()].map((draw) =>
      new Float64Array(4000).map(draw),
    );
    const sampleOf = (length, step) => ({
      rows: new Uint32Array(length).map((_, i) => step * i),
      weights: new Float64Array(length).fill(1),
      length,
    });
    const [fresh, used] = [new Float64Array(2), new Float64Array(2)];
    const { kernel } = procedureOf(statistic);

    const poisoned = columns.map((column) => column.map((x, row) => (row % 2 ? NaN : x)));
    kernel.create(poisoned).fit(sampleOf(2000, 2), 2000, fresh);
    const evaluator = kernel.create(columns);
    evaluator.fit(sampleOf(4000, 1), 4000, used);
    evaluator.fit(sampleOf(2000, 2), 2000, used);
    expect(used).toEqual(fresh);
  });
});
