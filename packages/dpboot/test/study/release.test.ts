import {
  account,
  composeEvents,
  confidenceIntervals,
  defineStudy,
  insecureSeededRandom,
  parseStudyRelease,
  planStudy,
  privateStudy,
  privateStudyAsync,
  readCsv,
  studyCsv,
  studyIntervals,
  verifyStudy,
} from 'dpboot';
import { describe, expect, test } from 'vitest';
import { refusal } from '../../../../test/support/assertions.js';

const N = 2000;
const privacy = { epsilon: 2, delta: 1e-6 };
/** x runs through 0 to 9. Group a has the even values and b the odd, with means of 4 and 5. */
const rows = Array.from({ length: N }, (_, i) => ({ x: i % 10, g: 'ab'[i % 2] }));
const SPEC = {
  privacy,
  columns: { x: { bounds: [0, 10], sd: 2.9 }, g: { levels: ['a', 'b'] } },
  questions: [
    { statistic: 'mean', column: 'x' },
    { statistic: 'mean', column: 'x', by: 'g', compare: 'difference', share: 4 },
    { statistic: 'mean', column: 'x', where: 'x >= 5' },
  ],
};
const study = defineStudy(SPEC);
const seeded = () => ({ random: insecureSeededRandom(1) });
const release = privateStudy(rows, study, seeded());

test('every question gets its own answer', () => {
  const intervals = studyIntervals(release, { level: 0.9999 }).flatMap((one) => one.intervals);
  expect(intervals.map(({ name }) => name)).toEqual(['x', 'a', 'b', 'b - a', 'x']);
  for (const [index, truth] of [4.5, 4, 5, 1, 7].entries()) {
    const { lower, upper } = intervals[index];
    expect([lower < truth, truth < upper, upper - lower < 2]).toEqual([true, true, true]);
  }
});

test('the questions are one event, which uses at least 99% of the budget and no more than all', () => {
  const event = composeEvents(release.questions.map((question) => question.release.privacy.event));
  const { lower, upper } = account(event).epsilon(privacy.delta);
  expect(lower).toBeGreaterThan(0.99 * privacy.epsilon);
  expect(upper).toBeLessThanOrEqual(privacy.epsilon);
  expect(release.privacy.event).toEqual(event);

  const inMu = planStudy(study, { n: N, privacy: { mu: 0.5, delta: 1e-6 } });
  const mu = account(inMu.privacy.event).mu(1e-6).upper;
  expect([mu > 0.495, mu <= 0.5]).toEqual([true, true]);
});

test("a question's part of μ² is about its share", () => {
  const squares = release.questions.map(
    (one) => account(one.release.privacy.event).mu(1e-6).upper ** 2,
  );
  const total = squares.reduce((sum, square) => sum + square);
  [1 / 6, 4 / 6, 1 / 6].forEach((share, i) => expect(squares[i] / total).toBeCloseTo(share, 1));
});

test('the plan is the one that is followed', () => {
  const plan = planStudy(study, { n: N });
  expect(plan.privacy).toEqual(release.privacy);
  expect(plan.questions.map((one) => one.plan.noise)).toEqual(
    release.questions.map((one) => one.release.noise),
  );
  const [{ lower, upper }] = studyIntervals(release)[0].intervals;
  expect((upper - lower) / plan.questions[0].plan.widths[0].expected).toBeCloseTo(1, 0);
});

test('one reading of a file, and the async form, give the same release as rows in memory', async () => {
  const text = `x,g\n${rows.map(({ x, g }) => `${x},${g}\n`).join('')}`;
  const table = await readCsv(text, { columns: study.columns });
  expect(await privateStudyAsync(table, study, seeded())).toEqual(release);
});

test('a fault in the last question stops the first from starting', () => {
  const questions = [SPEC.questions[0], { statistic: 'proportion', column: 'x' }];
  const seen = [];
  const run = () =>
    privateStudy(rows, defineStudy({ ...SPEC, questions }), { onProgress: (p) => seen.push(p) });
  expect(run).toThrow(refusal('INVALID_DATA', /"x" must hold 0, 1/));
  expect(seen).toEqual([]);
});

test.each([
  [SPEC, {}, /from defineStudy/],
  [defineStudy({ ...SPEC, privacy: undefined }), {}, /no budget/],
  [study, { missing: 'drop' }, /exclude/],
  [study, { privcy: privacy }, /unknown key "privcy"/],
])('refuses bad arguments (%#)', (given, options, message) => {
  expect(() => privateStudy(rows, given, options)).toThrow(refusal('INVALID_ARGUMENT', message));
});

