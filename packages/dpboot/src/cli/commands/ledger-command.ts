import type { Command } from 'commander';
import { toDigits } from '../../wording/decimal.js';
import type { Ledger, PrivacyAmount } from '../../node/ledger-format.js';
import { createLedger, describeAmount, readLedger } from '../../node/ledger.js';
import {
  budgetFlags,
  defineFlags,
  type JsonValue,
  privacyOf,
  type PrivacyValues,
} from '../flags/flags.js';
import type { Block, Terminal } from '../terminal.js';

/** A total of μ is a square root. What is shown as left must still fit, so it is rounded down. */
const TOTAL_DIGITS = 6;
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
  defineFlags(show, {}, [SHOW]).action(async (path: string, values: JsonValue) => {
    const ledger = await readLedger(path);
    terminal.answer(values, ledger, () => describeLedger(ledger));
    if (ledger.charges.some((charge) => !charge.private)) {
      terminal.notify(
        'warning',
        'Some charges are for seeded runs. If one was published, the total does not hold.',
      );
    }
  });
}

export function describeRemaining({ remaining }: Ledger): string {
  return describeAmount(remaining, (value) => toDigits(value, TOTAL_DIGITS, 'down'));
}

function describeLedger(ledger: Ledger): Block[] {
  const totals = [
    ['Budget', describeAmount(ledger.budget)],
    ['Spent', describeAmount(ledger.spent, (value) => toDigits(value, TOTAL_DIGITS, 'up'))],
    ['Left', describeRemaining(ledger)],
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
