export { defineStudy } from './definition/define-study.js';
export { studySchema } from './definition/schema.js';
export type {
  ColumnKnowledge,
  Question,
  QuestionSpec,
  Study,
  StudyReading,
  StudySpec,
} from './definition/spec.js';
export type { StudyTerms } from './definition/terms.js';
export { parseStudy } from './files/parse-study.js';
export { studyYaml } from './files/study-yaml.js';
export {
  type PlannedQuestion,
  planStudy,
  type StudyPlan,
  type StudyPlanOptions,
} from './plan-study.js';
export {
  type AsyncStudyOptions,
  privateStudy,
  privateStudyAsync,
  type StudyOptions,
} from './private-study.js';
export { parseStudyRelease } from './release/parse-study-release.js';
export { studyCsv } from './release/results-csv.js';
export { studyIntervals, type StudyResult } from './release/study-intervals.js';
export {
  isStudyRelease,
  type ReleasedQuestion,
  type StudyRelease,
} from './release/study-release.js';
export { type StudyVerification, verifyStudy } from './release/verify-study.js';
