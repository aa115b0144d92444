import {
  account,
  approximateEvent,
  bootstrapEvent,
  bootstrapTradeoff,
  composeEvents,
  gaussianEvent,
  gaussianTradeoff,
  laplaceEvent,
  laplaceTradeoff,
  repeatEvent,
  subsampleEvent,
  subsampleTradeoff,
  tradeoffEvent,
  tradeoffFromDistributions,
} from '@dpboot/accountant';
import { findRoot, logGamma, normalCdf, normalLogCdf } from '@dpboot/numeric';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectRelative } from '../../../test/support/assertions.js';
import { anyEvent, between, expectEnclosed, replicates } from './events.js';
import { COMPOSITIONS } from './reference-cases.js';

/** Balle and Wang (2018), Theorem 8. */
const gaussianDelta = (mu, epsilon) =>
  normalCdf(mu / 2 - epsilon / mu) - Math.exp(epsilon + normalLogCdf(-mu / 2 - epsilon / mu));

/** The optimal composition of k runs of ε₀-DP: Kairouz, Oh and Viswanath (2015). */
function pureDelta(each, k, epsilon) {
  let delta = 0;
  for (let i = 0; each * (k - 2 * i) > epsilon; i++) {
    const logChoose = logGamma(k + 1) - logGamma(i + 1) - logGamma(k - i + 1);
    const mass = Math.exp(logChoose - each * i - k * Math.log1p(Math.exp(-each)));
    delta -= mass * Math.expm1(epsilon - each * (k - 2 * i));
  }
  return delta;
}

const invert = (profile, delta) =>
  profile(0) <= delta ? 0 : findRoot((epsilon) => profile(epsilon) - delta, 0, 1e6);

/** A bootstrap of one row is the mechanism itself, but it has to go through the convolution. */
const convolvedGaussians = (mu, times) => replicates(mu / Math.sqrt(times), times, { n: 1 });

const delta = fc.constantFrom(0.5, 0.05, 1e-3, 1e-6, 1e-9, 1e-12);

describe('the reference cases', () => {
  it.each(COMPOSITIONS)('case %#', ({ event, points }) => {
    const privacy = account(event);
    for (const [delta, epsilon] of points) {
      const { lower, upper } = privacy.epsilon(delta);
      expect(lower).toBeLessThanOrEqual(epsilon);
      expect(upper).toBeGreaterThanOrEqual(epsilon);
      expect(upper).toBeLessThan(1.002 * epsilon);
      expect(lower).toBeGreaterThan(0.99 * epsilon);
      // The reference is good to 1e-4 of ε.
      expect(privacy.delta(epsilon * 1.0001).lower).toBeLessThan(delta);
      expect(privacy.delta(epsilon * 0.9999).upper).toBeGreaterThan(delta);
      expect(privacy.delta(epsilon * 1.002).upper).toBeLessThan(delta);
      expect(privacy.tradeoff().delta(epsilon * 0.9999)).toBeGreaterThan(delta);
      expect(privacy.tradeoff().delta(epsilon * 1.002)).toBeLessThan(delta);
    }
  });
});

