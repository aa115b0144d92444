// The width of a quantile's interval, beside that of order statistics on the same samples.
import { confidenceIntervals, privateBootstrap, quantiles } from 'dpboot';
import { binomialMass } from '../../harness/binomial.js';
import type { Cell } from '../../harness/simulate.js';
import type { Trial } from '../../harness/simulation.js';
import { average, averageOf } from '../../harness/summary.js';
import { COLUMNS, drawColumn } from '../../populations/columns.js';

export const LEVEL = 0.9;
export const BUDGETS = {
  'μ = 1': { mu: 1, delta: 1e-6 },
  'ε = 1': { epsilon: 1, delta: 1e-6 },
};

export interface WidthSetting {
  readonly column: keyof typeof COLUMNS;
  readonly bounds: readonly [number, number];
  readonly probabilities: readonly number[];
  readonly n: number;
  readonly budget: keyof typeof BUDGETS;
}

/** The least count that a binomial is at or below with this chance. */
function binomialQuantile(chance: number, n: number, p: number): number {
  let count = 0;
  for (let left = chance; (left -= binomialMass(count, n, p)) > 0;) count++;
  return count;
}

/** @public Worker threads load it by name. */
export const quantileWidthTrial: Trial<WidthSetting> = (setting) => {
  const { bounds, probabilities, n, budget } = setting;
  const column = COLUMNS[setting.column]();
  const statistic = quantiles({ column: 'x', bounds, probabilities });
  const ranks = probabilities.map((p) => [
    binomialQuantile((1 - LEVEL) / 2, n, p),
    binomialQuantile((1 + LEVEL) / 2, n, p) + 1,
  ]);
  return (random) => {
    const x = drawColumn(column, n, random);
    const release = privateBootstrap({ x }, statistic, { privacy: BUDGETS[budget], random });
    const sorted = x.toSorted();
    const outcomes = confidenceIntervals(release, { level: LEVEL }).flatMap(
      ({ lower, upper }, j): [string, number][] => {
        const truth = column.quantile(probabilities[j]);
        return [
          [`covers ${j}`, +(lower <= truth && truth <= upper)],
          [`width ${j}`, upper - lower],
          [`plain ${j}`, sorted[ranks[j][1] - 1] - sorted[ranks[j][0] - 1]],
        ];
      },
    );
    return Object.fromEntries(outcomes);
  };
};

/** For each quantile, its coverage and its ratio of mean widths, with that ratio's error. */
export function widthsOf({ setting, outcomes }: Cell<WidthSetting>) {
  return setting.probabilities.map((probability, j) => {
    const plain = averageOf(outcomes, `plain ${j}`).mean;
    const ratio = averageOf(outcomes, `width ${j}`).mean / plain;
    const residuals = outcomes.map((run) => run[`width ${j}`] - ratio * run[`plain ${j}`]);
    const coverage = averageOf(outcomes, `covers ${j}`).mean;
    return { probability, coverage, ratio, error: average(residuals).error / plain };
  });
}
