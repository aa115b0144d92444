import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { catalogue, parseStudy, studySchema, studyYaml } from 'dpboot';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { refusal } from '../../../../test/support/assertions.js';
import { ROOT } from '../support/harness.js';

const TEXT = `privacy: { epsilon: 1, delta: 1e-6 }
missing: exclude
columns:
  wage: [0, 2500]
  region: { levels: [south, west] }
questions:
  - { statistic: mean, column: wage }
  - statistic: linearRegression
    outcome: wage
    features:
      - region
    share: 2
`;

describe('reading', () => {
  const { spec } = parseStudy(TEXT);

  test.each([
    ['JSON', JSON.stringify(parse(TEXT), null, '\t')],
    ['a byte-order mark and CRLF', `\ufeff${TEXT.replaceAll('\n', '\r\n')}`],
    ['CR and Ctrl-Z', `${TEXT.replaceAll('\n', '\r')}\x1a`],
    ['no-break spaces', TEXT.replaceAll(' ', '\u00a0')],
    [
      'an alias',
      TEXT.replace('column: wage', 'column: &w wage').replace('outcome: wage', 'outcome: *w'),
    ],
    ['a merge', TEXT.replace('statistic: mean', '<<: { statistic: mean }')],
  ])('%s gives the same study', (_, text) => {
    expect(parseStudy(text).spec).toEqual(spec);
  });

  test('names, levels and markers stay as they were written', () => {
    const { questions, reading } = parseStudy(`
missingValues: [-99.0, null]
columns:
  007: { levels: [01, 1.10, 1e3, no, NULL, True] }
questions:
  - { name: 2019, statistic: shares, column: 007 }
`);
    expect(reading).toEqual({ missingValues: ['-99.0', 'null'] });
    expect(questions[0].name).toBe('2019');
    expect(questions[0].statistic.settings).toEqual({
      column: '007',
      levels: ['01', '1.10', '1e3', 'no', 'NULL', 'True'],
    });
  });

  test.each([
    ['privacy:', 'privcy:', /line 1: .*"privcy". Did you mean "privacy"\?/],
    ['epsilon', 'epsilno', /line 1: .*Did you mean "epsilon"\?/],
    ['epsilon: 1', 'epsilon: 0,5', /line 1: .*a comma ends a value/],
    ['epsilon: 1', 'epsilon:1', /line 1: .*space after the colon/],
    ['exclude', 'exlcude', /line 2: .*Did you mean "exclude"\?/],
    ['missing: exclude', 'epsilon: 1', /line 2: epsilon goes under privacy/],
    ['missing: exclude', 'where: `a b` > 1', /line 2: .*'single quotes'/],
    ['missing: exclude', 'where: wage >', /line 2: where, character 7/],
    ['missing: exclude', 'derive: { a: if(b, 1, 0) }', /line 2: .*a comma ends a value/],
    ['missing: exclude', 'derive:\n  a: 1\n  b: log(', /line 4: derive "b", character/],
    ['share: 2', 'derive:\n      a: 1\n      b: log(', /line 14: in question 2, derive "b"/],
    ['missing: exclude', 'missing: { fill: 0 }', /line 2: in question 2, missing must be filled/],
    ['missing: exclude', 'privacy: 1', /line 2: the key "privacy" is given twice/],
    ['missing: exclude', 'where: *b', /line 2: this alias/],
    ['missing: exclude', 'columns2: &a [*a]', /line 2: this alias/],
    ['[0, 2500]', '0:2500', /line 4: "wage" must be \[low, high\]/],
    ['[0, 2500]', '[0, 2,500]', /line 4: .*got \[0, 2, 500\]/],
    ['[0, 2500]', '[LOW, HIGH]', /line 4: .*a plain number/],
    ['{ levels: [south, west] }', '[south, west]', /line 5: .*write \{ levels/],
    ['levels', 'level', /line 5: .*Did you mean "levels"\?/],
    ['statistic: mean', 'statistic: maen', /line 7: in question 1, .*Did you mean "mean"\?/],
    ['statistic: mean', 'statistc: mean', /line 7: .*Did you mean "statistic"\?/],
    ['column: wage', 'colum: wage', /line 7: .*Did you mean "column"\?/],
    ['column: wage', 'column: wage, zzz: 1', /line 7: .*The nearest key is "\w+", among name,/],
    ['    outcome', '\toutcome', /line 9: .*Tabs/],
    ['- region', '- regoin', /line 11: in question 2, .*Did you mean "region"\?/],
    ['share: 2', 'shares: 2', /line 12: .*Did you mean "share"\?/],
    ['share: 2', 'share: -2', /line 12: .*share must be/],
    ['share: 2', 'share: 2\n---\na: 1', /line 13: a second document/],
  ])('%j written as %j is refused at its line', (right, wrong, message) => {
    expect(() => parseStudy(TEXT.replace(right, wrong))).toThrow(
      refusal('INVALID_ARGUMENT', message),
    );
  });

  test('an error in JSON names its line too', () => {
    const text = '{\n"questions": [\n{ "statistic": "proportion",\n"colunm": "a" }]}';
    expect(() => parseStudy(text)).toThrow(/line 4: .*Did you mean "column"/);
  });

  test.each([
    'name,wage\nSecret,5\n',
    '"name","wage"\n"Secret",5\n',
    'a,b\n| Secret: x: y\n',
    '> Secret',
  ])('data given by mistake is not quoted: %j', (text) => {
    expect(() => parseStudy(text)).toThrow(refusal('INVALID_ARGUMENT', /^(?!.*Secret).*line \d/s));
  });

  const laughs = Array.from(
    { length: 12 },
    (_, i) => `k${i + 1}: &k${i + 1} [${`*k${i}, `.repeat(9)}]`,
  );
  const merges = Array.from(
    { length: 20 },
    (_, i) => `k${i + 1}: &k${i + 1} { <<: [${`*k${i}, `.repeat(9)}] }`,
  );
  test.each([
    ['size', `${TEXT}#${'x'.repeat(250_000)}`, /the limit is 250000/],
    ['depth', '['.repeat(100_000), /nests deeper/],
    ['aliases', `a: &a 1\nb: [${'*a, '.repeat(201)}]`, /more than 200 aliases/],
    ['nested aliases', ['k0: &k0 [1]', ...laughs].join('\n'), /aliases repeat/],
    ['nested merges', ['k0: &k0 { a: 1 }', ...merges].join('\n'), /aliases repeat/],
    [
      'questions',
      TEXT + '  - { statistic: mean, column: wage }\n'.repeat(99),
      /line 111: .*100 questions/,
    ],
  ])('there is a limit on %s', (_, text, message) => {
    expect(() => parseStudy(text)).toThrow(refusal('LIMIT_EXCEEDED', message));
  });

  test('damaged text gives a study or a clear error', () => {
    const edit = fc.tuple(
      fc.nat(TEXT.length),
      fc.nat(8),
      fc.constantFrom(...'[]{}:,-&*!|>"#\n 1', '', 'null', '[]', '{}'),
    );
    fc.assert(
      fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
        const text = edits.reduce(
          (so, [at, cut, put]) => so.slice(0, at) + put + so.slice(at + cut),
          TEXT,
        );
        try {
          expect(parseStudy(text).questions.length).toBeGreaterThan(0);
        } catch (error) {
          expect(error).toEqual(refusal('INVALID_ARGUMENT', /^the study, line \d+: /));
        }
      }),
      { numRuns: 150 },
    );
  });
});

