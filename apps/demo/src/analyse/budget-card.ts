import type { EpsilonDelta } from 'dpboot';
import { box, card, element, fill, note } from '../ui/element.js';
import { count } from '../ui/numbers.js';
import { figures } from '../ui/table.js';
import { type Receipt, titleOf } from './receipt.js';
import { amount, totalSpent } from './spending.js';

/** What all the releases from the open file have spent. */
export function createBudgetCard() {
  const body = box('fields');
  let total: EpsilonDelta | undefined;

  /** A bar for each release. */
  function meter(receipts: readonly Receipt[], whole: number): HTMLElement {
    const bars = receipts.map(({ release, charge }) => {
      const bar = element('span', { title: titleOf(release) });
      bar.style.width = `${(100 * charge.epsilon) / whole}%`;
      return bar;
    });
    return element('div', { class: 'meter', 'aria-hidden': 'true' }, ...bars);
  }

  return {
    node: card('Budget spent so far', body),
    /** With no new total, the last one stands. */
    show(receipts: readonly Receipt[], newTotal = total): void {
      total = newTotal;
      const spent = totalSpent(receipts.map(({ charge }) => charge));
      const share = (key: keyof EpsilonDelta): string =>
        total ? `${amount(spent[key])} of ${amount(total[key])}` : amount(spent[key]);
      fill(
        body,
        figures([
          ['ε spent', share('epsilon')],
          ['δ spent', share('delta')],
          ['Releases', count(receipts.length)],
        ]),
        total && meter(receipts, total.epsilon),
        note(
          'This page counts for each file until you close or reload it. To keep a budget for ' +
            'good, use the command with a ledger.',
        ),
      );
    },
  };
}
