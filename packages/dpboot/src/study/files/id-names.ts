const PEOPLE =
  'person|user|subject|respondent|participant|patient|customer|client|member|student|pupil|' +
  'employee|worker|visitor|individual|player|voter|account';
const ID = 'id|uuid|guid|identifier';
const OF_A_PERSON = new RegExp(
  `^(?:(?:${PEOPLE})(?:${ID}|no|nr|number|key|code|name)?|(?:p|u|case|resp|subj|usubj)?id|uuid|email|ssn|mrn|seqn)$`,
);

/** Whether a column's name alone suggests ids of people, or ids of something, or neither. */
export function idKindOf(name: string): 'person' | 'thing' | undefined {
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
  if (OF_A_PERSON.test(words.join(''))) return 'person';
  const isId = [words[0], words.at(-1)].some((word) => ID.split('|').includes(word ?? ''));
  if (!isId) return undefined;
  return words.some((word) => PEOPLE.split('|').includes(word)) ? 'person' : 'thing';
}
