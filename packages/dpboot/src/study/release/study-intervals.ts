import {
  confidenceIntervals,
  type Interval,
  type IntervalOptions,
  parseIntervalOptions,
} from '@dpboot/deconv';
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
  const { level, simultaneous, omega } = parseIntervalOptions(options);
  const { questions } = parseStudyRelease(release);
  const total = questions.reduce((sum, { release }) => sum + release.parameters.length, 0);
  return questions.map(({ name, release }) => {
    const part = simultaneous ? release.parameters.length / total : 1;
    const own = { ...options, level: 1 - (1 - level) * part, omega: omega && omega * part };
    const intervals = confidenceIntervals(release, simultaneous ? own : options);
    return { name, intervals: intervals.map((interval) => ({ ...interval, level })) };
  });
}
