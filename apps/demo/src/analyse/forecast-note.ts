import type { Plan } from 'dpboot';
import { type Child, element, note, strong } from '../ui/element.js';
import { count, digits, percent, upperBound } from '../ui/numbers.js';

/** The width to expect, in words. */
export function forecastNote(plan: Plan, sd: number | undefined): Child[] {
  const { widths, level, assumption, replicates, resampleSize, warnings } = plan;
  const widest = widths.reduce((a, b) =>
    (b.expected ?? b.worst) > (a.expected ?? a.worst) ? b : a,
  );
  const subject =
    widths.length > 1 ? `the widest ${percent(level)} interval` : `a ${percent(level)} interval`;
  const worst = upperBound(widest.worst, 2);
  const width =
    widest.expected === null
      ? [`Expect ${subject} to be `, strong(`at most ${worst} wide`), '.']
      : [
          `Expect ${subject} to be `,
          strong(`about ${digits(widest.expected, 2)} wide`),
          `, and at most ${worst}.`,
        ];
  return [
    element('p', {}, ...width),
    note(
      `From ${count(replicates)} resamples of ${count(resampleSize)} row${resampleSize === 1 ? '' : 's'}.`,
      sd !== undefined && ` The standard deviation is guessed to be ${sd}.`,
      assumption && ` This assumes that ${assumption}.`,
    ),
    ...warnings.map((warning) => element('p', { class: 'caution' }, warning)),
  ];
}
