import { parsePrivacyTarget } from '@dpboot/accountant';
import type { Statistic } from '@dpboot/mechanisms';
import { checkName, checkTogether, columnsTogether } from '@dpboot/mechanisms/internal';
import {
  checkNonNegative,
  checkPositive,
  checkProbability,
  DpbootError,
  showValue,
} from '@dpboot/numeric';
import { MAX_QUESTIONS } from '../release/study-release.js';
import { conform, entryAsked } from './conform.js';
import { guessesOf, readKnowledge, weightOf } from './knowledge.js';
import { at, type Path, StudyMistake } from './mistake.js';
import { checkExpressions, statisticOf } from './question.js';
import { READING_PROPERTIES } from './schema.js';
import type { Question, QuestionSpec, Study, StudySpec } from './spec.js';

/** A question with less has a thousand times the noise of another, which is surely a slip. */
const LEAST_SHARE = 1e-6;

/**
 * Checks a study and makes its statistics. An error's `argument` is the place of the mistake, such
 * as `questions[1].bounds`.
 *
 * @example
 * ```ts
 * import { defineStudy } from 'dpboot';
 *
 * const study = defineStudy({
 *   privacy: { epsilon: 1, delta: 1e-6 },
 *   columns: { wage: [0, 2500], region: { levels: ['south', 'west'] } },
 *   questions: [
 *     { statistic: 'mean', column: 'wage', by: 'region', share: 3 },
 *     { name: 'In the south', statistic: 'proportion', column: 'region', value: 'south' },
 *   ],
 * });
 * console.log(study.questions.map(({ name, share }) => [name, share]));
 * ```
 */
export function defineStudy(input: StudySpec): Study {
  const spec = conform(input) as unknown as StudySpec;
  const asked = checkQuestions(spec.questions);
  for (const key of ['title', 'source'] as const) {
    if (spec[key] !== undefined) at([key], () => checkName(key, spec[key]));
  }
  if (spec.privacy !== undefined) at(['privacy'], () => parsePrivacyTarget(spec.privacy));
  const knowledge = readKnowledge(spec.columns);
  const shared = {
    ...checkExpressions({ ...spec, person: personOf(spec) }, []),
    weight: weightOf(spec.weight, knowledge, ['weight']),
  };

  const statistics = asked.map((one, index) => statisticOf(one, shared, knowledge, index));
  const names = namesOf(asked, statistics);
  const shares = sharesOf(asked);
  const questions = statistics.map((statistic, index): Question => {
    const { sd, included } = asked[index];
    const guesses = at(['questions', index], () => ({
      ...guessesOf(statistic.columns, knowledge),
      ...(sd !== undefined && { sd: checkNonNegative('sd', sd) }),
      ...(included !== undefined && { included: checkProbability('included', included) }),
    }));
    return { name: names[index], share: shares[index], statistic, guesses };
  });
  checkPolicy(questions, spec.missing);
  return { spec, questions, columns: columnsTogether(statistics), reading: readingOf(spec) };
}

/** The policy for missing values must suit every question. Any budget will do to check that. */
function checkPolicy(questions: readonly Question[], missing: unknown): void {
  const faultOf = (some: readonly Question[]): DpbootError | undefined => {
    try {
      checkTogether(some, { privacy: { mu: 1, delta: 1e-6 }, missing });
      return undefined;
    } catch (error) {
      if (error instanceof DpbootError) return error;
      throw error;
    }
  };
  const fault = faultOf(questions);
  if (!fault) return;
  const blamed = questions.map((one) => faultOf([one])?.message === fault.message);
  const index = blamed.includes(true) && blamed.includes(false) ? blamed.indexOf(true) : undefined;
  throw new StudyMistake(['missing'], fault.message, fault.code, index);
}

function checkQuestions(questions: unknown): readonly QuestionSpec[] {
  if (!Array.isArray(questions) || questions.length === 0) {
    const problem = 'questions must be a list of at least one question, each starting with "- "';
    throw new StudyMistake(['questions'], problem);
  }
  if (questions.length <= MAX_QUESTIONS) return questions as QuestionSpec[];
  const problem = `the limit of ${MAX_QUESTIONS} questions is passed: the study has ${questions.length}`;
  throw new StudyMistake(['questions', MAX_QUESTIONS], problem, 'LIMIT_EXCEEDED');
}

/** The guarantee is for one kind of person, so no question may have its own. */
function personOf({ person, questions }: StudySpec): unknown {
  const everyone = person ?? questions[0].person;
  const odd = questions.findIndex((question) => (question.person ?? person) !== everyone);
  if (odd < 0) return person === undefined ? everyone : person;
  const problem = 'person must be the same for all questions, so give it once, at the top';
  throw new StudyMistake(['questions', odd, 'person'], problem);
}

function namesOf(questions: readonly QuestionSpec[], statistics: readonly Statistic[]): string[] {
  const taken = new Set<string>();
  for (const [index, { name }] of questions.entries()) {
    if (name === undefined) continue;
    const path = ['questions', index, 'name'];
    if (taken.has(at(path, () => checkName('name', name)))) {
      throw new StudyMistake(path, `the name ${showValue(name)} is taken by an earlier question`);
    }
    taken.add(name);
  }
  return questions.map((question, index) => {
    if (question.name !== undefined) return question.name;
    const filter = typeof question.where === 'string' ? `, where ${question.where.trim()}` : '';
    const title = entryAsked(question, []).describe(statistics[index].settings) + filter;
    let name = title;
    for (let count = 2; taken.has(name); count++) name = `${title} (${count})`;
    taken.add(name);
    return name;
  });
}

function sharesOf(questions: readonly QuestionSpec[]): number[] {
  const pathOf = (index: number): Path => ['questions', index, 'share'];
  const given = questions.map(({ share = 1 }, i) =>
    at(pathOf(i), () => checkPositive('share', share)),
  );
  const largest = Math.max(...given);
  const slight = given.findIndex((share) => share / largest < LEAST_SHARE);
  if (slight >= 0) {
    const problem = `share must be at least a millionth of the largest, ${largest}, got ${given[slight]}`;
    throw new StudyMistake(pathOf(slight), problem);
  }
  // A power of two divides exactly, and keeps the sum finite.
  const unit = 2 ** Math.floor(Math.log2(largest) - 1) || largest;
  const total = given.reduce((sum, share) => sum + share / unit, 0);
  return given.map((share) => share / unit / total);
}

function readingOf(spec: StudySpec): Study['reading'] {
  const given = Object.entries(spec).filter(([key]) => Object.hasOwn(READING_PROPERTIES, key));
  const { missingValues } = spec;
  return {
    ...Object.fromEntries(given),
    // JSON and programs give -999 as a number.
    ...(Array.isArray(missingValues) && { missingValues: missingValues.map(String) }),
  };
}
