import { parseRelease } from '@dpboot/mechanisms';
import {
  checkDistinct,
  checkName,
  MAX_RELEASE_BYTES,
  readGuarantee,
} from '@dpboot/mechanisms/internal';
import {
  checkChoice,
  checkInteger,
  checkObject,
  checkProbability,
  DpbootError,
  invalidArgument,
} from '@dpboot/numeric';
import {
  MAX_QUESTIONS,
  type ReleasedQuestion,
  STUDY_FORMAT,
  type StudyRelease,
} from './study-release.js';

/**
 * Reads a study's release from JSON text or from parsed JSON, and returns a checked copy. It checks
 * the form only: `verifyStudy` checks the guarantee.
 */
export function parseStudyRelease(input: unknown): StudyRelease {
  if (typeof input === 'string' && input.length > MAX_RELEASE_BYTES) {
    const message = `a release may have at most ${MAX_RELEASE_BYTES} characters, got ${input.length}`;
    throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'release' });
  }
  try {
    return readStudyRelease(typeof input === 'string' ? JSON.parse(input.trim()) : input);
  } catch (cause) {
    if (!(cause instanceof DpbootError || cause instanceof SyntaxError)) throw cause;
    // The parser's own message quotes the text, which may be a data file given by mistake.
    const reason = cause instanceof DpbootError ? cause.message : 'it is not JSON, or is cut short';
    const message = `this is not a valid release of a study: ${reason}`;
    throw new DpbootError('INVALID_RELEASE', message, { argument: 'release', cause });
  }
}

function readStudyRelease(value: unknown): StudyRelease {
  const given = checkObject('release', value);
  checkChoice('format', given.format, [STUDY_FORMAT]);
  if (checkInteger('version', given.version, 1) > 1) {
    throw invalidArgument('version', '1', given.version, 'A newer dpboot wrote it, so upgrade');
  }
  const { length } = Array.isArray(given.questions) ? given.questions : [];
  if (length < 1 || length > MAX_QUESTIONS) {
    throw invalidArgument('questions', `a list of 1 to ${MAX_QUESTIONS} entries`, given.questions);
  }
  const questions = Array.from(given.questions as unknown[], readQuestion);
  checkDistinct(
    'the names of the questions',
    questions.map(({ name }) => name),
  );
  return {
    format: STUDY_FORMAT,
    version: 1,
    ...(given.title !== undefined && { title: checkName('title', given.title) }),
    private: checkChoice('private', given.private, [true, false]),
    n: checkInteger('n', given.n, 2),
    privacy: readGuarantee(checkObject('privacy', given.privacy)),
    questions,
  };
}

function readQuestion(value: unknown, index: number): ReleasedQuestion {
  const path = `questions[${index}]`;
  const given = checkObject(path, value);
  const name = checkName(`${path}.name`, given.name);
  const share = checkProbability(`${path}.share`, given.share);
  const release = checkObject(`${path}.release`, given.release);
  try {
    return { name, share, release: parseRelease(release) };
  } catch (error) {
    if (!(error instanceof DpbootError && error.cause instanceof DpbootError)) throw error;
    throw new DpbootError(error.code, `in ${path}.release, ${error.cause.message}`);
  }
}
