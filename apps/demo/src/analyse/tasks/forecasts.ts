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

export function forecast(input: { statistic: StatisticRequest; options: PlanOptions }): Plan {
  return planRelease(makeStatistic(input.statistic), input.options);
}

export function forecastStudy(input: { spec: StudySpec; n: number; level: number }): StudyPlan {
  return planStudy(defineStudy(input.spec), { n: input.n, level: input.level });
}
