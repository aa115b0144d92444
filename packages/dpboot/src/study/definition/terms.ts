import type { PrivacyTarget } from '@dpboot/accountant';
import type { MissingPolicy } from '@dpboot/mechanisms';
import { checkObject, DpbootError, invalidArgument } from '@dpboot/numeric';
import type { Study } from './spec.js';

/** What a plan or a run may give in place of the study's own. */
export interface StudyTerms {
  /** The budget of all the questions together. Default: the study's. */
  readonly privacy?: PrivacyTarget;
  /** What to do with missing values. Default: the study's, or else `'refuse'`. */
  readonly missing?: MissingPolicy;
}

/** The options, with the study's budget and policy where they have none. */
export function withTerms<T extends StudyTerms>(
  study: Study,
  options: T,
): T & Required<StudyTerms> {
  const { spec, questions } = (study ?? {}) as Partial<Study>;
  if (!spec || !Array.isArray(questions)) {
    throw invalidArgument('study', 'a study from defineStudy or parseStudy', study);
  }
  checkObject('options', options);
  const { privacy = spec.privacy, missing = spec.missing ?? 'refuse' } = options;
  if (privacy !== undefined) return { ...options, privacy, missing };
  const message =
    'the study has no budget. Give it privacy: { epsilon: 1, delta: 1e-6 }, or the like';
  throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'privacy' });
}
