import { checkObject, DpbootError, type ErrorCode, printable, showValue } from '@dpboot/numeric';
import { nearest } from './nearest.js';

/** The keys and indices that lead to a place in a study. */
export type Path = readonly (string | number)[];

/** An error that knows its place in a study, so that a file's reader can name the line. */
export class StudyMistake extends DpbootError {
  constructor(
    readonly path: Path,
    problem: string,
    code: ErrorCode = 'INVALID_ARGUMENT',
    /** The question that it arose in, which may have taken the faulty value from elsewhere. */
    question = path[0] === 'questions' ? path[1] : undefined,
  ) {
    const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
    super(
      code,
      typeof question === 'number' ? `in question ${question + 1}, ${problem}` : problem,
      {
        argument: printable(steps.join('').slice(1)) || 'study',
      },
    );
  }
}

/** Runs a check, and gives its error this place, or the key there that the error blames. */
export function at<T>(path: Path, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof DpbootError) || error instanceof StudyMistake) throw error;
    const key = error.argument?.split('.').at(-1);
    const isWithin = key !== undefined && /^\w+$/.test(key) && !path.includes(key);
    throw new StudyMistake(isWithin ? [...path, key] : path, error.message, error.code);
  }
}

/** Names the nearest of the choices, and all of them unless that one is plainly meant. */
export function suggest(word: string, choices: readonly string[], noun: string): string {
  const best = nearest(word, choices);
  if (!best) return '';
  if (best.isClose) return `. Did you mean ${showValue(best.choice)}?`;
  return `. The nearest ${noun} is ${showValue(best.choice)}, among ${choices.join(', ')}`;
}

export const COMMA_ADVICE =
  'Within { } a comma ends a value: quote text that has one, and write numbers with a point';

/** The object at a place, which must have no key but these. */
export function checkKeys(
  path: Path,
  owner: string,
  value: unknown,
  keys: readonly string[],
): Record<string, unknown> {
  const given = at(path, () => checkObject(owner, value));
  const stray = Object.keys(given).find((key) => given[key] !== undefined && !keys.includes(key));
  if (stray === undefined) return given;
  const problem = `${owner} has no key ${showValue(stray)}`;
  // YAML reads {a:1} as the key "a:1", and {a: 0,5} as the keys "a" and "5".
  const advice = stray.includes(':')
    ? '. Put a space after the colon'
    : given[stray] === null && /^\d|[()"]/.test(stray)
      ? `. ${COMMA_ADVICE}`
      : suggest(stray, keys, 'key');
  throw new StudyMistake([...path, stray], problem + advice);
}
