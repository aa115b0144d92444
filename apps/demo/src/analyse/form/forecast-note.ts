import type { Plan, WidthForecast } from 'dpboot';
import { type Child, element, note, strong } from '../../ui/element.js';
import { count, digits, percent, upperBound } from '../../ui/numbers.js';

/** A smaller chance of giving up is not worth a sentence. */
const NOTABLE_CHANCE = 0.005;

const widthOf = ({ expected, worst }: WidthForecast): number => expected ?? worst;

/** The widest interval's width. It says "at most" only of a figure that holds for any data. */
export function describeWidth({ widths }: Plan, isCertain = true): [width: string, rest: string] {
  const widest = widths.reduce((a, b) => (widthOf(b) > widthOf(a) ? b : a));
  const worst = Math.max(...widths.map((width) => width.worst));
  const isWorst = isCertain && worst < Infinity && widths.every((width) => width.isWorst);
  if (widthOf(widest) === Infinity) return ['of any width', ''];
  if (widest.expected !== null) {
    const rest = isWorst ? `, and at most ${upperBound(worst, 2)}` : '';
    return [`about ${digits(widest.expected, 2)} wide`, rest];
  }
  return isWorst
    ? [`at most ${upperBound(worst, 2)} wide`, '']
    : [`about ${digits(worst, 2)} wide`, ' if the data varies a lot'];
}

/** The chance that a release is paid for and gives no answer, if it is worth saying. */
export function describeGivingUp({ widths }: Plan): string {
  const chance = Math.max(...widths.map(({ chanceUnresolved }) => chanceUnresolved));
  if (chance < NOTABLE_CHANCE) return '';
  const share = chance > 1 - NOTABLE_CHANCE ? 'over 99%' : `about ${percent(chance, 2)}`;
  return `The chance of paying and getting no answer is ${share}.`;
}

/** The width to expect, in words. `isSizeGuessed` when the plan's n is a guess at what remains. */
export function forecastNote(plan: Plan, sd: number | undefined, isSizeGuessed: boolean): Child[] {
  const { widths, level, n, assumption, warnings } = plan;
  const subject = `${widths.length > 1 ? 'the widest' : 'a'} ${percent(level)} interval`;
  const [width, rest] = describeWidth(plan, !isSizeGuessed);
  const assumed = [assumption, isSizeGuessed && `${count(n)} rows remain`].filter(Boolean);
  const notes = [
    sd !== undefined && `The standard deviation is guessed to be ${sd}.`,
    sd === undefined &&
      widths.every(({ expected }) => expected === null) &&
      'A guess at the standard deviation, under Budget, would sharpen this.',
    assumed.length > 0 && `This assumes that ${assumed.join('; ')}. It can be wider.`,
  ].filter(Boolean);
  return [
    element('p', {}, `Expect ${subject} to be `, strong(width), `${rest}.`),
    ...[describeGivingUp(plan), ...warnings]
      .filter(Boolean)
      .map((warning) => element('p', { class: 'caution' }, warning)),
    notes.length > 0 && note(notes.join(' ')),
  ];
}
