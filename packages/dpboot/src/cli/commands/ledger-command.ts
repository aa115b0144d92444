import { account, type EpsilonDelta, gaussianEvent, type MuDelta } from '@dpboot/accountant';
import { checkOpenProbability, invalidArgument } from '@dpboot/numeric';
import type { Command } from 'commander';
import { exactly, toDigits } from '../../wording/decimal.js';
import type { Ledger, PrivacyAmount } from '../../node/ledger-format.js';
import {
  createLedger,
  describeAmount,
  describeRemaining,
  ledgerWarnings,
  readLedger,
  TOTAL_DIGITS,
} from '../../node/ledger.js';
import {
  budgetFlags,
  defineFlags,
  type JsonValue,
  numberFlag,
  privacyOf,
  type PrivacyValues,
} from '../flags/flags.js';
import type { Block, Terminal } from '../terminal.js';

interface ShowValues extends JsonValue {
  readonly delta?: number;
}

type Epsilons = Record<'budget' | 'spent', EpsilonDelta>;

const EPSILON_DIGITS = 3;
const CREATE = 'ledger create wages.ledger.json --epsilon 3 --delta 1e-5';
const SHOW = 'ledger show wages.ledger.json';

export function addLedgerCommand(program: Command, terminal: Terminal): void {
  const parent = program
    .command('ledger')
    .description('create or show a budget that --ledger charges releases to')
    .addHelpText('after', `\nExamples:\n  dpboot ${CREATE}\n  dpboot ${SHOW} --json`);

  const create = parent
    .command('create')
    .description('start a budget')
    .argument('<file>', 'the ledger to make; it must not exist');
  defineFlags(create, { Budget: budgetFlags() }, [CREATE]).action(
    async (path: string, values: PrivacyValues & JsonValue) => {
      const ledger = await createLedger(path, privacyOf(values) as PrivacyAmount);
      terminal.answer(values, ledger, () => [
        `Created the ledger ${path}, with a budget of ${describeAmount(ledger.budget)}.`,
        'Give it to each release as --ledger. One that would overspend is then refused.',
      ]);
    },
  );

  const show = parent
    .command('show')
    .description('the budget, its charges and what is left')
    .argument('<file>', 'the ledger');
  const Question = [
    numberFlag(
      '--delta <number>',
      "for a μ ledger, give ε at this δ (default: twice the budget's)",
    ),
  ];
  defineFlags(show, { Question }, [SHOW]).action(async (path: string, values: ShowValues) => {
    const ledger = await readLedger(path);
    const asEpsilon = epsilonsOf(ledger, values.delta);
    terminal.answer(values, { ...ledger, asEpsilon }, () => describeLedger(ledger, asEpsilon));
    for (const warning of ledgerWarnings(ledger)) terminal.notify('warning', warning);
    if (ledger.charges.some((charge) => !charge.private)) {
      terminal.notify(
        'warning',
        'Some charges are for seeded runs. If one was published, the total does not hold.',
      );
    }
  });
}

/** The totals of a μ ledger as (ε, δ), which is how a guarantee is usually quoted. */
function epsilonsOf({ budget, spent }: Ledger, given: number | undefined): Epsilons | undefined {
  if (!('mu' in budget && 'mu' in spent)) {
    if (given === undefined) return undefined;
    throw invalidArgument('delta', 'left out for a ledger that is kept in ε', given);
  }
  const delta = checkOpenProbability(
    'delta',
    given ?? Math.min(2 * budget.delta, (1 + budget.delta) / 2),
  );
  if (delta <= budget.delta) {
    throw invalidArgument('delta', `above the budget's own δ of ${exactly(budget.delta)}`, delta);
  }
  // The profile is at most δ₀ + δ_μ(ε), so the Gaussian part has only what δ₀ leaves of δ.
  const convert = ({ mu, delta: own }: MuDelta): EpsilonDelta => ({
    epsilon: account(gaussianEvent(mu)).epsilon(delta - own).upper,
    delta,
  });
  return { budget: convert(budget), spent: convert(spent) };
}

function describeLedger(ledger: Ledger, asEpsilon: Epsilons | undefined): Block[] {
  const also = (amount: EpsilonDelta | undefined): string =>
    amount
      ? `which gives ε = ${toDigits(amount.epsilon, EPSILON_DIGITS, 'up')} at δ = ${exactly(amount.delta)}`
      : '';
  const spent = describeAmount(ledger.spent, (value) => toDigits(value, TOTAL_DIGITS, 'up'));
  const totals = [
    ['Budget', describeAmount(ledger.budget), also(asEpsilon?.budget)],
    ['Spent', spent, also(asEpsilon?.spent)],
    ['Left', describeRemaining(ledger), ''],
  ];
  const rows = ledger.charges.map((charge) => [
    charge.time.slice(0, 19).replace('T', ' '),
    describeAmount(charge.cost),
    charge.private ? charge.statistic : `${charge.statistic} (not private)`,
    charge.source ?? '',
  ]);
  return [
    totals,
    rows.length > 0
      ? [['Time (UTC)', 'Cost', 'Statistic', 'Source'], ...rows]
      : 'Nothing has been charged.',
  ];
}
