// Quantiles with a filter, weights or groups, each with its true value.
import { type CommonOptions, quantiles, type Statistic } from 'dpboot';
import { examplePopulation } from '../../populations/example.js';
import type { Population } from '../../populations/population.js';

/** A question whose last parameter has a known answer. */
interface Case {
  readonly population: () => Population;
  readonly statistic: Statistic;
  readonly truth: (population: Population) => number;
}

const ask = (probability: number, options: CommonOptions): Statistic =>
  quantiles({ column: 'x', bounds: [0, 100_000], probabilities: [probability], ...options });

/** Part-timers earn little and count ten times, so the weights are both unequal and informative. */
function workers(): Population {
  const { wage, education, experience, region, parttime } = examplePopulation();
  return { x: wage, education, experience, region, weight: parttime.map((is) => 1 + 9 * is) };
}

/** Both medians are 4, but half of all samples put the first at 3, and half put the second at 5. */
function knifeEdges(): Population {
  const group = Float64Array.from({ length: 20_000 }, (_, row) => +(row >= 10_000));
  return { group, x: group.map((_, row) => (row < 4999 ? 3 : row <= 15_000 ? 4 : 5)) };
}

function quantileOf({ x }: Population, probability: number, weightOf: (row: number) => number) {
  const rows = [...x.keys()].sort((a, b) => x[a] - x[b]);
  let left = probability * rows.reduce((sum, row) => sum + weightOf(row), 0);
  return x[rows.find((row) => (left -= weightOf(row)) <= 0) as number];
}

function among(
  probability: number,
  options: CommonOptions,
  weightOf: (population: Population, row: number) => number,
): Case {
  return {
    population: workers,
    statistic: ask(probability, options),
    truth: (p) => quantileOf(p, probability, (row) => weightOf(p, row)),
  };
}

function compared(
  population: () => Population,
  by: string,
  groups: number[],
  compare: 'difference' | 'relative',
): Case {
  return {
    population,
    statistic: ask(0.5, { by, groups, compare }),
    truth(p) {
      const [a, b] = groups.map((group) => quantileOf(p, 0.5, (row) => +(p[by][row] === group)));
      return compare === 'difference' ? b - a : b / a - 1;
    },
  };
}

const WEIGHTED = { weight: { column: 'weight', max: 10 } };

export const QUANTILE_CASES: Record<string, Case> = {
  'median wage, 50% subgroup': among(
    0.5,
    { where: 'experience >= 16' },
    (p, row) => +(p.experience[row] >= 16),
  ),
  '90% of wage, 10% subgroup': among(
    0.9,
    { where: 'education == 18' },
    (p, row) => +(p.education[row] === 18),
  ),
  'weighted median wage': among(0.5, WEIGHTED, (p, row) => p.weight[row]),
  'weighted 10% of wage': among(0.1, WEIGHTED, (p, row) => p.weight[row]),
  "difference of two regions' medians": compared(workers, 'region', [0, 2], 'difference'),
  'the same, relative': compared(workers, 'region', [0, 2], 'relative'),
  'difference of two medians on knife edges': compared(knifeEdges, 'group', [0, 1], 'difference'),
};
