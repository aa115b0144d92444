import { mean, planRelease } from '@dpboot/mechanisms';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectRelative } from '../../../../test/support/assertions.js';
import { spendModel } from '../../src/planning/spend-model.js';

const between = (low, high) => fc.noBias(fc.nat(1000)).map((k) => low * (high / low) ** (k / 1000));

test('the ceiling, by which the search skips plans, is never below the guess', () => {
  fc.assert(
    fc.property(
      fc.record({ mu: between(1e-3, 100), delta: between(1e-20, 0.1) }),
      between(2, 1e9).map(Math.round),
      between(1e-6, 1),
      between(2, 1e4).map(Math.round),
      fc.constantFrom(0, 0.5, 0.99),
      (budget, n, share, replicates, other) => {
        const model = spendModel(budget, n, Math.ceil(n * share), replicates);
        const otherMu = other * budget.mu;
        expect(model.ceiling(otherMu) * (1 + 1e-9)).toBeGreaterThanOrEqual(model.guess(otherMu));
      },
    ),
    { numRuns: 1000 },
  );
});

// From commit 00c2959, which weighed every plan and convolved every trial in full.
test.each([
  [1000, { epsilon: 0.1, delta: 1e-9 }, 30, 2000, 4.553776144981384],
  [1000, { mu: 0.3, delta: 1e-6 }, 5, 10_000, 0.8310596942901611],
  [28_155, { epsilon: 1, delta: 1e-6 }, 185, 5000, 0.02572689950466156],
  [1e6, { epsilon: 5, delta: 1e-5 }, 888, 500, 0.0012480523437261581],
])('the plan of a mean at n = %d and %o is the released one', (n, privacy, m, replicates, sd) => {
  const plan = planRelease(mean({ column: 'x', bounds: [0, 1] }), { n, privacy });
  expect([plan.resampleSize, plan.replicates]).toEqual([m, replicates]);
  expectRelative(plan.noise.at(-1).noiseSd, sd, 1e-6);
});