test('a study that is written as YAML reads back the same', () => {
  const odd = fc.constantFrom(
    'no',
    '007',
    '1e3',
    'null',
    '~',
    'a: b',
    '#x',
    '- y',
    'a,b',
    '<<',
    'é\n"\'',
    'a\u00a0b',
  );
  const text = fc.oneof(odd, fc.string({ minLength: 1 }));
  fc.assert(
    fc.property(text, fc.uniqueArray(text, { minLength: 2, maxLength: 4 }), (name, levels) => {
      const spec = {
        title: name,
        privacy: { epsilon: 0.5, delta: 1e-6 },
        columns: { [name]: { levels } },
        questions: [
          { name, statistic: 'mean', column: `${name}!`, bounds: [-1e-7, 1e21], by: name },
        ],
      };
      expect(parseStudy(studyYaml(spec)).spec).toEqual(spec);
    }),
    { numRuns: 60 },
  );
});

describe('the JSON Schema', () => {
  const validate = new Ajv({ allowUnionTypes: true, strictTypes: false }).compile(studySchema());

  test('is the one that the package ships (vitest -u rewrites it)', async () => {
    const text = `${JSON.stringify(studySchema(), null, 2)}\n`;
    await expect(text).toMatchFileSnapshot('../../study.schema.json');
  });

  test('admits the examples, and every statistic', () => {
    const examples = ['wages', 'ab-test'].map((name) =>
      readFileSync(join(ROOT, `examples/${name}.yaml`), 'utf8'),
    );
    const questions = catalogue.map(({ name, example }) => ({ statistic: name, ...example }));
    for (const spec of [...[TEXT, ...examples].map((text) => parse(text)), { questions }]) {
      expect(validate(spec), JSON.stringify(validate.errors)).toBe(true);
    }
  });

  test.each([
    ['privacy:', 'privcy:'],
    ['exclude', 'drop'],
    ['[0, 2500]', '[0]'],
    ['mean', 'maen'],
    [', column: wage', ''],
    ['column: wage', 'column: wage, outcome: wage'],
    ['share: 2', 'share: 0'],
  ])('refuses %j written as %j', (right, wrong) => {
    expect(validate(parse(TEXT.replace(right, wrong)))).toBe(false);
  });
});
