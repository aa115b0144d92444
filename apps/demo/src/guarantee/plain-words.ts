import { type Child, element, note, strong } from '../ui/element.js';
import { count, digits, percent, upperBound } from '../ui/numbers.js';
import { figures, table } from '../ui/table.js';
import type { Assessment } from './assess.js';
import { DELTA, FALSE_ALARM_RATES } from './questions.js';

/** A smaller gap than this is not worth a warning. */
const CLOSE = 0.02;

const atMost = (share: number): string => `${upperBound(Math.min(100, 100 * share))}%`;
const oneIn = (rate: number): string => `1 in ${count(Math.round(1 / rate))}`;

/** How the limit theorem's ε stands to the certified one. */
export function compareEpsilons(certified: number, limit: number): string {
  if (Math.abs(certified - limit) <= CLOSE * limit) {
    return `Here the limit theorem is within ${percent(CLOSE)} of what can be certified.`;
  }
  if (certified < limit)
    return 'Here the accountant certifies more privacy than the limit theorem.';
  if (limit === 0) return 'The limit theorem is optimistic here: it sees no loss at all.';
  const ratio = certified / limit;
  const gap = ratio < 2 ? `${percent(ratio - 1, 2)} larger` : `${digits(ratio, 2)} times as large`;
  return `The limit theorem is optimistic here: the certified ε is ${gap}.`;
}

export function epsilonSummary({ certified, limit }: Assessment): Child[] {
  return [
    figures([
      [`Certified ε at δ = ${digits(DELTA)}`, upperBound(certified.epsilon)],
      ['ε by the limit theorem', digits(limit.epsilon)],
    ]),
    element('p', {}, compareEpsilons(certified.epsilon, limit.epsilon)),
  ];
}

export function attackSummary({ certified, limit }: Assessment): Child[] {
  const rows = FALSE_ALARM_RATES.map((rate, index) => [
    oneIn(rate),
    atMost(certified.detection[index]),
    percent(limit.detection[index]),
  ]);
  return [
    element(
      'p',
      {},
      'Someone knows every row but yours, and sees all the noisy estimates. Asked which of two ' +
        'equally likely records is yours, they are right ',
      strong(`at most ${atMost(certified.accuracy)} of the time`),
      ', where a coin gets 50%.',
    ),
    note('Or they test for your record, and accept some false alarms:'),
    table('The best test', ['False alarms', 'Finds you at most', 'Limit theorem says'], rows),
  ];
}