describe('closed forms lie between the bounds', () => {
  it('repeated Gaussians, convolved or not', () => {
    fc.assert(
      fc.property(between(1e-4, 100), between(2, 1e4), delta, (mu, runs, delta) => {
        const times = Math.round(runs);
        const exact = invert((epsilon) => gaussianDelta(mu, epsilon), delta);
        const merged = account(repeatEvent(gaussianEvent(mu / Math.sqrt(times)), times));
        expectRelative(merged.epsilon(delta).upper, exact, 1e-8);
        const convolved = account(convolvedGaussians(mu, times));
        expectEnclosed(convolved.epsilon(delta), exact, 1e-3 * Math.max(exact, mu / 2));
        const there = gaussianDelta(mu, exact);
        expectEnclosed(convolved.delta(exact), there, 0.15 * there);
      }),
      { numRuns: 40 },
    );
  });

  it('pure ε, with a δ of its own or none', () => {
    const own = fc.constantFrom(0, 1e-16);
    fc.assert(
      fc.property(between(1e-3, 5), between(2, 2000), delta, own, (each, runs, delta, own) => {
        const k = Math.round(runs);
        const leak = -Math.expm1(k * Math.log1p(-own));
        const exact = invert((epsilon) => leak + (1 - leak) * pureDelta(each, k, epsilon), delta);
        const bounds = account(repeatEvent(approximateEvent(each, own), k)).epsilon(delta);
        expectEnclosed(bounds, exact, 1e-3 * Math.max(exact, each));
        expect(bounds.upper).toBeLessThanOrEqual(k * each);
      }),
      { numRuns: 40 },
    );
  });

  it('a rare large loss beside a Gaussian', () => {
    fc.assert(
      fc.property(
        between(1e-4, 1),
        between(1e-9, 0.1),
        between(0.1, 30),
        delta,
        (mu, rate, jump, delta) => {
          const [high, low] = [rate, rate * Math.exp(-jump)];
          const masses = [high, 1 - high - low, low];
          const rare = tradeoffEvent(tradeoffFromDistributions(masses.toReversed(), masses));
          const shifted = (x) =>
            x >= 0 ? gaussianDelta(mu, x) : Math.exp(x) * gaussianDelta(mu, -x) - Math.expm1(x);
          const profile = (x) =>
            high * shifted(x - jump) + masses[1] * shifted(x) + low * shifted(x + jump);
          const exact = invert(profile, delta);
          const bounds = account(composeEvents([rare, gaussianEvent(mu)])).epsilon(delta);
          expectEnclosed(bounds, exact, 2e-3 * Math.max(exact, mu));
        },
      ),
      { numRuns: 40 },
    );
  });

  it.each([0.01, 1, 5])('the curve and the μ of Gaussians at μ = %d', (mu) => {
    const privacy = account(convolvedGaussians(mu, 300));
    for (const curve of [privacy.tradeoff(), privacy.tradeoff(1e-6)]) {
      for (const alpha of [0, 1e-9, 1e-3, 0.1, 0.5, 0.9, 1]) {
        const gap = gaussianTradeoff(mu).at(alpha) - curve.at(alpha);
        expect(gap).toBeGreaterThan(-1e-15);
        expect(gap).toBeLessThan(1e-3 * mu);
      }
    }
    const { lower, upper } = privacy.mu(1e-12);
    expect(lower).toBeLessThanOrEqual(mu);
    expectEnclosed({ lower: lower * (1 - 1e-9), upper }, mu, 1e-3 * mu);
  });
});

describe('for any event', () => {
  const upper = (event, delta) => account(event).epsilon(delta).upper;

  it('ε is non-negative, tightly enclosed, and falls as δ grows', () => {
    fc.assert(
      fc.property(anyEvent, (build) => {
        const privacy = account(build(1));
        const all = [1e-10, 1e-6, 1e-3, 0.3].map((delta) => privacy.epsilon(delta));
        all.forEach(({ upper }, i) =>
          expect(upper).toBeLessThanOrEqual(all[i - 1]?.upper ?? Infinity),
        );
        expect(all[3].lower).toBeGreaterThanOrEqual(0);
        expect(all[1].lower).toBeGreaterThanOrEqual(0.997 * all[1].upper);
      }),
      { numRuns: 12 },
    );
  });

  it('ε grows with less noise and with more repeats', () => {
    fc.assert(
      fc.property(anyEvent, delta, (build, delta) => {
        const epsilon = upper(build(1), delta);
        expect(upper(build(1.05), delta)).toBeGreaterThanOrEqual(epsilon);
        expect(upper(repeatEvent(build(1), 2), delta)).toBeGreaterThanOrEqual(epsilon);
      }),
      { numRuns: 12 },
    );
  });

  it('μ bounds the whole profile, and nothing much less does', () => {
    fc.assert(
      fc.property(anyEvent, (build) => {
        const privacy = account(build(0.3));
        const { lower, upper } = privacy.mu(1e-6);
        for (const share of [0, 0.5, 0.9]) {
          const epsilon = share * privacy.epsilon(1e-6).upper;
          const allowed = 1e-6 + (1 - 1e-6) * gaussianTradeoff(upper).delta(epsilon);
          expect(privacy.delta(epsilon).lower).toBeLessThanOrEqual(allowed);
        }
        if (upper < 7) expect(lower).toBeGreaterThanOrEqual(0.995 * upper);
      }),
      { numRuns: 6 },
    );
  });
});

