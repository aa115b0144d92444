import { expect, test } from 'vitest';
import { checkAffordable, checkTotal, totalSpent } from '../src/analyse/spending.js';

const charge = (epsilon, delta = 1e-6) => ({ epsilon, delta });
const blaming = (argument) => expect.objectContaining({ argument });

test('charges add exactly in decimal', () => {
  expect(totalSpent([])).toEqual(charge(0, 0));
  expect(totalSpent([charge(0.1), charge(0.2)])).toEqual(charge(0.3, 2e-6));
  checkAffordable([charge(0.1)], charge(0.2), charge(0.3, 2e-6));
});

test('a charge that does not fit blames the half of it that is too large', () => {
  const spent = [charge(1)];
  expect(() => checkAffordable(spent, charge(1.01), charge(2, 1e-5))).toThrow(blaming('epsilon'));
  expect(() => checkAffordable(spent, charge(1, 1e-5), charge(2, 1e-5))).toThrow(blaming('delta'));
  expect(() => checkAffordable(spent, charge(0.1), charge(0.5, 1e-5))).toThrow(/1 is spent/);
});

test('a bad total is blamed on the total, and a bad charge on the charge', () => {
  expect(() => checkTotal(charge(0))).toThrow(blaming('total.epsilon'));
  expect(() => checkTotal(charge(1, 1))).toThrow(blaming('total.delta'));
  expect(() => checkAffordable([], charge(-1), charge(1))).toThrow(blaming('epsilon'));
});
