import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import type { Population } from './population.js';

/** The regions, which the population holds as their places in this list. */
export const REGIONS = ['northeast', 'midwest', 'south', 'west'];
export const TOP_WAGE = 2500;
const HIGH_WAGE = 750;

let population: Population | undefined;

/** The example file as numbers, with wage clamped to [0, 2500] and `highWage` for wage ≥ 750. */
export function examplePopulation(): Population {
  if (population) return population;
  const text = readFileSync(new URL('../../../../examples/cps1988.csv', import.meta.url), 'utf8');
  const { data } = Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true });
  const column = (read: (row: Record<string, string>) => number) => Float64Array.from(data, read);
  return (population = {
    wage: column(({ wage }) => Math.min(+wage, TOP_WAGE)),
    highWage: column(({ wage }) => +(+wage >= HIGH_WAGE)),
    education: column(({ education }) => +education),
    experience: column(({ experience }) => +experience),
    parttime: column(({ parttime }) => +(parttime === 'yes')),
    region: column(({ region }) => REGIONS.indexOf(region)),
  });
}
