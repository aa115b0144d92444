import type { Guesses, Plan, WidthForecast } from 'dpboot';
import { type Child, element, note, strong } from '../../ui/element.js';
import { count, digits, percent, upperBound } from '../../ui/numbers.js';
import { adviceInPageTerms } from '../advice.js';

/** A smaller chance of giving up is not worth a sentence. */
const NOTABLE_CHANCE = 0.005;

const widthOf = ({ expected, worst }: WidthForecast): number => expected ?? worst;

/** An intercept is nearly always the widest, and seldom what was asked for. */
function ofInterest(widths: readonly WidthForecast[]): readonly WidthForecast[] {
  const slopes = widths.filter(({ name }) => !/(^|: )intercept$/.test(name));
  return slopes.length > 0 ? slopes : widths;
}

const widestOf = (widths: readonly WidthForecast[]): WidthForecast =>
  widths.reduce((a, b) => (widthOf(b) > widthOf(a) ? b : a));

/** The interval that {@link describeWidth} is about. */
export function describeSubject({ widths, level }: Plan): string {
  const interval = `${percent(level)} interval`;
  if (widths.length === 1) return `a ${interval}`;
  return `the ${interval} for ${widestOf(ofInterest(widths)).name}`;
}

/** The widest interval's width. It says "at most" only of a figure that holds for any data. */
export function describeWidth(plan: Plan, isCertain = true): [width: string, rest: string] {
  const widths = ofInterest(plan.widths);
  const widest = widestOf(widths);
  const worst = Math.max(...widths.map((width) => width.worst));
  // A quantile's worst is the whole range, which tells nobody anything.
  const isQuantile = plan.replicates === 0;
  const isWorst =
    isCertain && !isQuantile && worst < Infinity && widths.every((width) => width.isWorst);
  if (isQuantile && widest.expected === null) {
    return ['of unknown width', ', without a guess at the standard deviation'];
  }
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
export function forecastNote(plan: Plan, guesses: Guesses, isSizeGuessed: boolean): Child[] {
  const { widths, n, assumption, warnings } = plan;
  const [width, rest] = describeWidth(plan, !isSizeGuessed);
  const assumed = [assumption, isSizeGuessed && `${count(n)} rows remain`].filter(Boolean);
  const spreads = Object.entries(guesses.spreads ?? {}).map(([name, sd]) => `${sd} for ${name}`);
  const isGuessUsed = widths.some(({ expected }) => expected !== null);
  const isUnguessed = spreads.length + Object.keys(guesses.shares ?? {}).length === 0;
  const notes = [
    isGuessUsed && spreads.length > 0 && `Guessed standard deviation: ${spreads.join(', ')}.`,
    assumed.length > 0 && `This assumes that ${assumed.join('; ')}. It can be wider.`,
    isUnguessed && 'Guesses about the data go under “3. Budget”.',
  ].filter(Boolean);
  return [
    element('p', {}, `Expect ${describeSubject(plan)} to be `, strong(width), `${rest}.`),
    ...[describeGivingUp(plan), ...warnings.map(adviceInPageTerms)]
      .filter(Boolean)
      .map((warning) => element('p', { class: 'caution' }, warning)),
    notes.length > 0 && note(notes.join(' ')),
  ];
}
