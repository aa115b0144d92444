import {
  approximateTradeoff,
  berryEsseenBand,
  bootstrapLimitFactor,
  bootstrapTradeoff,
  gaussianTradeoff,
  identityTradeoff,
  laplaceTradeoff,
  lossMoments,
  renyiDivergence,
  tradeoffFromDistributions,
} from '@dpboot/fdp';
import { describe, expect, it } from 'vitest';
import { expectRelative, refusal } from '../../../../test/support/assertions.js';
import { ALPHAS, binomial, sum } from '../curves.js';

const [P, Q] = [
  [0.5, 0.3, 0.15, 0.05],
  [0.1, 0.3, 0.2, 0.4],
];

describe('lossMoments', () => {
  it.each([1e-4, 0.5, 3, 50])('are those of N(−μ²/2, μ²) for a Gaussian of μ = %d', (mu) => {
    const { kl, kappa2, centredKappa3 } = lossMoments(gaussianTradeoff(mu));
    expectRelative(kl, mu ** 2 / 2, 1e-8);
    expectRelative(kappa2, mu ** 2 + mu ** 4 / 4, 1e-8);
    expectRelative(centredKappa3, mu ** 3 * Math.sqrt(8 / Math.PI), 1e-7);
  });

  it('are sums over the outcomes for two distributions', () => {
    const mean = (g) => sum(P.map((p, i) => p * g(Math.log(Q[i] / p))));
    const moments = lossMoments(tradeoffFromDistributions(P, Q));
    const kl = -mean((x) => x);
    const expected = [
      kl,
      mean((x) => x * x),
      mean((x) => Math.abs(x) ** 3),
      mean((x) => Math.abs(x + kl) ** 3),
    ];
    Object.values(moments).forEach((moment, j) => expectRelative(moment, expected[j], 1e-9));
  });

  it('are 0 with no loss, and infinite when the curve has a flat part at 0', () => {
    expect(Object.values(lossMoments(identityTradeoff()))).toEqual([0, 0, 0, 0]);
    expect(lossMoments(approximateTradeoff(1, 0.01)).kl).toBe(Infinity);
  });
});

describe('renyiDivergence', () => {
  it.each([1.01, 2, 20])('has the closed forms of Mironov (2017) at order %d', (a) => {
    expectRelative(renyiDivergence(gaussianTradeoff(0.5), a), a / 8, 1e-8);
    const laplace = (a * Math.exp(a - 1) + (a - 1) * Math.exp(-a)) / (2 * a - 1);
    expectRelative(renyiDivergence(laplaceTradeoff(1), a), Math.log(laplace) / (a - 1), 1e-8);
    const moment = sum(P.map((p, i) => p * (Q[i] / p) ** a));
    const f = tradeoffFromDistributions(P, Q);
    expectRelative(renyiDivergence(f, a), Math.log(moment) / (a - 1), 1e-8);
  });

  it('refuses an order that rests on underflowed tails', () => {
    expect(() => renyiDivergence(gaussianTradeoff(1), 60)).toThrow(refusal('NO_CONVERGENCE', /60/));
  });
});

describe('berryEsseenBand', () => {
  it('holds the exact curve of 400 randomised responses', () => {
    const epsilon = Math.log(1.1);
    const counts = binomial(2.1, 400);
    const exact = tradeoffFromDistributions(counts, counts.toReversed());
    const band = berryEsseenBand([approximateTradeoff(epsilon, 0)], 400);
    expectRelative(band.mu, 40 * Math.sinh(epsilon / 2), 1e-9);
    expectRelative(band.gamma, (0.56 * (1 + 1.1 ** 2)) / (2.1 * Math.sqrt(1.1) * 20), 1e-9);
    for (const alpha of ALPHAS) {
      expect(band.lower(alpha)).toBeLessThanOrEqual(exact.at(alpha));
      expect(band.upper(alpha)).toBeGreaterThanOrEqual(exact.at(alpha) - 1e-14);
    }
    expect(band.upper(0.5) - band.lower(0.5)).toBeLessThan(0.1);
  });

  it('refuses a curve that the theorem does not cover', () => {
    const call = () => berryEsseenBand([tradeoffFromDistributions(P, Q)]);
    expect(call).toThrow(refusal('INVALID_ARGUMENT', /symmetric/));
  });
});

describe('bootstrapLimitFactor', () => {
  it.each([1, 2, 10, 1e6])('is the limit of many small estimates at n = %d', (n) => {
    const band = berryEsseenBand([bootstrapTradeoff(gaussianTradeoff(1e-4), { n })], 1e8);
    expectRelative(bootstrapLimitFactor(n), band.mu, 1e-4);
  });

  it('rises to the paper’s √(2 − 2/e)', () => {
    expect(bootstrapLimitFactor()).toBeCloseTo(1.124385, 6);
    expect(bootstrapLimitFactor(1e9)).toBeCloseTo(bootstrapLimitFactor(), 8);
  });
});
