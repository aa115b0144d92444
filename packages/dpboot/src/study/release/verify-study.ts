import type { Verification } from '@dpboot/mechanisms';
import { verifyTogether } from '@dpboot/mechanisms/internal';
import { rebuildStatistic, settingsProblems } from '../../built-in.js';
import { parseStudyRelease } from './parse-study-release.js';
import type { StudyRelease } from './study-release.js';

/** What {@link verifyStudy} found. */
export interface StudyVerification extends Verification {
  /** False if some question's statistic is not built in, so that its sensitivity is taken on trust. */
  readonly sensitivityChecked: boolean;
}

const ROUND_OFF = 1e-9;

/**
 * Checks each question as `verifyRelease` does, and that the study's event is all of theirs
 * together and has the stated guarantee. It cannot show that the noise was drawn honestly.
 */
export function verifyStudy(input: StudyRelease): StudyVerification {
  const { questions, ...whole } = parseStudyRelease(input);
  const releases = questions.map(({ release }) => release);
  const statistics = releases.map(({ statistic }) => rebuildStatistic(statistic));
  const { epsilon, problems: found } = verifyTogether({ ...whole, releases }, statistics);
  const total = questions.reduce((sum, { share }) => sum + share, 0);
  const gaps = [total - 1, ...questions.map(({ share, release }) => share - (release.share ?? 1))];
  const problems = [
    ...found,
    ...releases.flatMap(({ statistic }, index) =>
      settingsProblems(statistic).map((problem) => `Question ${index + 1}: ${problem}`),
    ),
  ];
  if (gaps.some((gap) => Math.abs(gap) > ROUND_OFF)) {
    problems.push('Its shares are not those of its questions, or do not add up to 1.');
  }
  const sensitivityChecked = statistics.every((statistic) => statistic !== undefined);
  return { ok: problems.length === 0, epsilon, problems, sensitivityChecked };
}
