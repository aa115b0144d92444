import type { AsyncBootstrapOptions, BootstrapOptions, Data } from '@dpboot/mechanisms';
import { releaseTogether, releaseTogetherAsync } from '@dpboot/mechanisms/internal';
import type { Study } from './definition/spec.js';
import { type StudyTerms, withTerms } from './definition/terms.js';
import { STUDY_FORMAT, type StudyRelease } from './release/study-release.js';

/** Options of {@link privateStudy}. Progress counts the replicates of all the questions. */
export interface StudyOptions extends StudyTerms, Pick<BootstrapOptions, 'random' | 'onProgress'> {}

/** Options of {@link privateStudyAsync}. */
export interface AsyncStudyOptions
  extends StudyOptions, Pick<AsyncBootstrapOptions, 'signal' | 'threads'> {}

/**
 * Answers every question of a study under its one budget, or none. **Each call spends that budget
 * again.** The data is in memory, or is a table that was read with the study's `columns`.
 *
 * @example
 * ```ts
 * import { defineStudy, privateStudy, studyIntervals } from 'dpboot';
 * import { readTable } from 'dpboot/node';
 *
 * const study = defineStudy({
 *   privacy: { epsilon: 1, delta: 1e-6 },
 *   columns: { wage: [0, 2500] },
 *   questions: [
 *     { statistic: 'mean', column: 'wage' },
 *     { statistic: 'proportion', column: 'parttime' },
 *   ],
 * });
 * const table = await readTable('examples/cps1988.csv', { columns: study.columns });
 * const [wage, parttime] = studyIntervals(privateStudy(table, study));
 * ```
 */
export function privateStudy(data: Data, study: Study, options: StudyOptions = {}): StudyRelease {
  const terms = withTerms(study, options);
  return releaseOf(study, releaseTogether(data, study.questions, terms));
}

/** {@link privateStudy} that lets other work run, can be stopped, and can use threads. */
export async function privateStudyAsync(
  data: Data,
  study: Study,
  options: AsyncStudyOptions = {},
): Promise<StudyRelease> {
  const terms = withTerms(study, options);
  return releaseOf(study, await releaseTogetherAsync(data, study.questions, terms));
}

function releaseOf(
  { spec: { title }, questions }: Study,
  { releases, ...whole }: ReturnType<typeof releaseTogether>,
): StudyRelease {
  return {
    format: STUDY_FORMAT,
    version: 1,
    ...(title !== undefined && { title }),
    ...whole,
    questions: questions.map(({ name, share }, i) => ({ name, share, release: releases[i] })),
  };
}
