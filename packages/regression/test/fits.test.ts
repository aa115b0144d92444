import { createTable, insecureSeededRandom, privateBootstrap } from '@dpboot/mechanisms';
import { exactCoefficients } from '@dpboot/regression/internal';
import { describe, expect, it } from 'vitest';
import { expectRelative } from '../../../test/support/assertions.js';
import { KINDS, linear, logistic, ONE, population, quantile, SEVERAL } from './models.js';

const fit = (statistic) => exactCoefficients(statistic, population);

function expectNear(actual, expected, tolerance) {
  expect(actual).toHaveLength(expected.length);
  expected.forEach((value, j) => expect(Math.abs(actual[j] - value)).toBeLessThan(tolerance));
}

describe('penalised fits match R, with u = education/18', () => {
  it.each([
    [1, [-0.07187813, -0.04456231]],
    [0.01, [-1.10464893, -0.04137442]],
    [0.0001, [-5.70637755, 5.84206383]],
  ])('logistic on (1, u)/√2 at c = %d', (penalty, expected) => {
    const [intercept, slope] = fit(logistic(ONE, penalty));
    expectNear([intercept * Math.SQRT2, slope * 18 * Math.SQRT2], expected, 1e-7);
  });

  // From a nested line search, good to about 1e-5.
  it.each([
    [0.5, 1, [0.093699, 0.074209]],
    [0.5, 0.01, [0.038442, 0.243075]],
    [0.5, 0.0001, [0.009504, 0.284892]],
    [0.9, 1, [0.156201, 0.121823]],
    [0.9, 0.01, [0.157206, 0.348237]],
    [0.9, 0.0001, [0.075972, 0.470088]],
  ])('quantile %d of wage/2500 on (1, u) at c = %d', (tau, penalty, expected) => {
    const [intercept, slope] = fit(quantile(ONE, penalty, tau));
    expectNear([intercept / 2500, (slope * 18) / 2500], expected, 1e-5);
  });
});

// R: lm(pmin(wage, 2500) ~ …) and glm(wage >= 750 ~ …, binomial), northeast as the baseline.
describe.each([
  ['lm on education', linear(ONE), [-16.760374428, 47.150950169]],
  ['glm on education', logistic(ONE), [-4.67075513669, 0.27475738083]],
  [
    'lm on several features',
    linear(SEVERAL),
    [-339.987662836, 60.090291168, 10.362547074, -41.137498647, -66.738597946, -16.953687253],
  ],
  [
    'glm on several features',
    logistic(SEVERAL),
    [-6.56688585842, 0.34938892597, 0.05395180739, -0.12390786037, -0.35550414138, -0.02517524011],
  ],
])('%s', (_, statistic, expected) => {
  it('is what the statistic gives without noise', () => {
    fit(statistic).forEach((value, j) => expectRelative(value, expected[j], 1e-8));
  });

  it('is approached as ε grows', () => {
    const errors = [1, 30, 3000].map((epsilon) => {
      const { parameters } = privateBootstrap(population, statistic, {
        privacy: { epsilon, delta: 1e-6 },
        centre: 'separate',
        resampleSize: 100,
        replicates: 50,
        random: insecureSeededRandom(1),
      });
      const gaps = parameters.map(({ values }, j) => values.estimate - expected[j]);
      return Math.hypot(...gaps) / Math.hypot(...expected);
    });
    expect(errors[2]).toBeLessThan(errors[0] / 10);
    expect(errors[1]).toBeLessThan(0.03);
    expect(errors[2]).toBeLessThan(0.003);
  });
});

describe('with no features', () => {
  it('gives the mean, the log-odds and the median', () => {
    const share = population.high.filter(Boolean).length / population.high.length;
    expectNear(fit(linear({})), [599.402314], 1e-6);
    expectNear(fit(logistic({})), [Math.log(share / (1 - share))], 1e-10);
    expectNear(fit(quantile({}, 1e-6)), [population.wage.toSorted((a, b) => a - b)[14_077]], 1e-9);
  });
});

describe('the ordinary logistic fit', () => {
  it('reaches an outcome of one in 100,000', () => {
    const [logOdds] = exactCoefficients(logistic({}), { high: [0, 1] }, [1e9, 1e4]);
    expectNear([logOdds], [Math.log(1e-5)], 1e-6);
  });

  it('reaches a steep slope inside wide bounds', () => {
    // Two values of the feature, so the fit passes through both groups' log-odds.
    const columns = { high: [0, 1, 0, 1], x: [10, 10, 11, 11] };
    const [, slope] = exactCoefficients(logistic({ x: [0, 1000] }), columns, [99, 1, 1, 99]);
    expectNear([slope], [2 * Math.log(99)], 1e-6);
  });

  it('does not exist on separable data', () => {
    const columns = { high: [0, 0, 1, 1], education: [3, 6, 12, 15] };
    expect(exactCoefficients(logistic(ONE), columns)).toEqual([NaN, NaN]);
  });
});

describe.each(KINDS)('%s regression', (_, make) => {
  const head = (length) =>
    Object.fromEntries(Object.entries(population).map(([key, x]) => [key, x.slice(0, length)]));

  it('treats a count as that many rows', () => {
    const [statistic, columns] = [make({ ...ONE, experience: [-4, 63] }), head(900)];
    const counts = columns.wage.map((_, row) => row % 4);
    const expanded = Object.entries(columns).map(([name, column]) => [
      name,
      column.flatMap((cell, row) => Array(counts[row]).fill(cell)),
    ]);
    const expected = exactCoefficients(statistic, Object.fromEntries(expanded));
    expectNear(exactCoefficients(statistic, columns, counts), expected, 1e-7);
  });

  it('gives a two-level feature the coefficient of its indicator', () => {
    const columns = { ...population, south: population.region.map((name) => +(name === 'south')) };
    const [coded, plain] = [{ levels: [0, 1] }, [0, 1]].map((south) =>
      exactCoefficients(make({ south, ...ONE }), columns),
    );
    expectNear(coded, plain, 1e-7);
  });

  it('allows for a public grid with a bound that holds', () => {
    const [statistic, columns] = [make({ experience: [-4, 63] }), head(5000)];
    const moved = {
      ...columns,
      wage: columns.wage.map((x) => x + 2.5),
      experience: columns.experience.map((x) => x - 0.05),
    };
    const table = createTable(moved, { roundedTo: { wage: 5, experience: 0.1 } });
    const { parameters } = privateBootstrap(table, statistic, {
      privacy: { epsilon: 5, delta: 1e-6 },
      replicates: 50,
      random: insecureSeededRandom(1),
    });
    const [before, after] = [columns, moved].map((data) => exactCoefficients(statistic, data));
    parameters.forEach(({ values }, j) => {
      expect(values.bias).toBeGreaterThan(Math.abs(after[j] - before[j]));
    });
  });
});
