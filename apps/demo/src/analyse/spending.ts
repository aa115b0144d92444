import { createBudget, DpbootError, type EpsilonDelta, parsePrivacyTarget } from 'dpboot';
import { digits } from '../ui/numbers.js';

/** A limit that no run of releases reaches, so that a budget can serve as an exact adder. */
const NO_LIMIT = { epsilon: Number.MAX_VALUE, delta: 1 - Number.EPSILON };
/** Enough for any amount that a user types. */
const AMOUNT_DIGITS = 12;

export const amount = (value: number): string => digits(value, AMOUNT_DIGITS);

/** Charges add in ε and in δ, which holds even when each is chosen after seeing the last result. */
export function totalSpent(charges: readonly EpsilonDelta[]): EpsilonDelta {
  const budget = createBudget(NO_LIMIT);
  for (const charge of charges) budget.spend(charge);
  return budget.spent;
}

/** Checks a total as the library checks one release's budget, but blames the total's own fields. */
export function checkTotal(total: EpsilonDelta): EpsilonDelta {
  try {
    parsePrivacyTarget(total);
    return total;
  } catch (error) {
    const { code, message, argument } = error as DpbootError;
    throw new DpbootError(code, `the total ${message}`, { argument: `total.${argument}` });
  }
}

/** Throws if one more charge would pass the total, and blames the half of it that would. */
export function checkAffordable(
  charges: readonly EpsilonDelta[],
  charge: EpsilonDelta,
  total: EpsilonDelta,
): void {
  parsePrivacyTarget(charge);
  const spent = totalSpent(charges);
  for (const [key, letter] of [
    ['epsilon', 'ε'],
    ['delta', 'δ'],
  ] as const) {
    const only = (of: EpsilonDelta): EpsilonDelta => ({ epsilon: 0, delta: 0, [key]: of[key] });
    const budget = createBudget(only(total));
    if (spent[key] <= total[key]) {
      budget.spend(only(spent));
      if (budget.canSpend(only(charge))) continue;
    }
    const message =
      `This would pass the total ${letter} of ${amount(total[key])}, of which ` +
      `${amount(spent[key])} is spent. Ask for less, or raise the total`;
    throw new DpbootError('BUDGET_EXCEEDED', message, { argument: key });
  }
}
