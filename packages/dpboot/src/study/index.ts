export type {
  ColumnKnowledge,
  Question,
  QuestionSpec,
  Study,
  StudyBounds,
  StudyReading,
  StudySpec,
} from './definition/spec.js';
export { parseStudyRelease } from './release/parse-study-release.js';
export { studyCsv } from './release/results-csv.js';
export { studyIntervals, type StudyResult } from './release/study-intervals.js';
export {
  isStudyRelease,
  type ReleasedQuestion,
  type StudyRelease,
} from './release/study-release.js';
