import {
  approximateTradeoff,
  gaussianTradeoff,
  identityTradeoff,
  laplaceTradeoff,
  profilePoints,
  tradeoffFromDistributions,
  tradeoffFromPoints,
  tradeoffFromProfile,
} from '@dpboot/fdp';
import { normalCdf, normalQuantile } from '@dpboot/numeric';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectRelative, refusal } from '../../../../test/support/assertions.js';
import { ALPHAS, anyCurve, distributions, expectCurve, maximum, sum } from '../curves.js';
import { GAUSSIAN_DELTAS } from '../reference-values.js';

// The closed forms are those of Dong, Roth and Su (2022), "Gaussian differential privacy".
describe('the named curves', () => {
  it.each([1e-6, 0.3, 1, 6, 40])('G_μ at μ = %d', (mu) => {
    const f = gaussianTradeoff(mu);
    expectCurve(f, (alpha) => normalCdf(-normalQuantile(alpha) - mu));
    expect(f.fixedPoint()).toBeCloseTo(normalCdf(-mu / 2), 12);
    expect(f.advantage()).toBeCloseTo(2 * normalCdf(mu / 2) - 1, 12);
    expectRelative(f.truePositiveRate(1e-30), normalCdf(normalQuantile(1e-30) + mu), 1e-10);
  });

  it.each(GAUSSIAN_DELTAS)('the Gaussian profile at μ = %d, ε = %d', (mu, epsilon, delta) => {
    expectRelative(gaussianTradeoff(mu).delta(epsilon), delta, 4e-13);
    if (epsilon > 0) expectRelative(gaussianTradeoff(mu).epsilon(delta), epsilon, 1e-11);
  });

  it.each([0.1, 1, 5])('Laplace at ε = %d', (epsilon) => {
    const e = Math.exp(epsilon);
    const curve = (a) => (a < 0.5 / e ? 1 - e * a : a <= 0.5 ? 1 / (4 * e * a) : (1 - a) / e);
    expectCurve(laplaceTradeoff(epsilon), curve);
    expect(laplaceTradeoff(epsilon).epsilon(0)).toBe(epsilon);
  });

  it.each([
    [1, 0.1],
    [0, 0.3],
    [2, 0],
    [1, 1],
  ])('(%d, %d)-DP', (epsilon, delta) => {
    const [f, e] = [approximateTradeoff(epsilon, delta), Math.exp(epsilon)];
    expectCurve(f, (alpha) => Math.max(0, 1 - delta - e * alpha, (1 - delta - alpha) / e));
    expect(f.delta(epsilon)).toBe(delta);
    if (delta > 0) expect(f.epsilon(delta / 2)).toBe(Infinity);
  });

  it('a shift of 0 is perfect privacy', () => {
    for (const f of [identityTradeoff(), gaussianTradeoff(0), laplaceTradeoff(0)]) {
      expectCurve(f, (alpha) => 1 - alpha);
      expect([f.epsilon(0), f.advantage(), f.mu(1e-9)]).toEqual([0, 0, 0]);
    }
  });
});

describe('piecewise linear curves', () => {
  it('joins points given in any order', () => {
    const f = tradeoffFromPoints([
      { alpha: 0.6, beta: 0 },
      { alpha: 0, beta: 0.9 },
      { alpha: 0.2, beta: 0.3 },
    ]);
    expectCurve(f, (alpha) => Math.max(0, 0.9 - 3 * alpha, 0.45 - 0.75 * alpha));
    expectCurve(f.inverse(), (beta) => Math.max(0, 0.3 - beta / 3, 0.6 - beta / 0.75));
    expect(f.isSymmetric).toBe(false);
  });

  it('is the best of all rejection sets of two distributions', () => {
    fc.assert(
      fc.property(distributions, ([p, q]) => {
        const tests = Array.from({ length: 32 }, (_, set) => [
          sum(p.filter((_, i) => (set >> i) & 1)),
          sum(q.filter((_, i) => !((set >> i) & 1))),
        ]);
        const mixed = (alpha, [a, b], [c, d]) =>
          c <= alpha ? d : b + ((d - b) * (alpha - a)) / (c - a);
        const best = (alpha) =>
          Math.min(
            ...tests.flatMap((x) => tests.map((y) => (x[0] > alpha ? 1 : mixed(alpha, x, y)))),
          );
        expectCurve(tradeoffFromDistributions(p, q), best);
      }),
    );
  });

  it('is the greatest of the curves of its guarantees', () => {
    const point = fc.record({
      epsilon: fc.nat(30).map((k) => k / 10),
      delta: fc.nat(20).map((k) => k / 20),
    });
    fc.assert(
      fc.property(fc.array(point, { minLength: 1, maxLength: 5 }), (points) => {
        const lines = (alpha, { epsilon, delta }) => [
          1 - delta - Math.exp(epsilon) * alpha,
          Math.exp(-epsilon) * (1 - delta - alpha),
        ];
        const greatest = (alpha) => Math.max(0, ...points.flatMap((x) => lines(alpha, x)));
        expectCurve(tradeoffFromProfile(points), greatest);
      }),
    );
  });
});

