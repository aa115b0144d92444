import * as dpboot from 'dpboot';
import { describe, expect, it } from 'vitest';
import { expectRateAtLeast, expectRelative, refusal } from '../../../test/support/assertions.js';
import { drawRows, exampleColumns } from '../../../test/support/samples.js';

const { confidenceIntervals, count, insecureSeededRandom, mean, planRelease } = dpboot;
const { privateBootstrap, shares, standardDeviation, total, verifyRelease } = dpboot;

const population = exampleColumns();
const N = 2000;
const data = drawRows(population, N, insecureSeededRandom(1));
const WAGE = { column: 'wage', bounds: [0, 2500] };
const privacy = { epsilon: 1, delta: 1e-6 };
const REPLICATES = 2000;
/** Four standard errors of a standard deviation from that many replicates. */
const ERROR_SLACK = 4 / Math.sqrt(2 * REPLICATES);

const release = (statistic, options = {}, rows = data) =>
  privateBootstrap(rows, statistic, { privacy, random: insecureSeededRandom(2), ...options });
const noiseless = (statistic, options, rows) =>
  confidenceIntervals(
    release(
      statistic,
      { privacy: { mu: 3000, accounting: 'asymptotic' }, replicates: REPLICATES, ...options },
      rows,
    ),
  );

const sum = (term, rows = data) => rows.wage.reduce((s, _, i) => s + term(i), 0);
const wage = (i, rows = data) => Math.min(rows.wage[i], 2500);

/** Σtop/Σbottom, with the linearised standard error of survey sampling (Lohr 2010, section 4.1). */
function quotient(top, bottom, rows = data) {
  const value = sum(top, rows) / sum(bottom, rows);
  const error = Math.sqrt(sum((i) => (top(i) - value * bottom(i)) ** 2, rows)) / sum(bottom, rows);
  return { value, error };
}
const meanWage = (weightOf, rows = data) =>
  quotient((i) => weightOf(i) * wage(i, rows), weightOf, rows);

function expectMatch({ estimate, standardError }, { value, error }) {
  expect(Math.abs(estimate - value)).toBeLessThan(0.1 * error);
  expectRelative(standardError, error, ERROR_SLACK);
}

describe('with next to no noise', () => {
  const weight = { column: 'education', max: 16 };
  const weightOf = (i) => Math.min(data.education[i], 16);
  const isIn = (region) => (i) => +(data.region[i] === region);

  it('a filter and clamped weights give the weighted mean of the subgroup', () => {
    const [interval] = noiseless(mean({ ...WAGE, weight, where: 'region == "south"' }));
    expectMatch(
      interval,
      meanWage((i) => weightOf(i) * isIn('south')(i)),
    );
  });

  it('excluding gives the mean of those who have a value', () => {
    const holes = { wage: data.wage.map((x, i) => (i % 3 ? x : null)) };
    const [interval] = noiseless(mean(WAGE), { missing: 'exclude' }, holes);
    expectMatch(
      interval,
      meanWage((i) => +(i % 3 > 0)),
    );
  });

  it.each([
    ['difference', 'west - south', (b, a) => [b.value - a.value, Math.hypot(a.error, b.error)]],
    [
      'relative',
      'west / south - 1',
      (b, a) => [
        b.value / a.value - 1,
        Math.hypot(b.error, (a.error * b.value) / a.value) / a.value,
      ],
    ],
  ])('groups come in order, and then their %s', (compare, name, combine) => {
    const intervals = noiseless(
      mean({ ...WAGE, by: 'region', groups: ['south', 'west'], compare }),
    );
    const [south, west] = ['south', 'west'].map((region) => meanWage(isIn(region)));
    const [value, error] = combine(west, south);
    expect(intervals.map((interval) => interval.name)).toEqual(['south', 'west', name]);
    [south, west, { value, error }].forEach((expected, j) => expectMatch(intervals[j], expected));
  });

  it.each([
    ['a plain total', total(WAGE), wage],
    ['a weighted total', total({ ...WAGE, weight }), (i) => weightOf(i) * wage(i)],
    ['a count', count({ where: 'region == "west"' }), isIn('west')],
    ['a weighted count', count({ weight }), weightOf],
  ])('%s is a sum, with the error of another sample of that size', (_, statistic, term) => {
    expectMatch(
      noiseless(statistic)[0],
      quotient(term, () => 1 / N),
    );
  });

  it('bins hold their lower end, and the last its upper end too', () => {
    const intervals = noiseless(shares({ column: 'education', breaks: [8, 12, 16] }));
    const tests = [(x) => x >= 8 && x < 12, (x) => x >= 12 && x <= 16, (x) => x < 8 || x > 16];
    expect(intervals.map(({ name }) => name)).toEqual(['[8, 12)', '[12, 16]', '(other)']);
    tests.forEach((test, j) => {
      expectMatch(
        intervals[j],
        quotient(
          (i) => +test(data.education[i]),
          () => 1,
        ),
      );
    });
  });

  it('a standard deviation is the root of the variance', () => {
    const centre = meanWage(() => 1).value;
    const { value, error } = quotient(
      (i) => (wage(i) - centre) ** 2,
      () => 1,
    );
    const root = Math.sqrt(value);
    expectMatch(noiseless(standardDeviation(WAGE))[0], { value: root, error: error / 2 / root });
  });

  it('a regression by group is the regression of each group alone', () => {
    const model = { outcome: 'wage', bounds: [0, 2500], features: { education: [0, 18] } };
    const intervals = noiseless(dpboot.linearRegression({ ...model, by: 'smsa', groups: [true] }));
    const inCity = (i) => +data.smsa[i];
    const centre = quotient((i) => inCity(i) * data.education[i], inCity).value;
    const x = (i) => inCity(i) * (data.education[i] - centre);
    const level = meanWage(inCity).value;
    expect(intervals[1].name).toBe('true: education');
    expectMatch(
      intervals[1],
      quotient(
        (i) => x(i) * (wage(i) - level),
        (i) => x(i) ** 2,
      ),
    );
  });
});

