// From one question of a study to its statistic.
import type { CatalogueEntry, Preparation, Statistic } from '@dpboot/mechanisms';
import { checkPreparation } from '@dpboot/mechanisms/internal';
import { DpbootError, showValue } from '@dpboot/numeric';
import { entryAsked, isRecord } from './conform.js';
import { completeOptions, type Knowledge } from './knowledge.js';
import { at, type Path, StudyMistake } from './mistake.js';
import { mustBeGiven } from './schema.js';
import type { QuestionSpec } from './spec.js';

type Options = Record<string, unknown>;

/** `shared` has the study's own derive, where, person and weight, already checked. */
export function statisticOf(
  question: QuestionSpec,
  shared: Options,
  knowledge: Knowledge,
  index: number,
): Statistic {
  const path = ['questions', index];
  const entry = entryAsked(question, path);
  const absent = entry.settings.find(
    (one) => mustBeGiven(one) && !(one.key in { ...shared, ...question }),
  );
  if (absent) throw new StudyMistake(path, `${entry.name} needs ${absent.key}: ${absent.help}`);
  const own = completeOptions([...entry.settings, ...entry.common], question, knowledge, path);
  const options = withShared(own, shared, 'weight' in question, path);
  try {
    return entry.create(options);
  } catch (error) {
    if (!(error instanceof DpbootError)) throw error;
    const name = derivedNameIn(error, options.derive);
    const isOwn = name !== undefined && Object.hasOwn(question.derive ?? {}, name);
    const place =
      name === undefined
        ? placeOf(error, question, entry, path)
        : [...(isOwn ? path : []), 'derive', name];
    throw new StudyMistake(place, error.message, error.code, index);
  }
}

/** The key that an error blames: the question's own, or the study's that it inherits. */
function placeOf(
  error: DpbootError,
  question: QuestionSpec,
  entry: CatalogueEntry,
  path: Path,
): Path {
  const [key] = (error.argument ?? '').split(/[ .]/);
  if (Object.hasOwn(question, key)) return [...path, key];
  const isInherited = ['derive', 'where', 'weight'].includes(key);
  const features = entry.settings.find(({ kind }) => kind === 'features');
  if (features && error.argument?.includes(' of ')) return [...path, features.key];
  return isInherited ? [key] : path;
}

function withShared(own: Options, shared: Options, hasWeight: boolean, path: Path): Options {
  const inherited = (shared.derive ?? {}) as Record<string, string>;
  const twice = Object.keys(own.derive ?? {}).find((name) => Object.hasOwn(inherited, name));
  if (twice !== undefined) {
    const problem = `${showValue(twice)} is derived for the whole study already. Choose another name`;
    throw new StudyMistake([...path, 'derive', twice], problem);
  }
  const isSound = own.derive === undefined || own.derive === null || isRecord(own.derive);
  const derive = isSound ? { ...inherited, ...(own.derive as Options) } : own.derive;
  // Alone first, so that an error points into the text that was written.
  checkExpressions({ derive, where: own.where, person: shared.person }, path);
  const filters = [shared.where, own.where].filter((text) => text !== undefined) as string[];
  const options = {
    ...own,
    derive: undefined,
    person: shared.person,
    weight: hasWeight ? own.weight : shared.weight,
    where: filters.length > 1 ? filters.map((text) => `(${text})`).join(' and ') : filters[0],
  };
  return { ...options, derive: usedBy(options, derive as Record<string, string>) };
}

/** The derived columns that options may name, so that a release states no others. */
function usedBy(options: Options, derive: Record<string, string>): Record<string, string> {
  const wordsOf = (value: unknown): string[] => {
    if (typeof value === 'string') return value.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
    return typeof value === 'object' && value ? Object.entries(value).flat().flatMap(wordsOf) : [];
  };
  const mentioned = new Set(Object.values(options).flatMap(wordsOf));
  const isUsed = (name: string): boolean => wordsOf(name).every((word) => mentioned.has(word));
  for (let size = -1; size < mentioned.size;) {
    size = mentioned.size;
    const texts = Object.entries(derive).flatMap(([name, text]) => (isUsed(name) ? text : []));
    for (const word of texts.flatMap(wordsOf)) mentioned.add(word);
  }
  return Object.fromEntries(Object.entries(derive).filter(([name]) => isUsed(name)));
}

/** Checks derive, where and person, which are the study's or a question's. */
export function checkExpressions(options: Options, path: Path): Preparation | undefined {
  return at(path, () => {
    try {
      return checkPreparation(options);
    } catch (error) {
      const name = error instanceof DpbootError ? derivedNameIn(error, options.derive) : undefined;
      if (name === undefined) throw error;
      const { message, code } = error as DpbootError;
      throw new StudyMistake([...path, 'derive', name], message, code);
    }
  });
}

/** The derived column whose expression an error points into. */
function derivedNameIn({ message }: DpbootError, derive: unknown): string | undefined {
  return Object.keys(derive ?? {}).find((name) => message.startsWith(`derive ${showValue(name)}`));
}
