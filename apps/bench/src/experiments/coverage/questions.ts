// Each statistic as a question about the example data, with its answer without privacy.
import { exactCoefficients } from '@dpboot/regression/internal';
import * as dpboot from 'dpboot';
import { REGIONS, TOP_WAGE } from '../../populations/example.js';
import { covarianceOf, meanOf, type Population } from '../../populations/population.js';

export interface Question {
  readonly statistic: dpboot.Statistic;
  /** One value a parameter. */
  readonly exact: (data: Population) => number[];
  /** Whether the width is held to a target. Regressions on several features are not. */
  readonly hasWidthTarget: boolean;
}

const wage = { column: 'wage', bounds: [0, TOP_WAGE] } as const;
const education = { column: 'education', bounds: [0, 18] } as const;
const regions = REGIONS.map((_, code) => code);
const [NORTHEAST, SOUTH] = ['northeast', 'south'].map((name) => REGIONS.indexOf(name));

function regionMeans(data: Population): number[] {
  const [sums, sizes] = [regions.map(() => 0), regions.map(() => 0)];
  data.region.forEach((code, row) => {
    sums[code] += data.wage[row];
    sizes[code]++;
  });
  return sums.map((sum, code) => sum / sizes[code]);
}

const ask = (statistic: dpboot.Statistic, exact: Question['exact']): Question => ({
  statistic,
  exact,
  hasWidthTarget: true,
});
const fit = (statistic: dpboot.Statistic): Question => ({
  statistic,
  exact: (data) => exactCoefficients(statistic, data),
  hasWidthTarget: statistic.parameters.length === 2,
});
const one = { education: education.bounds };
const three = { ...one, experience: [-4, 63], parttime: { levels: [0, 1] } } as const;
const onWage = { outcome: 'wage', bounds: wage.bounds };

export const QUESTIONS: Record<string, Question> = {
  mean: ask(dpboot.mean(wage), (data) => [meanOf(data.wage)]),
  proportion: ask(dpboot.proportion({ column: 'parttime' }), (data) => [meanOf(data.parttime)]),
  'group means': ask(dpboot.groupMeans({ ...wage, by: 'region', groups: regions }), regionMeans),
  difference: ask(
    dpboot.meanDifference({ ...wage, by: 'region', groups: [NORTHEAST, SOUTH] }),
    (data) => {
      const means = regionMeans(data);
      return [means[NORTHEAST] - means[SOUTH]];
    },
  ),
  ratio: ask(dpboot.ratio({ numerator: wage, denominator: education }), (data) => [
    meanOf(data.wage) / meanOf(data.education),
  ]),
  variance: ask(dpboot.variance(wage), (data) => [covarianceOf(data.wage, data.wage)]),
  correlation: ask(dpboot.correlation({ x: education, y: wage }), ({ education: x, wage: y }) => [
    covarianceOf(x, y) / Math.sqrt(covarianceOf(x, x) * covarianceOf(y, y)),
  ]),
  linear: fit(dpboot.linearRegression({ ...onWage, features: one })),
  logistic: fit(dpboot.logisticRegression({ outcome: 'highWage', features: one })),
  'logistic, c = 1': fit(
    dpboot.logisticRegression({ outcome: 'highWage', features: one, penalty: 1 }),
  ),
  'quantile, c = 1': fit(dpboot.quantileRegression({ ...onWage, features: one, penalty: 1 })),
  'linear, 3 features': fit(dpboot.linearRegression({ ...onWage, features: three })),
  'logistic, 3 features': fit(dpboot.logisticRegression({ outcome: 'highWage', features: three })),
};
