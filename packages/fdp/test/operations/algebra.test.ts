import {
  approximateTradeoff,
  gaussianTradeoff,
  groupTradeoff,
  laplaceTradeoff,
  mixtureTradeoff,
  subsampleTradeoff,
  symmetricTradeoff,
  tradeoffFromDistributions,
  tradeoffFromPoints,
  tradeoffFromProfile,
} from '@dpboot/fdp';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { refusal } from '../../../../test/support/assertions.js';
import { basicCurve, distributions, expectCurve, maximum } from '../curves.js';

const iterated = (f, size) => (alpha) => {
  for (let k = 0; k < size; k++) alpha = f.truePositiveRate(alpha);
  return 1 - alpha;
};

/** The lower convex hull of two convex curves at α: the biconjugate of their minimum. */
const hullOf = (f, g) => (alpha) =>
  maximum((y) => y * alpha - Math.max(f.conjugate(y), g.conjugate(y)), -1e3, 0);

describe('groupTradeoff', () => {
  it('is 1 − (1 − f) applied k times', () => {
    fc.assert(
      fc.property(basicCurve, fc.integer({ min: 1, max: 13 }), (f, size) => {
        expectCurve(groupTradeoff(f, size), iterated(f, size), 1e-10);
      }),
      { numRuns: 300 },
    );
  });

  it('comes close from below for a curve with no closed form', () => {
    const f = mixtureTradeoff([gaussianTradeoff(0.3), laplaceTradeoff(0.5)], [0.5, 0.5]);
    expectCurve(groupTradeoff(f, 3), (alpha) => iterated(f, 3)(alpha) - 1e-6, 1e-6 + 1e-12);
  });

  it('takes a billion people, where pure ε-DP tends to Laplace', () => {
    const limit = laplaceTradeoff(1);
    expectCurve(groupTradeoff(approximateTradeoff(1e-9, 0), 1e9), (a) => limit.at(a), 1e-5);
  });
});

describe('mixtureTradeoff', () => {
  it('is the best way to share α between the curves', () => {
    fc.assert(
      fc.property(basicCurve, basicCurve, (f, g) => {
        const best = (alpha) => {
          const other = (x) => Math.min(1, Math.max(0, (alpha - 0.25 * x) / 0.75));
          const beta = (x) => 0.25 * f.at(x) + 0.75 * g.at(other(x));
          return -maximum((x) => -beta(x), Math.max(0, 4 * alpha - 3), Math.min(1, 4 * alpha));
        };
        expectCurve(mixtureTradeoff([f, g], [0.25, 0.75]), best, 1e-9);
      }),
      { numRuns: 30 },
    );
  });

  it('is the curve of the two distributions side by side', () => {
    fc.assert(
      fc.property(distributions, distributions, (a, b) => {
        const joined = (side) => [...a[side].map((x) => 0.4 * x), ...b[side].map((x) => 0.6 * x)];
        const exact = tradeoffFromDistributions(joined(0), joined(1));
        const parts = [a, b].map(([p, q]) => tradeoffFromDistributions(p, q));
        expectCurve(mixtureTradeoff(parts, [0.4, 0.6]), (alpha) => exact.at(alpha));
      }),
    );
  });
});

describe('subsampleTradeoff', () => {
  it('has the three parts of Dong, Roth and Su’s equation (13)', () => {
    const f = gaussianTradeoff(1.5);
    const sampled = subsampleTradeoff(f, { n: 10, m: 3 });
    const diluted = (alpha) => 0.3 * f.at(alpha) + 0.7 * (1 - alpha);
    const corner = f.fixedPoint();
    for (const alpha of [0, 0.01, 0.1, corner]) {
      expect(sampled.at(alpha)).toBeCloseTo(diluted(alpha), 12);
      expect(sampled.at(diluted(alpha))).toBeCloseTo(alpha, 12);
    }
    expect(sampled.at(0.4)).toBeCloseTo(corner + diluted(corner) - 0.4, 12);
  });

  it('is the hull of f_p and its inverse, symmetric or not', () => {
    fc.assert(
      fc.property(distributions, ([p, q]) => {
        const diluted = tradeoffFromDistributions(
          p,
          p.map((x, i) => 0.25 * x + 0.75 * q[i]),
        );
        const sampled = subsampleTradeoff(tradeoffFromDistributions(p, q), { n: 4, m: 3 });
        expectCurve(sampled, hullOf(diluted, diluted.inverse()), 1e-9);
      }),
    );
  });
});

it('a loss that is 0 but for round-off leaves the curve whole', () => {
  const f = tradeoffFromDistributions([0.5, 0.5], [7 / 9, 2 / 9]);
  const diluted = tradeoffFromDistributions([0.5, 0.5], [23 / 36, 13 / 36]);
  expectCurve(subsampleTradeoff(f, { n: 2, m: 1 }), hullOf(diluted, diluted.inverse()), 1e-9);
  expectCurve(tradeoffFromProfile([{ epsilon: 1.2e-16, delta: 0.6 }]), (a) => Math.max(0, 0.4 - a));
});

describe('symmetricTradeoff', () => {
  const f = tradeoffFromPoints([{ alpha: 0.1, beta: 0.5 }]);

  it('is the hull of f and its inverse when the corner is above the diagonal', () => {
    expectCurve(symmetricTradeoff(f), hullOf(f, f.inverse()), 1e-9);
  });

  it('is their maximum when it is below', () => {
    expectCurve(symmetricTradeoff(f.inverse()), (a) => Math.max(f.at(a), f.inverse().at(a)));
  });
});

describe('bad input', () => {
  const f = gaussianTradeoff(1);
  it.each([
    [() => groupTradeoff(f, 1.5), /^size must/],
    [() => subsampleTradeoff(f, { n: 5, m: 6 }), /^m must be a whole number from 1 to 5/],
    [() => mixtureTradeoff([f, f], [1]), /one for each of the 2/],
    [() => mixtureTradeoff([f, 1], [0.5, 0.5]), /^tradeoffs\[1\]/],
  ])('%s', (call, message) => {
    expect(call).toThrow(refusal('INVALID_ARGUMENT', message));
  });

  it('refuses a mixture whose parts multiply out', () => {
    const double = (g, k) => (k ? double(mixtureTradeoff([g, g], [0.5, 0.5]), k - 1) : g);
    expect(() => double(f, 60)).toThrow(refusal('LIMIT_EXCEEDED', /mixture/));
  });
});
