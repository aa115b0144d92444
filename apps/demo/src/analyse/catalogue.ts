import {
  correlation,
  groupMeans,
  linearRegression,
  logisticRegression,
  mean,
  meanDifference,
  proportion,
  quantileRegression,
  ratio,
  type Statistic,
  variance,
} from 'dpboot';

export const STATISTICS = {
  mean: { label: 'Mean', make: mean },
  proportion: { label: 'Proportion', make: proportion },
  groupMeans: { label: 'Means by group', make: groupMeans },
  meanDifference: { label: 'Difference of two means', make: meanDifference },
  ratio: { label: 'Ratio of two means', make: ratio },
  variance: { label: 'Variance', make: variance },
  correlation: { label: 'Correlation', make: correlation },
  linearRegression: { label: 'Linear regression', make: linearRegression },
  logisticRegression: { label: 'Logistic regression', make: logisticRegression },
  quantileRegression: { label: 'Quantile regression', make: quantileRegression },
};

export type StatisticName = keyof typeof STATISTICS;

/** A statistic as plain data, which can go to the worker. */
export interface StatisticRequest {
  readonly name: StatisticName;
  readonly settings: object;
}

/** The library checks the settings. */
export function makeStatistic({ name, settings }: StatisticRequest): Statistic {
  return STATISTICS[name].make(settings as never);
}
