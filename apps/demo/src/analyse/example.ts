import type { Answers } from './form/column-fields.js';

/** The path in the repository, so that the equivalent command runs from a clone. */
export const EXAMPLE_PATH = 'examples/cps1988.csv';

export async function exampleFile(): Promise<Blob> {
  const { default: text } = await import('../../../../examples/cps1988.csv?raw');
  return new Blob([text]);
}

/** What is publicly known of the example's columns. The numbers are round ones that anyone could guess. */
export function exampleAnswers(): Answers {
  return new Map(
    Object.entries({
      'value of region': 'south',
      'low of wage': '0',
      'high of wage': '2500',
      'guess at number wage': '400',
      'low of education': '0',
      'high of education': '18',
      'low of experience': '0',
      'high of experience': '50',
      'levels of region': 'northeast, midwest, south, west',
      'levels of smsa': 'no, yes',
      'levels of ethnicity': 'cauc, afam',
      'levels of parttime': 'no, yes',
      'kind of region': 'levels',
      'kind of smsa': 'levels',
      'kind of ethnicity': 'levels',
      'kind of parttime': 'levels',
    }),
  );
}
