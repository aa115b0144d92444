// These are given no file: the widths to expect come from public values alone.
import {
  defineStudy,
  type Plan,
  type PlanOptions,
  planRelease,
  planStudy,
  type StudyPlan,
  type StudySpec,
} from 'dpboot';
import { makeStatistic, type StatisticRequest } from './requests.js';
import { checkNames } from './slips.js';

export async function forecast(input: {
  statistic: StatisticRequest;
  columns: readonly string[];
  options: PlanOptions;
}): Promise<Plan> {
  const statistic = makeStatistic(input.statistic);
  await checkNames(statistic, input.columns);
  return planRelease(statistic, input.options);
}

export function forecastStudy(input: { spec: StudySpec; n: number; level: number }): StudyPlan {
  return planStudy(defineStudy(input.spec), { n: input.n, level: input.level });
}
