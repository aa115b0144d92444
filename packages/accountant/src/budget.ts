import { checkNonNegative, checkObject, DpbootError, invalidArgument } from '@dpboot/numeric';
import { fromExact, toExact } from './decimal.js';
import type { EpsilonDelta, MuDelta } from './target.js';

/** A running total of privacy spent, in the one form that its limit has. */
export interface Budget<Amount extends EpsilonDelta | MuDelta = EpsilonDelta | MuDelta> {
  /** The most that may be spent. */
  readonly limit: Amount;
  /** All the charges together, rounded up. */
  readonly spent: Amount;
  /** The largest charge that still fits, rounded down. */
  readonly remaining: Amount;
  /** Whether the charge fits. It spends nothing. */
  canSpend(charge: Amount): boolean;
  /** Throws what {@link Budget.spend} would throw, and spends nothing. */
  check(charge: Amount): void;
  /** Records the charge. If it does not fit, throws `BUDGET_EXCEEDED` and records nothing. */
  spend(charge: Amount): void;
}

type Amount = EpsilonDelta | MuDelta;
type Exact = readonly [loss: bigint, delta: bigint];

/**
 * An (ε, δ) budget, whose charges add in ε and in δ. That holds even when each charge is chosen
 * after seeing earlier answers. The sums are exact in decimal.
 *
 * @example
 * ```ts
 * import { createBudget } from '@dpboot/accountant';
 *
 * const budget = createBudget({ epsilon: 1, delta: 1e-5 });
 * budget.spend({ epsilon: 0.1, delta: 1e-6 });
 * budget.remaining; // { epsilon: 0.9, delta: 0.000009 }
 * ```
 */
export function createBudget(limit: EpsilonDelta): Budget<EpsilonDelta>;
/** A (μ, δ) budget, whose charges add in μ² and in δ. */
export function createBudget(limit: MuDelta): Budget<MuDelta>;
/** A budget of whichever form the limit has. */
export function createBudget(limit: EpsilonDelta | MuDelta): Budget;
export function createBudget(limit: Amount): Budget {
  const key = checkObject('limit', limit).mu === undefined ? 'epsilon' : 'mu';
  const power = key === 'mu' ? 2 : 1;
  const read = (name: string, amount: Amount): Exact => {
    const given = checkForm(name, amount, key);
    const delta = checkNonNegative('delta', given.delta);
    if (delta >= 1) throw invalidArgument('delta', 'below 1', delta);
    return [toExact(checkNonNegative(key, given[key]), power), toExact(delta, 1)];
  };
  const write = ([loss, chance]: Exact, rounding: 'up' | 'down'): Amount => {
    const [value, delta] = [fromExact(loss, power, rounding), fromExact(chance, 1, rounding)];
    return key === 'mu' ? { mu: value, delta } : { epsilon: value, delta };
  };
  const show = (amount: Exact, rounding: 'up' | 'down'): string =>
    Object.entries(write(amount, rounding))
      .map(([name, value]) => `${name} ${value}`)
      .join(' and ');
  const minus = (a: Exact, b: Exact): Exact => [a[0] - b[0], a[1] - b[1]];

  const total = read('limit', limit);
  let left = total;
  const fits = (cost: Exact): boolean => minus(left, cost).every((rest) => rest >= 0n);
  const affordable = (charge: Amount): Exact => {
    const cost = read('charge', charge);
    if (fits(cost)) return cost;
    const message =
      `a charge of ${show(cost, 'up')} is more than the budget has left, ` +
      `${show(left, 'down')}. Nothing was spent. Ask for less`;
    throw new DpbootError('BUDGET_EXCEEDED', message);
  };
  return {
    limit: Object.freeze(write(total, 'down')),
    get spent() {
      return write(minus(total, left), 'up');
    },
    get remaining() {
      return write(left, 'down');
    },
    canSpend: (charge) => fits(read('charge', charge)),
    check: (charge) => void affordable(charge),
    spend(charge) {
      left = minus(left, affordable(charge));
    },
  };
}

function checkForm(name: string, amount: Amount, key: string): Record<string, unknown> {
  const given = checkObject(name, amount);
  const isAsymptotic = given.accounting !== undefined;
  if (!isAsymptotic && given[key] !== undefined) return checkObject(name, given, [key, 'delta']);
  const advice = isAsymptotic
    ? 'An asymptotic mu is no guarantee'
    : 'A budget adds amounts of one form';
  const message = `${name} must be { ${key}, delta }. ${advice}; account(event).${key}(delta).upper certifies one`;
  throw new DpbootError('INVALID_ARGUMENT', message, { argument: name });
}
