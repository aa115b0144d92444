import { createTable } from '@dpboot/mechanisms';
import { encodeData, evaluateWhole } from '@dpboot/mechanisms/internal';
import { linearRegression, logisticRegression, quantileRegression } from '@dpboot/regression';
import { exampleColumns } from '../../../test/support/samples.js';

const { wage, education, experience, region, parttime } = exampleColumns();

/** The example file, with the outcome of its logistic fits. */
export const population = {
  wage,
  education,
  experience,
  region,
  parttime,
  high: wage.map((w) => w >= 750),
};

export const ONE = { education: [0, 18] };
export const SEVERAL = {
  ...ONE,
  experience: [-4, 63],
  region: { levels: ['northeast', 'midwest', 'south', 'west'] },
};

const ofWage = { outcome: 'wage', bounds: [0, 2500] };
export const linear = (features) => linearRegression({ ...ofWage, features });
export const logistic = (features, penalty?) =>
  logisticRegression({ outcome: 'high', features, penalty });
export const quantile = (features, penalty, tau?) =>
  quantileRegression({ ...ofWage, features, penalty, tau });

/** Each kind of regression, from its features. */
export const KINDS = Object.entries({
  linear,
  logistic: (features) => logistic(features),
  'penalised logistic': (features) => logistic(features, 1),
  quantile: (features) => quantile(features, 1),
});

/** The vector that would get noise. */
export function vectorOf(statistic, kernel, columns, counts?) {
  const table = createTable(columns, { counts });
  return evaluateWhole(kernel, encodeData(table, statistic.columns, 'scaled', 'refuse'));
}

export const distance = (a, b) => Math.hypot(...a.map((value, j) => value - b[j]));
