import { fold } from '../spelling.js';

/** How R, pandas, Excel, MySQL and database clients write a missing value, folded. */
export const MISSING_WORDS = new Set([
  '',
  'na',
  'n/a',
  'n.a.',
  'nan',
  '-nan',
  'null',
  '(null)',
  '[null]',
  '<na>',
  '#n/a',
  '\\n',
]);

/** With the words that Excel writes for TRUE and FALSE in the larger European languages. */
const TRUE = 'true yes t y wahr ja vrai oui verdadero sí si vero sì verdadeiro sim waar';
const FALSE = 'false no f n falsch nein faux non falso não onwaar nee';
const TRUTH = new Map([
  ...TRUE.split(' ').map((word) => [word, 1] as const),
  ...FALSE.split(' ').map((word) => [word, 0] as const),
]);

export function isMissingWord(folded: string): boolean {
  return MISSING_WORDS.has(folded);
}

/** 1 or 0 for a folded word for yes or no. */
export function truthOf(folded: string): number | undefined {
  return TRUTH.get(folded);
}

/** The user's own spellings of a missing value. */
export interface MissingMarkers {
  readonly words: ReadonlySet<string>;
  /** Those that are numbers, so that `-999` also stands for `-999.0`. */
  readonly numbers: readonly number[];
}

export function missingMarkers(missingValues: readonly string[] = []): MissingMarkers {
  const words = missingValues.map(fold);
  const numbers = words
    .filter((word) => /^[+-]?\d+(?:\.\d+|,(?!\d{3}$)\d+)?(?:e[+-]?\d+)?$/.test(word))
    .map((word) => Number(word.replace(',', '.')));
  return { words: new Set(words), numbers: numbers.filter(Number.isFinite) };
}
