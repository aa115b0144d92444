import {
  confidenceIntervals,
  type Interval,
  type IntervalOptions,
  parseIntervalOptions,
} from '@dpboot/deconv';
import { checkInteger } from '@dpboot/numeric';
import { parseStudyRelease } from './parse-study-release.js';
import type { StudyRelease } from './study-release.js';

/** The answer to one question of a study. */
export interface StudyResult {
  /** The question's name. */
  readonly name: string;
  /** An interval for each of its parameters. */
  readonly intervals: readonly Interval[];
}

/**
 * The intervals of every question of a study. It sees only the release, so it is free. With
 * `simultaneous`, the level holds for all parameters of all questions together.
 */
export function studyIntervals(
  release: StudyRelease,
  options: IntervalOptions = {},
): StudyResult[] {
  const { simultaneous, familySize } = parseIntervalOptions(options);
  const { questions } = parseStudyRelease(release);
  const total = questions.reduce((sum, { release }) => sum + release.parameters.length, 0);
  if (familySize !== undefined) checkInteger('familySize', familySize, total);
  const joint = simultaneous ? { ...options, familySize: familySize ?? total } : options;
  return questions.map(({ name, release }) => ({
    name,
    intervals: confidenceIntervals(release, joint),
  }));
}
