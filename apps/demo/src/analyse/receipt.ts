import {
  describeStatistic,
  type EpsilonDelta,
  isStudyRelease,
  type ReadingOptions,
  type StudySpec,
} from 'dpboot';
import type { Made } from './tasks/data-tasks.js';

/** A release that has been paid for, with what the page needs to show it again. */
export interface Receipt extends Made {
  readonly charge: EpsilonDelta;
  /** The name of the data's file. */
  readonly source: string;
  readonly reading: ReadingOptions;
  /** For a study, what it was made from. */
  readonly spec?: StudySpec;
}

export function titleOf(release: Made['release']): string {
  return isStudyRelease(release)
    ? (release.title ?? 'Results of the study')
    : describeStatistic(release.statistic);
}