describe('nested events', () => {
  const sizes = { n: 100, m: 20 };

  it('one step keeps its exact curve', () => {
    const event = subsampleEvent(bootstrapEvent(laplaceEvent(1), { n: 20 }), sizes);
    const curve = subsampleTradeoff(bootstrapTradeoff(laplaceTradeoff(1), { n: 20 }), sizes);
    expect(account(event).tradeoff().at(0.1)).toBe(curve.at(0.1));
  });

  it('Gaussians inside a resample are one Gaussian', () => {
    const inner = composeEvents([repeatEvent(gaussianEvent(0.3), 4), gaussianEvent(0.8)]);
    const exact = bootstrapTradeoff(gaussianTradeoff(1), sizes).epsilon(1e-6);
    expectRelative(account(bootstrapEvent(inner, sizes)).epsilon(1e-6).upper, exact, 1e-9);
  });

  it.each([
    [subsampleEvent, subsampleTradeoff],
    [bootstrapEvent, bootstrapTradeoff],
  ])('a composition inside a resample is enclosed', (event, curve) => {
    const exact = curve(gaussianTradeoff(1), sizes).epsilon(1e-6);
    const bounds = account(event(convolvedGaussians(1, 10), sizes)).epsilon(1e-6);
    expectEnclosed(bounds, exact, 2e-3 * exact);
  });

  it('a user’s own curve composes', () => {
    const own = account(repeatEvent(tradeoffEvent(gaussianTradeoff(0.05)), 400));
    const exact = invert((epsilon) => gaussianDelta(1, epsilon), 1e-9);
    expect(own.epsilon(1e-9).upper).toBeGreaterThan(exact);
    expect(own.epsilon(1e-9).upper).toBeLessThan(1.001 * exact);
  });
});

describe('the edges', () => {
  it('a million repeats at δ = 1e-12', () => {
    const exact = invert((epsilon) => gaussianDelta(1, epsilon), 1e-12);
    expectEnclosed(account(convolvedGaussians(1, 1e6)).epsilon(1e-12), exact, 1e-3 * exact);
    const { lower, upper } = account(replicates(1e-3, 1e6, { n: 1e9 })).epsilon(1e-12);
    expect(lower).toBeGreaterThan(0.999 * upper);
  });

  it.each([1e-20, 1e-40, 1e-100, 1e-299, Number.MIN_VALUE])('δ = %d gets a true bound', (delta) => {
    const exact = gaussianTradeoff(1).epsilon(Math.max(delta, 1e-300));
    expectEnclosed(account(convolvedGaussians(1, 50)).epsilon(delta), exact, Infinity);
  });

  it('ε is infinite below an event’s own δ, and finite at it', () => {
    const privacy = account(composeEvents([approximateEvent(1, 1e-6), laplaceEvent(0.5)]));
    expect(privacy.epsilon(1e-7)).toEqual({ lower: Infinity, upper: Infinity });
    expect(privacy.mu(1e-7)).toEqual({ lower: Infinity, upper: Infinity });
    expect(privacy.epsilon(1e-6)).toEqual({ lower: 1.5, upper: 1.5 });
    expect(privacy.delta(100).upper).toBe(1e-6);
    expect(privacy.tradeoff(1e-7).delta(100)).toBeCloseTo(1e-6, 15);
    expect(account(gaussianEvent(1)).epsilon(0).upper).toBe(Infinity);
  });

  it('nothing done costs nothing, and δ = 1 promises nothing', () => {
    for (const event of [composeEvents([]), replicates(0, 100, { n: 10 })]) {
      const privacy = account(event);
      expect([privacy.epsilon(0), privacy.mu(1e-9)].map(({ upper }) => upper)).toEqual([0, 0]);
      expect(privacy.delta(0).upper).toBe(0);
      expect(privacy.tradeoff().at(0.25)).toBe(0.75);
    }
    const leak = account(repeatEvent(approximateEvent(1, 1), 3));
    expect([leak.delta(5).upper, leak.epsilon(1).upper, leak.tradeoff().at(0)]).toEqual([1, 0, 0]);
  });

  it.each([1e-200, 1e-12, 1e3, 1e60])('μ = %d gives numbers in order', (mu) => {
    const privacy = account(replicates(mu, 10, { n: 10 }));
    for (const { lower, upper } of [privacy.epsilon(1e-6), privacy.delta(1), privacy.mu(1e-6)]) {
      expect(lower).toBeGreaterThanOrEqual(0);
      expect(upper).toBeLessThan(Infinity);
    }
  });

  it('a μ too large to read off the curve still gets a bound', () => {
    expectEnclosed(account(convolvedGaussians(40, 1000)).mu(1e-12), 40, 1);
  });
});

it('answers alike whatever was asked before, and shows both bounds as JSON', () => {
  const event = replicates(0.05, 300, { n: 1000 });
  const used = account(event);
  used.epsilon(1e-10);
  used.tradeoff();
  const bounds = account(JSON.parse(JSON.stringify(event))).epsilon(1e-6);
  expect(JSON.parse(JSON.stringify(used.epsilon(1e-6)))).toEqual({ ...bounds });
  expect(Object.keys(bounds)).toEqual(['lower', 'upper']);
});
