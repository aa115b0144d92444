import { parseRelease, type Release } from '@dpboot/mechanisms';
import { parseStudyRelease } from './study/release/parse-study-release.js';
import { isStudyRelease, type StudyRelease } from './study/release/study-release.js';

/** What a run that spends privacy gives: the release of one statistic, or of a study. */
export type Published = Release | StudyRelease;

export function parsePublished(value: unknown): Published {
  return isStudyRelease(value) ? parseStudyRelease(value) : parseRelease(value);
}

export function releasesOf(published: Published): Release[] {
  return isStudyRelease(published)
    ? published.questions.map(({ release }) => release)
    : [published];
}
