import { DpbootError, invalidArgument } from '@dpboot/numeric';
import { conform, isRecord } from '../definition/conform.js';
import { defineStudy } from '../definition/define-study.js';
import { StudyMistake } from '../definition/mistake.js';
import type { Study, StudySpec } from '../definition/spec.js';
import { readYaml, type YamlDocument } from './yaml-document.js';

/** Room for the most questions at 2,500 characters each. The parser is quadratic in a map's keys. */
export const MAX_STUDY_SIZE = 250_000;

/**
 * Reads a study from the text of its file, in YAML or JSON. An error names the line.
 *
 * @example
 * ```ts
 * import { parseStudy } from 'dpboot';
 *
 * const study = parseStudy(`
 * privacy: { epsilon: 1, delta: 1e-6 }
 * columns: { wage: [0, 2500] }
 * questions:
 *   - { statistic: mean, column: wage }
 * `);
 * console.log(study.questions[0].name); // Mean of wage
 * ```
 */
export function parseStudy(text: string): Study {
  if (typeof text !== 'string') {
    throw invalidArgument(
      'text',
      'YAML or JSON in a string',
      text,
      'For an object, use defineStudy',
    );
  }
  return readStudy(text, 'the study').study;
}

/** The same for a file with this name, with a way to place later errors in it. */
export function readStudy(
  text: string,
  name: string,
): { study: Study } & Pick<YamlDocument, 'fail'> {
  if (text.length > MAX_STUDY_SIZE) {
    const message = `${name} has ${text.length} characters, and the limit is ${MAX_STUDY_SIZE}`;
    throw new DpbootError('LIMIT_EXCEEDED', message);
  }
  const { typed, written, fail } = readYaml(text, name);
  // Nothing is quoted here, since the text may be data that was given by mistake.
  if (!isRecord(typed)) {
    const problem = typed === null ? 'it is empty' : 'it does not start with a key and a colon';
    const advice = 'A study has keys such as source, privacy and questions';
    throw fail([], `${problem}. ${advice}: dpboot init writes one`, 'INVALID_ARGUMENT');
  }
  if (typeof typed.format === 'string' && typed.format.startsWith('dpboot-')) {
    const problem = 'this is what dpboot wrote, not a study. For a release, use dpboot interval';
    throw fail(['format'], problem, 'INVALID_ARGUMENT');
  }
  try {
    return { study: defineStudy(conform(typed, written) as unknown as StudySpec), fail };
  } catch (error) {
    throw error instanceof StudyMistake ? fail(error.path, error.message, error.code) : error;
  }
}
