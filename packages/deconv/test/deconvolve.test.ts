import { insecureSeededRandom } from '@dpboot/mechanisms';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { refusal } from '../../../test/support/assertions.js';
import { deconvolve } from '../src/index.js';
import { penalisedFit } from '../src/deconvolution/penalised-fit.js';
import { naturalSplineBasis } from '../src/deconvolution/spline-basis.js';
import reference from './fixtures/deconvolver.json';

test.each(reference.cases)('matches deconvolveR: $name', (given) => {
  const fit = deconvolve(given.observations, { noiseSd: given.noiseSd });
  const expected = (p) => given.quantiles[given.probabilities.indexOf(p)];
  for (const p of given.probabilities) {
    const width = expected(0.95) - expected(0.05);
    expect(Math.abs(fit.quantile(p) - expected(p))).toBeLessThan(0.02 * width);
  }
});

test('the basis is that of ns in R', () => {
  // Q <- scale(splines::ns(1:1000, df = 5), scale = FALSE); t(t(Q) / sqrt(colSums(Q^2)))
  const rows = {
    1: [-0.02673352829, -0.02673352829, -0.01339504506, -0.04561319617, 0.00488705581],
    300: [0.03708627175, -0.024004185329, -0.02868656722, 0.02740413443, -0.02878117183],
    777: [-0.0266986153, 0.004132244405, 0.06063019545, -0.00782987233, 0.003339823777],
    1000: [-0.02673352829, -0.02673352829, -0.03129415842, 0.03985543565, 0.103410835317],
  };
  const basis = naturalSplineBasis(1000, 5);
  for (const [row, expected] of Object.entries(rows)) {
    expected.forEach((value, j) => expect(basis.get(row - 1, j)).toBeCloseTo(value, 9));
  }
});

test('recovers a known normal law from under its noise', () => {
  const random = insecureSeededRandom(1);
  const noisy = Array.from({ length: 20_000 }, () => 7 + 3 * random.normal() + 3 * random.normal());
  const fit = deconvolve(noisy, { noiseSd: 3 });
  // The noisy law's own 95% point is 7 + 6.98.
  expect(Math.abs(fit.quantile(0.95) - (7 + 3 * 1.6449))).toBeLessThan(0.3);
  expect(Math.abs(fit.quantile(0.05) - (7 - 3 * 1.6449))).toBeLessThan(0.3);
});

describe('on any observations', () => {
  const value = fc.oneof(
    fc.integer({ min: -3, max: 3 }),
    fc.double({ min: -1e4, max: 1e4, noNaN: true }),
  );
  const observations = fc.array(value, { minLength: 2, maxLength: 60 });
  const noiseSd = fc.constantFrom(1e-6, 0.01, 1, 50, 1e6);

  test('it converges to a distribution whose quantiles invert its CDF', () => {
    fc.assert(
      fc.property(observations, noiseSd, (values, sd) => {
        const { grid, density, cdf, quantile } = deconvolve(values, { noiseSd: sd });
        const step = (grid.at(-1) - grid[0]) / (grid.length - 1);
        expect(density.reduce((sum, d) => sum + d * step, 0)).toBeCloseTo(1, 3);
        for (const p of [0.05, 0.5, 0.95]) expect(cdf(quantile(p))).toBeCloseTo(p, 3);
      }),
    );
  });

  test('it follows a change of units', () => {
    const { observations: values } = reference.cases[2];
    const moved = deconvolve(
      values.map((x) => 1e200 * x - 3e200),
      { noiseSd: 1e200 },
    );
    const plain = deconvolve(values, { noiseSd: 1 });
    expect(moved.quantile(0.9) / 1e200 + 3).toBeCloseTo(plain.quantile(0.9), 4);
  });
});

test('a fit that cannot converge says so', () => {
  const derivatives = () => ({ gradient: new Matrix([[5]]), hessian: new Matrix([[1]]) });
  const liar = () => ({ value: 0, masses: new Float64Array(1), derivatives });
  expect(() => penalisedFit(liar, 1)).toThrow(refusal('NO_CONVERGENCE', /converge/));
});

test.each([
  [[1], 1, /at least two/],
  [[1, NaN], 1, /finite/],
  [[1, 2], 0, /noiseSd/],
  [[1, 2], NaN, /noiseSd/],
])('refuses %j with noise %d', (observations, noiseSd, message) => {
  expect(() => deconvolve(observations, { noiseSd })).toThrow(refusal('INVALID_ARGUMENT', message));
});