it('covers a 10% subgroup at ε = 1', () => {
  const statistic = mean({ ...WAGE, where: 'education == 18' });
  const { wage: wages, education } = population;
  const truth = meanWage((i) => +(education[i] === 18), population).value;
  const random = insecureSeededRandom(3);
  const hits = Array.from({ length: 150 }, () => {
    const sample = drawRows({ wage: wages, education }, N, random);
    const [{ lower, upper }] = confidenceIntervals(release(statistic, { random }, sample));
    return lower <= truth && truth <= upper;
  });
  expectRateAtLeast(hits.filter(Boolean).length, hits.length, 0.95);
});

it('states nothing without noise that depends on who passes or who is missing', () => {
  const statistic = mean({ ...WAGE, where: 'education > 5' });
  const publicPart = (rows) => ({
    ...release(statistic, { missing: 'exclude' }, rows),
    parameters: 0,
  });
  const others = { wage: data.wage.map((x, i) => (i % 2 ? x : NaN)), education: data.wage };
  expect(publicPart(others)).toEqual(publicPart(data));
  expect(publicPart(data)).toMatchObject({ n: N, version: 2 });
});

it('gives up on a filter that nobody passes, but counts it', () => {
  const where = 'region == "suoth"';
  const [nobody] = confidenceIntervals(release(mean({ ...WAGE, where })));
  expect(nobody).toMatchObject({ resolved: false, lower: 0, upper: 2500 });
  expect(nobody.warnings.join()).toMatch(/filter's spelling/);
  expect(confidenceIntervals(release(count({ where })))[0].upper).toBeLessThan(50);
});

it('gives up on a change relative to a value that may be zero', () => {
  const derive = { centred: 'wage - 600' };
  const groups = { by: 'region', groups: ['midwest', 'south'], compare: 'relative' };
  const statistic = mean({ column: 'centred', bounds: [-600, 1900], derive, ...groups });
  expect(confidenceIntervals(release(statistic)).map((i) => i.resolved)).toEqual([
    true,
    true,
    false,
  ]);
});

it('reports shares that are never negative and add up to 1, with many empty cells', () => {
  const levels = ['south', 'west', ...'abcdefgh'];
  const intervals = confidenceIntervals(release(shares({ column: 'region', levels })));
  expect(intervals.reduce((s, { estimate }) => s + estimate, 0)).toBeCloseTo(1, 12);
  for (const { lower, estimate, upper } of intervals) {
    expect([0, lower, estimate, upper].toSorted((a, b) => a - b)).toEqual([
      0,
      lower,
      estimate,
      upper,
    ]);
  }
});

it('covers a standard deviation of zero and one lost in noise', () => {
  for (const sd of [0, 40]) {
    const rows = { wage: data.wage.map((_, i) => 600 + (i % 2 ? sd : -sd)) };
    const random = insecureSeededRandom(4);
    const hits = Array.from({ length: 40 }, () => {
      const [{ lower, upper }] = confidenceIntervals(
        release(standardDeviation(WAGE), { random }, rows),
      );
      return lower <= sd && sd <= upper && upper < 600;
    });
    expectRateAtLeast(hits.filter(Boolean).length, hits.length, 0.95);
  }
});

describe("bounds: 'auto'", () => {
  const auto = (bounds = 'auto') => mean({ column: 'x', bounds });
  const found = (x, bounds) => release(auto(bounds), {}, { x });

  it.each([
    ['negative', -1],
    ['near 1e-9', 1e-12],
    ['near 1e12', 1e9],
  ])('find data that is %s', (_, scale) => {
    const x = data.wage.map((value) => value * scale);
    const result = found(x);
    const { bounds, clamped, clampedSd } = result.foundBounds.x;
    const inside = x.map((value) => Math.min(Math.max(value, bounds[0]), bounds[1]));
    const [{ lower, upper }] = confidenceIntervals(result, { level: 0.9999 });
    const truth = inside.reduce((s, value) => s + value) / N;
    expect(lower <= truth && truth <= upper).toBe(true);
    expect((upper - lower) / Math.abs(truth)).toBeLessThan(0.3);
    const outside = x.filter((value, i) => value !== inside[i]).length / N;
    expect(outside).toBeLessThan(0.05);
    expect(Math.abs(clamped - outside)).toBeLessThan(4 * clampedSd);
  });

  it('keep a given end, and say when only zero was seen', () => {
    const result = found(new Float64Array(N), [0, 'auto']);
    expect(result.foundBounds.x.bounds).toEqual([0, 1]);
    expect(result.statistic.settings.bounds).toEqual([0, 'auto']);
    expect(result.notes.join()).toMatch(/Only 0/);
  });

  it('are not moved by one extreme person', () => {
    expect(found([1e25, ...data.wage.slice(1)]).foundBounds.x.bounds[1]).toBeLessThan(1e4);
  });

  it('look only at those who count', () => {
    const rows = { x: data.wage.map((x, i) => (i % 2 ? x : 1e9)) };
    const statistic = mean({ column: 'x', bounds: 'auto', where: 'x < 1e8' });
    expect(release(statistic, {}, rows).foundBounds.x.bounds[1]).toBeLessThan(1e4);
  });

  it('are not found among too few people, as the plan foresees', () => {
    const result = found(data.wage.slice(0, 40));
    expect(result.foundBounds).toEqual({ x: null });
    expect(confidenceIntervals(result)[0].warnings.join()).toMatch(/No bounds were found/);
    expect(planRelease(auto(), { n: 40, privacy }).widths[0].chanceUnresolved).toBeGreaterThan(
      0.99,
    );
    expect(verifyRelease({ ...result, private: true }, auto()).problems).toEqual([]);
  });

  it('are checked by verify', () => {
    const result = JSON.parse(JSON.stringify({ ...found(data.wage), private: true }));
    expect(verifyRelease(result, auto()).problems).toEqual([]);
    result.foundBounds.x.bounds[1] *= 4;
    expect(verifyRelease(result, auto()).problems.join()).toMatch(/statistic and bounds/);
    result.noise[0].sensitivity /= 2;
    expect(verifyRelease(result, auto()).problems.join()).toMatch(/sensitivities are below/);
  });
});

it('one fill for all columns serves those who pass a filter', () => {
  const rows = { ...data, wage: Array.from(data.wage, (value, i) => (i % 2 ? null : value)) };
  const statistic = mean({ ...WAGE, where: 'education >= 12' });
  const [{ estimate }] = noiseless(statistic, { missing: { fill: 500 } }, rows);
  const passes = (i) => +(data.education[i] >= 12);
  expectRelative(
    estimate,
    quotient((i) => passes(i) * (i % 2 ? 500 : wage(i)), passes).value,
    1e-2,
  );
});

describe('a forecast', () => {
  const groups = ['northeast', 'midwest'];
  const statistic = mean({ ...WAGE, by: 'region', groups, compare: 'difference' });

  it('is called worst only when nothing was assumed', () => {
    const isWorst = (s, missing) => planRelease(s, { n: N, privacy, missing }).widths[0].isWorst;
    expect([isWorst(mean(WAGE)), isWorst(total(WAGE))]).toEqual([true, true]);
    expect([
      isWorst(statistic),
      isWorst(mean(WAGE), 'exclude'),
      isWorst(mean(WAGE), 'drop'),
    ]).toEqual([false, false, false]);
  });

  it.each([
    [shares({ column: 'region', levels: groups }), { shares: { region: [0.23, 0.24] } }],
    [count({ where: 'education == 18' }), { included: 0.1 }],
    [
      total({ column: 'education', bounds: [8, 18], where: 'wage > 520' }),
      { included: 0.5, sd: 3 },
    ],
    [
      standardDeviation({ column: 'experience', bounds: [-4, 63] }),
      { spreads: { experience: 13 } },
    ],
  ])('follows the guesses about columns (%#)', (asked, guesses) => {
    const [{ expected }] = planRelease(asked, { n: N, privacy, ...guesses }).widths;
    const [{ lower, upper }] = confidenceIntervals(release(asked));
    expectRelative(expected, upper - lower, 0.2);
  });

  it('expects nothing of a count whose share is not guessed', () => {
    const [{ expected }] = planRelease(count({ where: 'wage > 1' }), { n: N, privacy }).widths;
    expect(expected).toBeNull();
  });

  it("follows the guessed groups' shares", () => {
    const guesses = { spreads: { wage: 420 }, shares: { region: [0.23, 0.24] } };
    const { widths } = planRelease(statistic, { n: N, privacy, ...guesses });
    const { lower, upper } = confidenceIntervals(release(statistic))[2];
    expectRelative(widths[2].expected, upper - lower, 0.2);
  });
});

const penalised = { outcome: 'smsa', features: {}, penalty: 1 };
const own = () =>
  dpboot.defineStatistic({
    name: 'own',
    columns: { wage: [0, 1] },
    compute: () => 0,
    sensitivity: () => 1,
  });

it.each([
  [
    () => dpboot.logisticRegression({ ...penalised, where: 'wage > 1' }),
    /where cannot go with a penalised/,
  ],
  [
    () => release(dpboot.logisticRegression(penalised), { missing: 'exclude' }),
    /'exclude' cannot go/,
  ],
  [() => release(own(), { missing: 'exclude' }), /'exclude' cannot go with "own"/],
  ...Object.entries({ where: 'wage > 1', derive: { wage: 'log(wage)' }, person: 'region' }).map(
    ([key, value]) => [
      () => release(mean({ ...WAGE, [key]: value }), { missing: 'drop' }),
      new RegExp(`'drop' cannot go with ${key}`),
    ],
  ),
  [() => count({}), /needs where, by or weight/],
  [() => mean({ ...WAGE, compare: 'relative' }), /compare needs by/],
  [() => mean({ ...WAGE, by: 'region' }), /groups must be a public list/],
  [() => mean({ ...WAGE, groups: ['a'] }), /by must be a name/],
  [() => mean({ ...WAGE, weight: { column: 'w' } }), /weight.max must be/],
  [() => mean({ ...WAGE, weight: { column: 'wage', max: 1 } }), /appears twice/],
  [() => mean({ column: 'wage' }), /'auto'/],
  [() => mean({ column: 'wage', bounds: ['auto', '5'] }), /'auto' beside a number/],
  [() => shares({ column: 'wage', breaks: [3, 2] }), /rising list/],
  [() => shares({ column: 'wage' }), /either levels/],
  [() => planRelease(mean(WAGE), { n: N, privacy, spreads: { wgae: 1 } }), /unknown key "wgae"/],
])('refuses what has no meaning, by name (%#)', (make, message) => {
  expect(make).toThrow(refusal('INVALID_ARGUMENT', message));
});
