// The form of a study, derived from the catalogue. Editors and `defineStudy` both go by it.
import type { CatalogueEntry, Setting } from '@dpboot/mechanisms';
import { COMMON_SETTINGS } from '@dpboot/mechanisms/internal';
import { catalogue } from '../../built-in.js';
import { kebabCase } from '../../recipes/flag-syntax.js';
import { MAX_QUESTIONS } from '../release/study-release.js';
import type { StudyReading } from './spec.js';

type Type = 'string' | 'number' | 'integer' | 'boolean' | 'null' | 'array' | 'object';

/** The part of JSON Schema, draft 7, that a study needs. */
export interface Schema {
  readonly $ref?: string;
  readonly description?: string;
  /** Where `'string'` comes first, a file's 007 or true is taken as the text that it is. */
  readonly type?: Type | readonly Type[];
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly Schema[];
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | false;
  readonly required?: readonly string[];
  readonly [keyword: string]: unknown;
}

const TEXT: Schema = { type: 'string', minLength: 1 };
const POSITIVE: Schema = { type: 'number', exclusiveMinimum: 0 };
const SHARE: Schema = { type: 'number', minimum: 0, maximum: 1 };
const AUTO: Schema = { enum: ['auto'] };
const NOTHING: Schema = { type: 'null' };

const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
const either = (...anyOf: Schema[]): Schema => ({ anyOf });
const listOf = (items: Schema): Schema => ({ type: 'array', items });
const mapOf = (values: Schema): Schema => ({ type: 'object', additionalProperties: values });
const about = (description: string, schema: Schema): Schema => ({ description, ...schema });
const record = (properties: Record<string, Schema>, required?: string[]): Schema => ({
  type: 'object',
  properties,
  ...(required && { required }),
  additionalProperties: false,
});

const FEATURES = mapOf(
  either(NOTHING, ref('bounds'), record({ levels: ref('levels') }, ['levels'])),
);

/** The kinds of setting that are the same wherever they stand. */
export const DEFINITIONS: Readonly<Record<string, Schema>> = {
  column: TEXT,
  expression: TEXT,
  bounds: either(AUTO, { ...listOf(either({ type: 'number' }, AUTO)), minItems: 2, maxItems: 2 }),
  level: { type: ['string', 'number', 'boolean'] },
  levels: { ...listOf(ref('level')), minItems: 1 },
  number: { type: 'number' },
  numbers: listOf({ type: 'number' }),
  boundedColumn: either(TEXT, record({ column: TEXT, bounds: ref('bounds') }, ['column'])),
  features: either(listOf(either(TEXT, FEATURES)), FEATURES),
  derive: either(NOTHING, mapOf(TEXT)),
  weight: either(TEXT, record({ column: TEXT, max: either(POSITIVE, AUTO) }, ['column']), {
    type: 'boolean',
    const: false,
  }),
};

function propertiesOf(settings: readonly Setting[]): Record<string, Schema> {
  return Object.fromEntries(
    settings.map((setting) => [
      setting.key,
      about(
        setting.help,
        setting.kind === 'choice' ? { enum: setting.choices } : ref(setting.kind),
      ),
    ]),
  );
}

export const READING_PROPERTIES: Record<keyof StudyReading, Schema> = {
  table: about('for a database, the table or view', TEXT),
  sheet: about('for a workbook, the name or number of the sheet', { type: ['integer', 'string'] }),
  delimiter: about('the character between cells, or "tab"', TEXT),
  decimal: about('the decimal mark', { enum: ['.', ','] }),
  encoding: about('the text encoding, such as windows-1252', TEXT),
  headerLine: about('the line with the column names', { type: 'integer', minimum: 1 }),
  skipRows: about('the rows after the header that hold no data', { type: 'integer', minimum: 0 }),
  blankRows: about('whether a blank row is padding or a person', { enum: ['skip', 'missing'] }),
  repeatedHeaders: about('whether a row that equals the header is a copy of it or a person', {
    enum: ['skip', 'keep'],
  }),
  multilineCells: about('keep a quoted cell whose lines all look like rows', { enum: ['keep'] }),
  missingValues: about('more spellings of a missing value, such as -999', listOf(ref('level'))),
  maxGroups: about('for Parquet or a database, the most rows of a grouped result', {
    type: 'integer',
    minimum: 1,
  }),
};

