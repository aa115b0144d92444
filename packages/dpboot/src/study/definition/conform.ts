import type { CatalogueEntry } from '@dpboot/mechanisms';
import { checkObject, showValue } from '@dpboot/numeric';
import { catalogue } from '../../built-in.js';
import { at, checkKeys, COMMA_ADVICE, type Path, StudyMistake, suggest } from './mistake.js';
import { nearest } from './nearest.js';
import { DEFINITIONS, namesOf, QUESTION, questionSchema, type Schema, STUDY } from './schema.js';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

/**
 * A copy of a study in which every key is one that the schema has, and every word one of its
 * choices. Other faults are left to the statistics, whose messages say more.
 *
 * @param value - The study.
 * @param written - For a study from a file, the same tree with each scalar as it was written.
 */
export function conform(value: unknown, written?: unknown): Record<string, unknown> {
  at([], () => checkObject('a study', value));
  return copy(value, written, STUDY, []) as Record<string, unknown>;
}

function copy(value: unknown, written: unknown, given: Schema, path: Path): unknown {
  const schema =
    given === QUESTION ? questionSchema(entryAsked(value, path)) : branch(given, value);
  const within = (step: string | number, part: unknown, rule: Schema): unknown =>
    copy(part, (written as Record<string, unknown> | undefined)?.[step], rule, [...path, step]);
  const { items, properties, additionalProperties } = schema;
  if (Array.isArray(value)) {
    return items ? Array.from(value, (item, index) => within(index, item, items)) : value;
  }
  if (isRecord(value)) {
    if (schema.type !== 'object') return value;
    if (properties) {
      refuseMisplaced(value, path);
      const owner = given === QUESTION ? String(value.statistic) : ownerOf(path);
      checkKeys(path, owner, value, Object.keys(properties));
    }
    const entries = Object.entries(value).filter(([, part]) => part !== undefined);
    const ruleOf = (key: string): Schema => properties?.[key] ?? (additionalProperties as Schema);
    return Object.fromEntries(entries.map(([key, part]) => [key, within(key, part, ruleOf(key))]));
  }
  if (value === null && path.at(-2) === 'derive') {
    const problem = `derive has no expression for ${showValue(path.at(-1))}. ${COMMA_ADVICE}`;
    throw new StudyMistake(path, problem);
  }
  if (schema.enum && !schema.enum.includes(value)) throw notAChoice(value, schema, path);
  const isText = [schema.type].flat()[0] === 'string' && typeof written === 'string';
  // A key's null is an empty value, but in a list it may be a level or a marker.
  return isText && (value !== null || typeof path.at(-1) === 'number') ? written : value;
}

function ownerOf(path: Path): string {
  if (path.length === 0) return 'a study';
  const key = path.findLast((step) => typeof step === 'string');
  return path[0] === 'columns' || path.includes('features') ? showValue(key) : String(key);
}

/** The alternative that has a value's form, or for a scalar the likeliest. */
function branch(schema: Schema, value: unknown): Schema {
  const flatten = (one: Schema): Schema[] =>
    one.$ref
      ? flatten(DEFINITIONS[one.$ref.split('/')[2]])
      : (one.anyOf?.flatMap(flatten) ?? [one]);
  const form = Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;
  const branches = flatten(schema);
  const fitting = branches.find(({ type }) => [type].flat().some((name) => name === form));
  return fitting ?? branches.find((one) => one.type === 'string' || one.enum) ?? branches[0];
}

function notAChoice(value: unknown, schema: Schema, path: Path): StudyMistake {
  const choices = schema.enum as string[];
  const best = typeof value === 'string' ? nearest(value, choices) : undefined;
  let advice = best?.isClose ? `. Did you mean ${showValue(best.choice)}?` : '';
  let rule = `${choices.length > 1 ? 'one of ' : ''}${choices.map(showValue).join(', ')}`;
  if (path[0] === 'missing') {
    rule = '"refuse", "exclude" or { fill: value }';
    if (value === 'drop')
      advice = '. To drop would publish a count for each question: use "exclude"';
  } else if (choices[0] === 'auto' && (typeof path.at(-1) === 'number' || path.at(-1) === 'max')) {
    rule = 'a plain number, such as 2500 or 0.5, or "auto"';
  } else if (schema === DEFINITIONS.bounds.anyOf?.[0]) {
    const isColumn = path.at(-1) !== 'bounds';
    rule = `[low, high]${isColumn ? ', { levels: [...] }' : ''} or "auto"`;
  }
  const owner = `${typeof path.at(-1) === 'number' ? 'each end of ' : ''}${ownerOf(path)}`;
  const levels = typeof path.at(-1) === 'number' && !path.includes('bounds');
  if (levels && !advice) advice = '. For a category, write { levels: [...] }';
  return new StudyMistake(path, `${owner} must be ${rule}, got ${showValue(value)}${advice}`);
}

/** Keys that are right elsewhere, for which the nearest key here would mislead. */
function refuseMisplaced(value: Record<string, unknown>, path: Path): void {
  const budget = ['epsilon', 'delta', 'mu'];
  const places: [keys: string[], advice: string][] = [
    [['level', 'simultaneous'], 'is chosen when intervals are made, as a flag or an option'],
    path.length === 0
      ? [budget, 'goes under privacy, as in privacy: { epsilon: 1, delta: 1e-6 }']
      : [[...budget, 'privacy'], 'is for the whole study. Give a question more of it with share'],
    path.length === 0 ? [[], ''] : [['missing'], 'is for the whole study, so put it at the top'],
  ];
  if (path.length > 0 && !(path.length === 2 && path[0] === 'questions')) return;
  for (const [keys, advice] of places) {
    const key = keys.find((one) => value[one] !== undefined);
    const isSlip = key === 'level' && path.length > 0 && typeof value.level !== 'number';
    if (key && !isSlip) throw new StudyMistake([...path, key], `${key} ${advice}`);
  }
}

/** The statistic that a question asks for. */
export function entryAsked(question: unknown, path: Path): CatalogueEntry {
  const names = catalogue.map(({ name }) => name);
  if (!isRecord(question)) {
    const problem = `give keys and values, such as { statistic: ${names[0]}, column: age }, not ${showValue(question)}`;
    throw new StudyMistake(path, problem);
  }
  const { statistic } = question;
  const entry = catalogue.find((one) => namesOf(one).includes(statistic as string));
  if (entry) return entry;
  if (typeof statistic === 'string') {
    const problem = `there is no statistic ${showValue(statistic)}`;
    throw new StudyMistake([...path, 'statistic'], problem + suggest(statistic, names, 'one'));
  }
  const slip = nearest('statistic', Object.keys(question));
  if (slip?.isClose && slip.choice !== 'statistic') {
    const problem = `there is no key ${showValue(slip.choice)}. Did you mean "statistic"?`;
    throw new StudyMistake([...path, slip.choice], problem);
  }
  throw new StudyMistake([...path, 'statistic'], `statistic must be one of ${names.join(', ')}`);
}
