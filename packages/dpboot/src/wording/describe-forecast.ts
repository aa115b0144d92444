import type { Plan, WidthForecast } from '@dpboot/mechanisms';
import { exactly, percent, toDigits } from './decimal.js';

const WIDTH_DIGITS = 3;
/** A smaller chance of giving up is not worth a column. */
const NOTABLE_CHANCE = 0.005;

/** The columns that some forecast has something for. `sd` is the user's guess, if any. */
export function forecastColumns(
  widths: readonly WidthForecast[],
  sd?: number,
): { headings: string[]; cellsOf: (forecast: WidthForecast) => string[] } {
  const write = (width: number | null): string =>
    width === null ? '' : toDigits(width, WIDTH_DIGITS, 'up');
  const columns: [heading: string, isShown: boolean, cell: (each: WidthForecast) => string][] = [
    [
      widths.every(({ isWorst }) => isWorst) ? 'At worst' : 'Pessimistic',
      true,
      ({ worst }) => write(worst),
    ],
    [
      sd === undefined ? 'Expected' : `With sd ${exactly(sd)}`,
      widths.some(({ expected }) => expected !== null),
      ({ expected }) => write(expected),
    ],
    ['Best possible', widths.some(({ limit }) => limit !== null), ({ limit }) => write(limit)],
    [
      'Chance of giving up',
      widths.some(mayGiveUp),
      ({ chanceUnresolved }) => writeChance(chanceUnresolved),
    ],
  ];
  const shown = columns.filter(([, isShown]) => isShown);
  return {
    headings: shown.map(([heading]) => heading),
    cellsOf: (forecast) => shown.map(([, , cell]) => cell(forecast)),
  };
}

function mayGiveUp({ chanceUnresolved }: WidthForecast): boolean {
  return chanceUnresolved >= NOTABLE_CHANCE;
}

function writeChance(chance: number): string {
  if (chance < NOTABLE_CHANCE) return 'under 1%';
  return chance > 1 - NOTABLE_CHANCE ? 'over 99%' : percent(Math.round(100 * chance) / 100, 2);
}

/** What a plan's widths rest on, as sentences. */
export function describeAssumptions({ widths, assumption }: Plan): string[] {
  const sentences = assumption ? [`These widths assume that ${assumption}.`] : [];
  if (widths.some(({ isWorst }) => !isWorst))
    sentences.push('Other data can give a wider interval.');
  if (widths.some(mayGiveUp)) {
    sentences.push('A release that gives up still spends its budget, and reports the whole range.');
  }
  return sentences;
}