describe('every curve', () => {
  it('is convex, non-increasing and at most 1 − α', () => {
    fc.assert(
      fc.property(anyCurve, (f) => {
        const betas = Array.from({ length: 65 }, (_, j) => f.at(j / 64));
        betas.forEach((beta, j) => {
          expect(beta).toBeGreaterThanOrEqual(0);
          expect(beta).toBeLessThanOrEqual(1 - j / 64);
          expect(beta).toBeLessThanOrEqual((betas[j - 1] ?? 1) + 1e-13);
          expect(2 * beta).toBeLessThanOrEqual((betas[j - 1] ?? 2) + (betas[j + 1] ?? 0) + 1e-12);
        });
      }),
      { numRuns: 200 },
    );
  });

  it('agrees with the definitions of its conjugate, profile, inverse and fixed point', () => {
    fc.assert(
      fc.property(anyCurve, (f) => {
        const conjugate = (y) => maximum((alpha) => y * alpha - f.at(alpha), 0, 1);
        for (const y of [-4, -1, -0.3, 0.5]) expect(f.conjugate(y)).toBeCloseTo(conjugate(y), 9);
        expect(f.delta(0.5)).toBeCloseTo(1 + conjugate(-Math.exp(0.5)), 9);
        expect(f.advantage()).toBeCloseTo(1 + conjugate(-1), 9);
        expect(f.at(f.fixedPoint())).toBeCloseTo(f.fixedPoint(), 9);
        expect(f.truePositiveRate(0.3)).toBeCloseTo(1 - f.at(0.3), 12);
        if (f.at(0.2) > 1e-4) expect(f.inverse().at(f.at(0.2))).toBeCloseTo(0.2, 8);
        const epsilon = f.epsilon(0.01);
        if (epsilon < Infinity) expect(f.delta(epsilon)).toBeLessThanOrEqual(0.01 + 1e-15);
        if (epsilon > 0) expect(f.delta(Math.min(epsilon * 0.999, 1e9))).toBeGreaterThan(0.01);
      }),
      { numRuns: 60 },
    );
  });

  it('comes back from its profile points, close and never higher', () => {
    fc.assert(
      fc.property(anyCurve, (f) => {
        const copy = tradeoffFromProfile(profilePoints(f));
        for (const alpha of ALPHAS) {
          expect(copy.at(alpha)).toBeLessThan(Math.min(f.at(alpha), f.inverse().at(alpha)) + 1e-12);
        }
        if (f.isSymmetric) expectCurve(copy, (alpha) => f.at(alpha), 1e-4);
      }),
      { numRuns: 40 },
    );
  });
});

describe('mu', () => {
  it('is that of a Gaussian, and of the corner of pure ε-DP', () => {
    expectRelative(gaussianTradeoff(2).mu(1e-12), 2, 3e-5);
    const corner = -2 * normalQuantile(1 / (1 + Math.E));
    expectRelative(approximateTradeoff(1, 1e-3).mu(1e-3), corner, 1e-11);
    expect(approximateTradeoff(1, 1e-3).mu(1e-4)).toBe(Infinity);
  });
});

describe('bad input', () => {
  it.each([
    [() => gaussianTradeoff(-1), /^mu must/],
    [() => laplaceTradeoff(NaN), /^epsilon must/],
    [() => approximateTradeoff(1, 2), /^delta must/],
    [() => gaussianTradeoff(1).at(1.5), /^alpha must/],
    [() => gaussianTradeoff(1).delta(-1), /^epsilon must/],
    [() => tradeoffFromPoints([{ alpha: 0.5, beta: 0.6 }]), /convex.*\(0.5, 0.6\)/],
    [() => tradeoffFromPoints([]), /^points must/],
    [() => tradeoffFromProfile([{ epsilon: 1 }]), /^points\[0\].delta/],
    [() => tradeoffFromDistributions([0.5, 0.6], [0.5, 0.5]), /They sum to 1.1/],
    [() => tradeoffFromDistributions([1], [0.5, 0.5]), /^q must/],
    [() => profilePoints((alpha) => 1 - alpha), /a tradeoff function, got a function/],
  ])('%s', (call, message) => {
    expect(call).toThrow(refusal('INVALID_ARGUMENT', message));
  });
});
