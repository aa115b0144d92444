import { normalQuantile } from '@dpboot/numeric';
import { meanOf, type Population } from '../populations/population.js';

type Term = (row: number) => number;

/** A population's value, and its estimate's standard deviation per person without privacy. */
export interface Target {
  readonly value: number;
  readonly sd: number;
}

/** The quotient of two sums over a population, with its spread by linearisation. */
export function quotient(population: Population, top: Term, bottom: Term = () => 1): Target {
  const [first] = Object.values(population);
  const average = (term: Term): number => meanOf(first.map((_, row) => term(row)));
  const divisor = average(bottom);
  const value = average(top) / divisor;
  return {
    value,
    sd: Math.sqrt(average((row) => (top(row) - value * bottom(row)) ** 2)) / divisor,
  };
}

/** The width of the usual normal interval from n people. */
export function plainWidth({ sd }: Target, n: number, level: number): number {
  return (2 * normalQuantile((1 + level) / 2) * sd) / Math.sqrt(n);
}