test("simultaneous intervals follow Bonferroni's rule over the whole study", () => {
  studyIntervals(release, { level: 0.9, simultaneous: true }).forEach(({ intervals }, index) => {
    const alone = confidenceIntervals(release.questions[index].release, { level: 1 - 0.1 / 5 });
    intervals.forEach((interval, j) => {
      expect(interval).toMatchObject({ level: 0.9, simultaneous: true });
      expect(interval.upper).toBeCloseTo(alone[j].upper, 9);
    });
  });
});

describe('verifyStudy', () => {
  const honest = JSON.stringify(release).replaceAll('"private":false', '"private":true');
  const changed = (change) => {
    const copy = JSON.parse(honest);
    change(copy);
    return copy;
  };

  test('passes an honest release, but not a seeded one', () => {
    expect(verifyStudy(JSON.parse(honest))).toMatchObject({ ok: true, sensitivityChecked: true });
    expect(verifyStudy(release).problems).toEqual([expect.stringMatching(/seeded/)]);
  });

  test.each([
    [
      'a question that the event lacks',
      (r) => r.questions.push({ ...r.questions[0], name: 'more' }),
      /event is not that of/,
    ],
    ['a smaller ε', (r) => (r.privacy.epsilon = 1), /above the stated/],
    ['less noise', (r) => (r.questions[1].release.noise[0].noiseSd /= 2), /Question 2: The noise/],
    [
      'other bounds',
      (r) => (r.questions[0].release.statistic.settings.bounds = [0, 99]),
      /Question 1/,
    ],
    ['another share', (r) => (r.questions[0].share = 0.5), /shares/],
    ['another n', (r) => (r.n = 5), /same people/],
    ['a seeded question', (r) => (r.questions[2].release.private = false), /seeded/],
  ])('catches %s', (_, change, problem) => {
    const { ok, problems } = verifyStudy(changed(change));
    expect([ok, problems.join(' ')]).toEqual([false, expect.stringMatching(problem)]);
  });

  test.each([
    [(r) => (r.version = 2), /newer dpboot/],
    [(r) => (r.questions = []), /1 to 100/],
    [(r) => (r.questions[1].name = r.questions[0].name), /twice/],
    [(r) => delete r.questions[1].release.noise, /questions\[1\].release, noise/],
  ])('a damaged file does not open (%#)', (change, message) => {
    expect(() => parseStudyRelease(changed(change))).toThrow(refusal('INVALID_RELEASE', message));
  });
});

describe('studyCsv', () => {
  test('has a row for each parameter, with every digit', () => {
    const [header, ...lines] = studyCsv(release).trimEnd().split('\n');
    const [, , , { estimate, lower, upper, standardError, pValue }] = studyIntervals(
      release,
    ).flatMap((one) => one.intervals);
    expect(lines).toHaveLength(5);
    expect(header).toMatch(
      /^question,statistic,parameter,group,term,estimate,lower,upper,standard_error,p_value,/,
    );
    expect(lines[3]).toContain(
      `,${[estimate, lower, upper, standardError, pValue, 0.95].join(',')},`,
    );
  });

  test.each([
    ['=1+1', `'=1+1`],
    ['@SUM(A1)', `'@SUM(A1)`],
    [' -2+3', `' -2+3`],
    ['\t+1', `"'\t+1"`],
    ['a;=1', '"a;=1"'],
    ['say "hi", then\ngo', '"say ""hi"", then\ngo"'],
    ['1-4', `'1-4`],
    ['007', `'007`],
    ['MARCH1', `'MARCH1`],
    ['2019', '2019'],
    ['18 to 24', '18 to 24'],
  ])('keeps %j as text', (name, cell) => {
    const text = studyCsv({ ...release, questions: [{ ...release.questions[0], name }] });
    expect(text).toContain(`\n${cell},mean,x,`);
  });

  test('is marked as UTF-8 only where that matters', () => {
    const csvOf = (name) =>
      studyCsv({ ...release, questions: [{ ...release.questions[0], name }] });
    expect([csvOf('Zürich')[0], csvOf('Bern')[0]]).toEqual(['\ufeff', 'q']);
  });
});
