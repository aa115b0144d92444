import {
  approximateTradeoff,
  bootstrapTradeoff,
  gaussianTradeoff,
  laplaceTradeoff,
  renyiDivergence,
  tradeoffFromDistributions,
} from '@dpboot/fdp';
import { normalCdf } from '@dpboot/numeric';
import { describe, expect, it } from 'vitest';
import { expectRelative, refusal } from '../../../../test/support/assertions.js';
import { ALPHAS, binomial, maximum, sum } from '../curves.js';
import { BOOTSTRAP_CURVES } from '../reference-values.js';

it.each(BOOTSTRAP_CURVES)('matches the reference at n = $n, μ = $mu', ({ n, mu, points }) => {
  const f = bootstrapTradeoff(gaussianTradeoff(mu), { n });
  for (const [alpha, beta] of points) expect(Math.abs(f.at(alpha) - beta)).toBeLessThan(1e-6);
});

/** The power for groups of i of (0.4, 0.001)-DP, by repeated application. */
function approximatePower(i, alpha) {
  const e = Math.exp(0.4);
  for (let k = 0; k < i; k++) alpha = Math.min(1, 0.001 + e * alpha, 1 - (0.999 - alpha) / e);
  return alpha;
}

// Each base gives, with no code of the library, the α and power at which the curve for groups of i
// has slope −e^t.
const BASES = {
  Gaussian: {
    base: gaussianTradeoff(0.7),
    tangent: (i, t) => [-1, 1].map((sign) => normalCdf((sign * 0.7 * i) / 2 - t / (0.7 * i))),
  },
  Laplace: {
    base: laplaceTradeoff(0.4),
    tangent: (i, t) =>
      t < 0.4 * i
        ? [Math.exp(-(t + 0.4 * i) / 2) / 2, 1 - Math.exp((t - 0.4 * i) / 2) / 2]
        : [0, 0],
  },
  '(ε, δ)': {
    base: approximateTradeoff(0.4, 0.001),
    tangent(i, t) {
      let [low, high] = [0, 1];
      while (high - low > 1e-13) {
        const [a, b] = [(2 * low + high) / 3, (low + 2 * high) / 3];
        if (approximatePower(i, b) - approximatePower(i, a) > Math.exp(t) * (b - a)) low = a;
        else high = b;
      }
      return [low, approximatePower(i, low)];
    },
  },
};

describe.each(Object.entries(BASES))('with a %s base', (_, { base, tangent }) => {
  it.each([
    [2, 2],
    [50, 50],
    [1000, 30],
    [10, 60],
  ])('the mixture route and the dual route agree at n = %d, m = %d', (n, m) => {
    const f = bootstrapTradeoff(base, { n, m });
    const [absent, ...masses] = binomial(n, m);
    const rate = 1 - absent;
    for (const t of [0.01, 0.3, 1, 2.5]) {
      const points = masses.map((_, i) => tangent(i + 1, t));
      const [alpha, power] = [0, 1].map((k) => sum(points.map((x, i) => masses[i] * x[k])) / rate);
      // Wang, Cheng and Awan: average the points of equal slope, then subsample.
      const beta = rate * (1 - power) + absent * (1 - alpha);
      expect(f.at(alpha)).toBeCloseTo(beta, 10);
      // Balle, Barthe and Gaboardi, Theorem 10: sum the groups' δ, at an amplified ε.
      const delta = sum(points.map(([a, b], i) => masses[i] * (b - Math.exp(t) * a)));
      const epsilon = Math.log1p(rate * Math.expm1(t));
      expect(f.delta(epsilon)).toBeCloseTo(delta, 10);
      expect(maximum((a) => 1 - f.at(a) - Math.exp(epsilon) * a, 0, 1)).toBeCloseTo(delta, 9);
    }
  });
});

/** Σ weight·N(mean, 1), in cells of 1/500 from −20 to 20. */
function normalMixture(weights, means) {
  const cell = (low, high) =>
    low > 0 ? normalCdf(-low) - normalCdf(-high) : normalCdf(high) - normalCdf(low);
  return Array.from({ length: 20_000 }, (_, j) =>
    sum(weights.map((w, i) => w * cell(j / 500 - 20 - means[i], (j + 1) / 500 - 20 - means[i]))),
  );
}

