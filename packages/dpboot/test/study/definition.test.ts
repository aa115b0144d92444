import { catalogue, defineStudy, linearRegression, mean, proportion, ratio, shares } from 'dpboot';
import { expect, test } from 'vitest';
import { refusal } from '../../../../test/support/assertions.js';

const REGIONS = ['northeast', 'midwest', 'south', 'west'];
const columns = { wage: [0, 2500], education: [0, 18], w: [0, 9], region: { levels: REGIONS } };
const WAGE = { statistic: 'mean', column: 'wage' };
const settingsOf = (question, rest = {}) =>
  defineStudy({ columns, questions: [question], ...rest }).questions[0].statistic.settings;

test.each(catalogue)('$name can be asked with its own options', ({ name, example, create }) => {
  expect(settingsOf({ statistic: name, ...example })).toEqual(create(example).settings);
});

test.each([
  [
    { ...WAGE, by: 'region' },
    mean({ column: 'wage', bounds: [0, 2500], by: 'region', groups: REGIONS }),
  ],
  [{ ...WAGE, bounds: [0, 'auto'] }, mean({ column: 'wage', bounds: [0, 'auto'] })],
  [
    { ...WAGE, weight: 'w' },
    mean({ column: 'wage', bounds: [0, 2500], weight: { column: 'w', max: 9 } }),
  ],
  [{ statistic: 'proportion', column: 'smsa' }, proportion({ column: 'smsa' })],
  [{ statistic: 'shares', column: 'region' }, shares({ column: 'region', levels: REGIONS })],
  [
    { statistic: 'shares', column: 'wage', breaks: [0, 5, 9] },
    shares({ column: 'wage', breaks: [0, 5, 9] }),
  ],
  [
    { statistic: 'ratio', numerator: 'wage', denominator: { column: 'education', bounds: [1, 9] } },
    ratio({
      numerator: { column: 'wage', bounds: [0, 2500] },
      denominator: { column: 'education', bounds: [1, 9] },
    }),
  ],
  [
    {
      statistic: 'linear-regression',
      outcome: 'wage',
      features: ['education', { age: [0, 99] }, 'region'],
    },
    linearRegression({
      outcome: 'wage',
      bounds: [0, 2500],
      features: { education: [0, 18], age: [0, 99], region: { levels: REGIONS } },
    }),
  ],
])('%j takes from columns only what it leaves out', (question, statistic) => {
  expect(settingsOf(question)).toEqual(statistic.settings);
});

test("the study's options reach every question, and a question's filter narrows the study's", () => {
  const shared = { person: 'id', where: 'a > 1 or b > 1', weight: { column: 'w', max: 5 } };
  expect(settingsOf(WAGE, shared)).toMatchObject(shared);
  expect(settingsOf({ ...WAGE, where: 'c > 1' }, shared).where).toBe(
    '(a > 1 or b > 1) and (c > 1)',
  );
  expect(settingsOf({ ...WAGE, weight: false }, shared).weight).toBeUndefined();
});

test('a question states the derived columns that it uses, and no others', () => {
  const derive = { half: 'wage / 2', 'a quarter': 'half / 2', other: 'log(education)' };
  const asked = { statistic: 'proportion', column: 'high', derive: { high: '`a quarter` > 99' } };
  expect(Object.keys(settingsOf(asked, { derive }).derive)).toEqual(['half', 'a quarter', 'high']);
  expect(settingsOf(WAGE, { derive }).derive).toBeUndefined();
});

test('names differ, and shares add up to 1', () => {
  const { questions } = defineStudy({
    columns,
    questions: [
      WAGE,
      { ...WAGE, share: 5 },
      { ...WAGE, where: 'smsa' },
      { ...WAGE, name: 'Mean of wage' },
    ],
  });
  expect(questions.map(({ name, share }) => [name, share])).toEqual([
    ['Mean of wage (2)', 0.125],
    ['Mean of wage (3)', 0.625],
    ['Mean of wage, where smsa', 0.125],
    ['Mean of wage', 0.125],
  ]);
});

test('guesses follow the levels that a question lists', () => {
  const known = {
    wage: { bounds: [0, 2500], sd: 400 },
    region: { levels: REGIONS, shares: [0.1, 0.2, 0.3, 0.4] },
  };
  const questions = [{ ...WAGE, by: 'region', groups: ['west', 'midwest'], included: 0.5 }];
  expect(defineStudy({ columns: known, questions }).questions[0].guesses).toEqual({
    spreads: { wage: 400 },
    shares: { region: [0.4, 0.2] },
    included: 0.5,
  });
});

test('a later change to the spec does not reach the study', () => {
  const spec = {
    columns: { wage: [0, 2500] },
    privacy: { epsilon: 1, delta: 1e-6 },
    questions: [WAGE],
  };
  const study = defineStudy(spec);
  spec.privacy.epsilon = 100;
  expect(study.spec.privacy.epsilon).toBe(1);
});

test.each([
  [{ questions: [] }, 'questions', /at least one question/],
  [{ questions: ['mean'] }, 'questions[0]', /keys and values/],
  [
    { questions: [WAGE, { ...WAGE, bounds: [5, 5] }] },
    'questions[1].bounds',
    /question 2, bounds must/,
  ],
  [{ questions: [{ statistic: 'mean' }] }, 'questions[0]', /mean needs column/],
  [
    { questions: [{ ...WAGE, column: 'wgae' }] },
    'questions[0].column',
    /no bounds. Did you mean "wage"/,
  ],
  [{ questions: [{ ...WAGE, by: 'sex' }] }, 'questions[0].by', /"sex" has no levels.*give groups/],
  [{ questions: [{ ...WAGE, share: 0 }] }, 'questions[0].share', /above 0/],
  [{ questions: [WAGE, { ...WAGE, share: 1e-9 }] }, 'questions[1].share', /a millionth/],
  [{ questions: [{ ...WAGE, epsilon: 1 }] }, 'questions[0].epsilon', /whole study.*share/],
  [{ questions: [WAGE, { ...WAGE, person: 'id' }] }, 'questions[1].person', /same for all/],
  [
    {
      questions: [
        { ...WAGE, name: 'a' },
        { ...WAGE, name: 'a' },
      ],
    },
    'questions[1].name',
    /taken/,
  ],
  [
    { derive: { a: '1' }, questions: [{ ...WAGE, derive: { a: '2' } }] },
    'questions[0].derive.a',
    /already/,
  ],
  [{ where: 'a > 1', questions: [{ ...WAGE, where: 'b >' }] }, 'questions[0].where', /\(b >▶\)/],
  [{ where: 'a > 1) or (true' }, 'where', /character 6/],
  [{ missing: 'drop' }, 'missing', /publish a count.*"exclude"/],
  [{ missing: { fill: { wgae: 0 } } }, 'missing', /"wgae"/],
  [{ columns: { wage: [0, 1], unused: [9, 1] } }, 'columns.unused', /low < high/],
  [{ columns: { a: { levels: [1, 2], shares: [1] } } }, 'columns.a.shares', /each level/],
  [{ privacy: { epsilon: 1, delta: 2 } }, 'privacy.delta', /below 1/],
])('%j is refused at %s', (spec, argument, message) => {
  const define = () => defineStudy({ columns, questions: [WAGE], ...spec });
  expect(define).toThrow(refusal('INVALID_ARGUMENT', message));
  expect(define).toThrow(expect.objectContaining({ argument }));
});
