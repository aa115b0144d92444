import { createBudget } from '@dpboot/accountant';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { refusal } from '../../../test/support/assertions.js';

it('adds ε and δ in exact decimals', () => {
  const budget = createBudget({ epsilon: 0.3, delta: 3e-6 });
  budget.spend({ epsilon: 0.1, delta: 1e-6 });
  expect(budget.remaining).toEqual({ epsilon: 0.2, delta: 2e-6 });
  budget.spend({ epsilon: 0.2, delta: 2e-6 });
  expect(budget.spent).toEqual(budget.limit);
  expect(budget.canSpend({ epsilon: Number.MIN_VALUE, delta: 0 })).toBe(false);
});

it('adds μ² and δ', () => {
  const budget = createBudget({ mu: 1, delta: 1e-5 });
  budget.spend({ mu: 0.6, delta: 1e-6 });
  expect(budget.remaining).toEqual({ mu: 0.8, delta: 9e-6 });
  expect(budget.canSpend({ mu: 0.8, delta: 9e-6 })).toBe(true);
  expect(budget.canSpend({ mu: 0.8000000000000002, delta: 0 })).toBe(false);
  expect(budget.canSpend({ mu: 0.1, delta: 1e-5 })).toBe(false);
});

it('spends nothing on a check, a refusal or bad input', () => {
  const budget = createBudget({ epsilon: 1, delta: 1e-6 });
  budget.check({ epsilon: 1, delta: 1e-6 });
  for (const call of [budget.check, budget.spend]) {
    expect(() => call({ epsilon: 1.5, delta: 0 })).toThrow(
      refusal('BUDGET_EXCEEDED', /epsilon 1.5 and delta 0 .* epsilon 1 and delta 0.000001/),
    );
  }
  for (const charge of [
    { mu: 0.1, delta: 0 },
    { epsilon: -1, delta: 0 },
    { epsilon: 0.1 },
    { epsilon: 0.1, delta: NaN },
  ]) {
    expect(() => budget.spend(charge)).toThrow(refusal('INVALID_ARGUMENT', /must be/));
  }
  expect(budget.spent).toEqual({ epsilon: 0, delta: 0 });
  const asymptotic = () => createBudget({ mu: 1, accounting: 'asymptotic' });
  expect(asymptotic).toThrow(refusal('INVALID_ARGUMENT', /no guarantee/));
});

it('what remains always fits, and is all that does', () => {
  const share = fc.double({ min: 0, max: 0.2, noNaN: true });
  const scale = fc.constantFrom(1e-300, 1, 7.3, 1e300);
  const form = fc.constantFrom('epsilon', 'mu');
  fc.assert(
    fc.property(form, scale, fc.array(share, { maxLength: 4 }), (key, scale, shares) => {
      const budget = createBudget({ [key]: scale, delta: 0.9 });
      for (const x of shares) budget.spend({ [key]: x * scale, delta: x });
      const { remaining } = budget;
      expect(budget.canSpend(remaining)).toBe(true);
      expect(budget.canSpend({ ...remaining, [key]: remaining[key] * (1 + 1e-14) })).toBe(false);
    }),
  );
});