describe('the paper’s appendix', () => {
  it.each([0, 0.2, 0.4, 0.6, 0.8, 1])(
    'the curve of the pair with a = %d is above the bound',
    (a) => {
      const weights = binomial(1000, 1000).slice(0, 15);
      const output = (row) =>
        normalMixture(
          weights,
          weights.map((_, i) => i * row),
        );
      const exact = tradeoffFromDistributions(output(a), output(a - 1));
      const bound = bootstrapTradeoff(gaussianTradeoff(1), { n: 1000 });
      for (const alpha of ALPHAS) {
        expect(exact.at(alpha)).toBeGreaterThan(bound.at(alpha) - 1e-8);
        expect(exact.inverse().at(alpha)).toBeGreaterThan(bound.at(alpha) - 1e-8);
      }
      if (a === 0) expect(exact.at(0.01)).toBeLessThan(gaussianTradeoff(1).at(0.01));
    },
  );

  const twoDraws = (...means) => normalMixture([0.25, 0.5, 0.25], means);

  it('the bootstrap is not free under zCDP', () => {
    const pair = tradeoffFromDistributions(twoDraws(0, 0, 0), twoDraws(0, 1, 2));
    expect(renyiDivergence(pair, 2)).toBeCloseTo(1.85265, 5);
    expect(renyiDivergence(gaussianTradeoff(1), 2)).toBeCloseTo(1, 9);
    expect(renyiDivergence(bootstrapTradeoff(gaussianTradeoff(1), { n: 2 }), 2)).toBeGreaterThan(
      1.85265,
    );
  });

  it('the symmetric pair of mixtures is not the worst case', () => {
    const worse = tradeoffFromDistributions(twoDraws(2, 2, 2), twoDraws(-2, 0, 2));
    const claimed = tradeoffFromDistributions(twoDraws(0, 1, 2), twoDraws(0, -1, -2));
    expect(worse.delta(1)).toBeCloseTo(0.4475773, 6);
    expect(claimed.delta(1)).toBeCloseTo(0.369344, 6);
    expect(bootstrapTradeoff(gaussianTradeoff(2), { n: 2 }).delta(1)).toBeGreaterThan(0.4475773);
  });
});

describe('sizes', () => {
  const base = gaussianTradeoff(1);

  it('a single row is a group of m', () => {
    expect(bootstrapTradeoff(base, { n: 1, m: 3 }).at(0.1)).toBe(gaussianTradeoff(3).at(0.1));
  });

  it.each([1e9, 2 ** 40])('at n = %d the counts are Poisson', (n) => {
    let mass = Math.exp(-1);
    const terms = Array.from(
      { length: 20 },
      (_, i) => (mass /= i + 1) * (2 * normalCdf((i + 1) / 2) - 1),
    );
    expectRelative(bootstrapTradeoff(base, { n }).advantage(), sum(terms), 1e-8);
  });

  it('with m far above n it is just under the curve of the mean count', () => {
    const f = bootstrapTradeoff(gaussianTradeoff(1e-6), { n: 10, m: 1e7 });
    expect(f.at(0.1)).toBeLessThan(base.at(0.1));
    expect(f.at(0.1)).toBeGreaterThan(base.at(0.1) - 1e-4);
  });

  it('pure DP stays pure, at the loss of a row that fills the resample', () => {
    const epsilon = Math.log1p((1 - 0.99 ** 100) * Math.expm1(10));
    for (const pure of [laplaceTradeoff(0.1), approximateTradeoff(0.1, 0)]) {
      expectRelative(bootstrapTradeoff(pure, { n: 100 }).epsilon(0), epsilon, 1e-12);
    }
  });

  it.each([{ n: 0 }, { n: 5, m: 0 }, { n: 5, m: 1e12 }, { n: 5, size: 3 }])(
    'refuses %o',
    (sizes) => {
      expect(() => bootstrapTradeoff(base, sizes)).toThrow(
        refusal('INVALID_ARGUMENT', /^(n|m|sizes) /),
      );
    },
  );
});
