import type { Guarantee, Release } from '@dpboot/mechanisms';

/** One question of a {@link StudyRelease}. */
export interface ReleasedQuestion {
  /** Its name, which no other question of the study has. */
  readonly name: string;
  /** Its part of the study's μ². The parts add up to 1. */
  readonly share: number;
  /** Its results. This has the question's own event, but the whole study's ε and δ. */
  readonly release: Release;
}

/** The private output of a study: plain JSON, safe to publish, and all that its intervals need. */
export interface StudyRelease {
  /** Marks the kind of file. */
  readonly format: 'dpboot-study';
  /** The version of the format. */
  readonly version: 1;
  /** The study's title, if it has one. */
  readonly title?: string;
  /** False if a seeded source made it. Then **no guarantee holds**, whatever `privacy` says. */
  readonly private: boolean;
  /** The number of people in the data. */
  readonly n: number;
  /** The guarantee of all the questions together. */
  readonly privacy: Guarantee;
  /** The questions, in the study's order. */
  readonly questions: readonly ReleasedQuestion[];
}

export const STUDY_FORMAT = 'dpboot-study';

/** Beyond this each question's noise is over ten times what it would be alone. */
export const MAX_QUESTIONS = 100;

/** Whether a value says that it is a study's release. `parseStudyRelease` checks the rest. */
export function isStudyRelease(value: unknown): value is StudyRelease {
  return (value as Partial<StudyRelease> | null | undefined)?.format === STUDY_FORMAT;
}
