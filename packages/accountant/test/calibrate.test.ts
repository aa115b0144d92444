import {
  account,
  approximateEvent,
  calibrate,
  composeEvents,
  equivalentMu,
  gaussianEvent,
  laplaceEvent,
  parsePrivacyTarget,
  repeatEvent,
} from '@dpboot/accountant';
import { describe, expect, it } from 'vitest';
import { expectRelative, refusal } from '../../../test/support/assertions.js';
import { replicates } from './events.js';

const PLANS = {
  'the paper’s': (mu) => replicates(mu, 2000, { n: 10_000 }),
  'two rows': (mu) => replicates(mu, 20, { n: 2 }),
  'a centre and tiny resamples': (mu) =>
    composeEvents([gaussianEvent(mu / 10), replicates(mu, 5000, { n: 2 ** 40, m: 2 ** 22 })]),
};

function expectSpent(spent, budget) {
  expect(spent).toBeLessThanOrEqual(budget);
  expect(spent).toBeGreaterThan(0.999 * budget);
}

describe.each(Object.entries(PLANS))('for %s plan', (_, build) => {
  it.each([
    [0.001, 1e-12],
    [0.001, 0.5],
    [1, 1e-6],
    [100, 1e-12],
    [100, 0.5],
    [1e4, 1e-6],
  ])('spends (%d, %d) to within 0.1%', (epsilon, delta) => {
    expectSpent(account(build(calibrate(build, { epsilon, delta }))).epsilon(delta).upper, epsilon);
  });

  it.each([0.01, 1, 20])('spends μ = %d to within 0.1%', (mu) => {
    expectSpent(account(build(calibrate(build, { mu, delta: 1e-6 }))).mu(1e-6).upper, mu);
  });
});

describe('calibrate', () => {
  const build = PLANS['the paper’s'];

  it('finds the reference’s noise from any guess', () => {
    for (const guess of [undefined, 1e-9, 0.02, 50]) {
      expectRelative(
        calibrate(build, { epsilon: 4.9384, delta: 1e-6 }, { guess }),
        0.019887035,
        1e-3,
      );
    }
  });

  it('gives the paper’s noise for the asymptotic form', () => {
    const target = { mu: 1, accounting: 'asymptotic' };
    const price = 2 - 2 / Math.E;
    expectRelative(calibrate(build, target), 1 / Math.sqrt(price * 2000), 1e-11);
    const withPilot = (mu) => composeEvents([gaussianEvent(0.6), build(mu)]);
    expectRelative(calibrate(withPilot, target), 0.8 / Math.sqrt(price * 2000), 1e-11);
    const small = (mu) => replicates(mu, 10, { n: 100, m: 10 });
    expect(() => calibrate(small, target)).toThrow(refusal('UNSUPPORTED_EVENT', /m other than n/));
    expect(() => calibrate(laplaceEvent, target)).toThrow(refusal('UNSUPPORTED_EVENT', /laplace/));
  });

  it('meets ε = 0, and δ = 0', () => {
    const spent = account(build(calibrate(build, { epsilon: 0, delta: 0.01 })));
    expect(spent.epsilon(0.01).upper).toBe(0);
    expect(spent.delta(0).upper).toBeGreaterThan(0.00999);
    const pure = (epsilon) => repeatEvent(laplaceEvent(epsilon), 10);
    expectSpent(calibrate(pure, { epsilon: 1, delta: 0 }), 0.1);
  });

  it('stops on the safe side of a jump', () => {
    const mu = calibrate((x) => gaussianEvent(x < 0.3 ? 0.01 : 5), { epsilon: 1, delta: 1e-6 });
    expectSpent(mu, 0.3);
  });

  it.each([
    [(mu) => composeEvents([laplaceEvent(2), gaussianEvent(mu)]), /no mu down to/],
    [(mu) => approximateEvent(mu, 1e-3), /no mu down to/],
    [() => gaussianEvent(0.01), /there is no largest/],
    [(mu) => replicates(mu, 2, { n: 1e9, m: 10 }), /there is no largest/],
  ])('says why %s has no answer', (impossible, message) => {
    const call = () => calibrate(impossible, { epsilon: 1, delta: 1e-6 });
    expect(call).toThrow(refusal('CANNOT_CERTIFY', message));
  });
});

describe('targets', () => {
  it('equivalentMu inverts the Gaussian profile', () => {
    // SciPy: norm.cdf(-0.5) - exp(1) * norm.cdf(-1.5)
    expectRelative(equivalentMu({ epsilon: 1, delta: 0.12693673750664392 }), 1, 1e-12);
    expect(equivalentMu({ mu: 0.3, delta: 1e-6 })).toBe(0.3);
  });

  it.each([
    { epsilon: 1, delta: 1e-6 },
    { mu: 1, delta: 0.5 },
    { mu: 1, accounting: 'asymptotic' },
  ])('keeps %o', (target) => expect(parsePrivacyTarget(target)).toStrictEqual(target));

  it.each([
    [undefined, 'privacy'],
    [1, 'privacy'],
    [{ delta: 0.1 }, 'privacy'],
    [{ epsilon: 1, mu: 1, delta: 0.1 }, 'privacy'],
    [{ epsilon: 1, delta: 0.1, accounting: 'asymptotic' }, 'privacy'],
    [{ eps: 1, delta: 0.1 }, 'privacy'],
    [{ epsilon: 0, delta: 0.1 }, 'epsilon'],
    [{ epsilon: NaN, delta: 0.1 }, 'epsilon'],
    [{ epsilon: 1 }, 'delta'],
    [{ epsilon: 1, delta: 0 }, 'delta'],
    [{ mu: 1, delta: 1 }, 'delta'],
    [{ mu: 1 }, 'delta'],
    [{ mu: -1, delta: 0.1 }, 'mu'],
    [{ mu: 1, accounting: 'exact' }, 'accounting'],
  ])('refuses %o', (target, argument) => {
    expect(() => parsePrivacyTarget(target)).toThrow(
      expect.objectContaining({ code: 'INVALID_ARGUMENT', argument }),
    );
  });
});