/** A statistic goes by the name of its function or of its command. */
export function namesOf({ name }: CatalogueEntry): string[] {
  return [...new Set([name, kebabCase(name)])];
}

const QUESTION_PROPERTIES: Record<string, Schema> = {
  name: about("its name in the results (default: the statistic's title)", TEXT),
  statistic: about('what to estimate', { enum: catalogue.flatMap(namesOf) }),
  share: about("its part of μ², against the other questions' parts (default: 1)", POSITIVE),
  sd: about('for plan, a public guess at the standard deviation', { type: 'number', minimum: 0 }),
  included: about('for plan, a public guess at the share of people who count', SHARE),
};

/** All the keys of a question that asks for this statistic. */
export function questionSchema({ settings, common }: CatalogueEntry): Schema {
  return record({ ...QUESTION_PROPERTIES, ...propertiesOf([...settings, ...common]) });
}

export const QUESTION: Schema = {
  type: 'object',
  required: ['statistic'],
  properties: { ...QUESTION_PROPERTIES, ...propertiesOf(COMMON_SETTINGS) },
  allOf: catalogue.map((entry) => ({
    if: { properties: { statistic: { enum: namesOf(entry) } }, required: ['statistic'] },
    then: {
      description: entry.summary,
      properties: propertiesOf(entry.settings),
      required: entry.settings.filter(mustBeGiven).map(({ key }) => key),
      propertyNames: { enum: Object.keys(questionSchema(entry).properties ?? {}) },
    },
  })),
};

/** Bounds and levels may come from `columns`. */
export function mustBeGiven({ kind, optional }: Setting): boolean {
  return !optional && kind !== 'bounds' && kind !== 'levels';
}

const { derive, where, person, weight } = propertiesOf(COMMON_SETTINGS);
const CONSTANT: Schema = { type: ['number', 'boolean', 'string'] };

const COLUMN = record({
  bounds: about('public limits; values outside are clamped', ref('bounds')),
  sd: about('for plan, a public guess at the standard deviation', POSITIVE),
  levels: about('the public list of values; the first is the baseline', ref('levels')),
  shares: about("for plan, a public guess at each level's share of people", listOf(SHARE)),
});

export const STUDY: Schema = record(
  {
    $schema: TEXT,
    title: about('the title of the report', TEXT),
    source: about('a path, relative to this file, or the URL of a database', TEXT),
    ...READING_PROPERTIES,
    privacy: about(
      'the budget of all the questions together: epsilon or mu, and delta',
      record({
        epsilon: POSITIVE,
        delta: { ...POSITIVE, exclusiveMaximum: 1 },
        mu: POSITIVE,
        accounting: { enum: ['asymptotic'] },
      }),
    ),
    missing: about(
      'what to do with missing values (default: refuse)',
      either(
        { enum: ['refuse', 'exclude'] },
        record({ fill: either(CONSTANT, mapOf(CONSTANT)) }, ['fill']),
      ),
    ),
    ...{ derive, where, person, weight },
    columns: about(
      'what is publicly known of each column: [low, high], or { levels: [...] }',
      either(NOTHING, mapOf(either(ref('bounds'), COLUMN))),
    ),
    questions: { ...listOf(QUESTION), minItems: 1, maxItems: MAX_QUESTIONS },
  },
  ['questions'],
);

/** The JSON Schema of a study's file, for editors. The package has it as `study.schema.json`. */
export function studySchema(): Record<string, unknown> {
  return structuredClone({
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'dpboot study',
    ...STUDY,
    definitions: DEFINITIONS,
  });
}
