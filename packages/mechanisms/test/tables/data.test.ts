import * as mechanisms from '@dpboot/mechanisms';
import { describe, expect, it, vi } from 'vitest';
import { expectConsistent, meanAndVariance, refusal } from '../../../../test/support/assertions.js';
import { RoundedNormal } from '../../src/noise/exact-normal.js';

const { createTable, defineStatistic, groupMeans, insecureSeededRandom, mean } = mechanisms;
const { privateBootstrap, proportion } = mechanisms;

const statistic = mean({ column: 'x', bounds: [-5, 5] });
const privacy = { epsilon: 1, delta: 1e-6 };
const run = (data, options = {}, chosen = statistic) =>
  privateBootstrap(data, chosen, { privacy, random: insecureSeededRandom(1), ...options });
const valuesOf = (...args) => run(...args).parameters[0].values;

it('takes columns, typed arrays, rows and tables alike, and leaves them as they were', () => {
  const x = Float64Array.of(1, 0, 9);
  const expected = run({ x });
  expect(Array.from(x)).toEqual([1, 0, 9]);
  const rows = [{ x: true }, { x: false, other: 'text' }, { x: 9n }];
  for (const data of [
    { x: [1, 0, 9], y: [] },
    { x: Int8Array.from(x) },
    rows,
    createTable({ x }),
  ]) {
    expect(run(data)).toEqual(expected);
  }
});

it('matches levels as text, in plain and coded columns', () => {
  const share = proportion({ column: 'g', value: 2 });
  const expected = valuesOf({ g: [true, false, true] }, {}, proportion({ column: 'g' }));
  expect(valuesOf({ g: [2, 'b', '2'] }, {}, share)).toEqual(expected);
  expect(valuesOf({ g: { codes: [1, 0, 1], labels: ['b', '2'] } }, {}, share)).toEqual(expected);
});

it('clamps values, infinities too', () => {
  expect(run({ x: [-Infinity, 1e308, 7, 0] })).toEqual(run({ x: [-5, 5, 5, 0] }));
});

it('fills or drops missing values on request', () => {
  const x = [1, NaN, 2, null, undefined];
  expect(valuesOf({ x }, { missing: { fill: 99 } })).toEqual(valuesOf({ x: [1, 5, 2, 5, 5] }));
  expect(valuesOf({ x }, { missing: { fill: { x: 0 } } })).toEqual(
    valuesOf({ x: [1, 0, 2, 0, 0] }),
  );
  expect(run({ x }, { missing: 'drop' })).toEqual({ ...run({ x: [1, 2] }), missing: 'drop' });
});

it.each([
  ['a mean', statistic],
  [
    "a user's statistic",
    defineStatistic({
      name: 'm',
      columns: { x: [-5, 5] },
      compute: ({ x }) => x.reduce((sum, value) => sum + value) / x.length,
      sensitivity: (rows) => 10 / rows,
    }),
  ],
])('bootstraps counted rows as the people that they stand for, in %s', (_, chosen) => {
  const table = createTable({ x: [-1, NaN, 4] }, { counts: [800, 0, 200] });
  const options = {
    privacy: { epsilon: 50, delta: 1e-6 },
    replicates: 4000,
    resampleSize: 100,
    centre: 'separate',
  };
  const release = run(table, options, chosen);
  const { estimate, replicates, noiseSd, centreNoiseSd } = release.parameters[0].values;
  expect(release.n).toBe(1000);
  expectConsistent(estimate, 0, centreNoiseSd);
  expectConsistent(
    meanAndVariance(replicates).variance / (4 / 100 + noiseSd ** 2),
    1,
    Math.sqrt(2 / 4000),
  );
});

it('allows for a public grid as bias', () => {
  const { bias } = valuesOf(createTable({ x: [1, 2] }, { roundedTo: { x: 0.01 } }));
  expect(bias).toBeCloseTo(0.005, 12);
});

describe('refuses, before any noise is drawn', () => {
  const x = [1, 2, 3];
  const groups = (list) => groupMeans({ column: 'x', bounds: [0, 1], by: 'g', groups: list });
  const own = (changes) =>
    defineStatistic({
      name: 's',
      columns: { x: [0, 9] },
      compute: () => 1,
      sensitivity: () => 1,
      ...changes,
    });
  const argument = 'INVALID_ARGUMENT';

  it.each([
    ['no bounds', () => mean({ column: 'x' }), argument, /bounds must be.*never from the data/],
    ['reversed bounds', () => mean({ column: 'x', bounds: [5, 1] }), argument, /got \[5, 1\]/],
    ['NaN bounds', () => mean({ column: 'x', bounds: [0, NaN] }), argument, /bounds/],
    ['endless bounds', () => mean({ column: 'x', bounds: [0, Infinity] }), argument, /within/],
    [
      'bounds with no digits between',
      () => mean({ column: 'x', bounds: [1e15, 1e15 + 1] }),
      argument,
      /precision/,
    ],
    ['a repeated group', () => groups([1, '1']), argument, /"1" appears twice/],
    ['an empty table', () => run({ x: [] }), 'EMPTY_DATA', /no rows/],
    ['no rows', () => run([]), 'EMPTY_DATA', /no rows/],
    ['one row', () => run({ x: [1, NaN] }, { missing: 'drop' }), 'EMPTY_DATA', /only one complete/],
    ['an unknown column', () => run({ a: x, b: x }), 'UNKNOWN_COLUMN', /"x".*are: "a", "b"/],
    ['an unknown key', () => run([{ a: 1 }]), 'UNKNOWN_COLUMN', /are: "a"/],
    ['a bare list', () => run(x), argument, /pass \{ "x": values \}/],
    ['ragged columns', () => run({ x, g: [1] }, {}, groups([1])), 'INVALID_DATA', /"g" has 1/],
    ['text', () => run({ x: [1, '2'] }), 'INVALID_DATA', /row 2 has "2"/],
    ['an outcome of 2', () => run({ x }, {}, proportion({ column: 'x' })), 'INVALID_DATA', /0, 1/],
    [
      'half a person',
      () => run(createTable({ x }, { counts: [1, 0.5, 1] })),
      'INVALID_DATA',
      /counts/,
    ],
    ['a missing value', () => run({ x: [1, 2, null] }), 'MISSING_VALUE', /in row 3/],
    ['a fill of text', () => run({ x }, { missing: { fill: 'a' } }), argument, /can hold/],
    ['a fill of NaN', () => run({ x }, { missing: { fill: NaN } }), argument, /missing/],
    [
      'a fill for another column',
      () => run({ x }, { missing: { fill: { y: 1 } } }),
      argument,
      /"y"/,
    ],
    ['no budget', () => run({ x }, { privacy: undefined }), argument, /privacy/],
    ['ε = 0', () => run({ x }, { privacy: { epsilon: 0, delta: 0.1 } }), argument, /epsilon/],
    ['ε = NaN', () => run({ x }, { privacy: { epsilon: NaN, delta: 0.1 } }), argument, /epsilon/],
    ['δ = 0', () => run({ x }, { privacy: { epsilon: 1, delta: 0 } }), argument, /delta/],
    ['δ = 1', () => run({ x }, { privacy: { epsilon: 1, delta: 1 } }), argument, /delta/],
    ['B = NaN', () => run({ x }, { replicates: NaN }), argument, /replicates/],
    ['B past the limit', () => run({ x }, { replicates: 1e9 }), argument, /2 to 1000000/],
    ['m above n', () => run({ x }, { resampleSize: 4 }), argument, /from 1 to 3/],
    [
      'm < n in the limit theorem',
      () => run({ x }, { privacy: { mu: 1, accounting: 'asymptotic' }, resampleSize: 2 }),
      argument,
      /limit theorem/,
    ],
    [
      'a biased centre',
      () => run({ x }, { centre: 'replicates', resampleSize: 2 }, own()),
      argument,
      /biased/,
    ],
    ['a misspelt option', () => run({ x }, { replicate: 9 }), argument, /unknown key "replicate"/],
    [
      'a random source of its own',
      () => run({ x }, { random: () => 4 }),
      argument,
      /insecureSeededRandom/,
    ],
    ['no statistic', () => run({ x }, {}, 'mean'), argument, /statistic/],
    [
      'a fixed sensitivity',
      () => own({ sensitivity: 1 }),
      argument,
      /function of the number of rows/,
    ],
    [
      'a sensitivity of 0',
      () => run({ x }, {}, own({ sensitivity: () => 0 })),
      argument,
      /sensitivity/,
    ],
    [
      'a statistic that is NaN',
      () => run({ x }, {}, own({ compute: () => NaN })),
      'STATISTIC_FAILED',
      /finite/,
    ],
    [
      'a vector of the wrong length',
      () => run({ x }, {}, own({ compute: () => [1, 2] })),
      'STATISTIC_FAILED',
      /1 number/,
    ],
  ])('%s', (_, attempt, code, message) => {
    const spy = vi.spyOn(RoundedNormal.prototype, 'draw');
    expect(attempt).toThrow(refusal(code, message));
    expect(spy).not.toHaveBeenCalled();
    spy.mockRestore();
  });
});

it('takes booleans for the levels 0 and 1, and the reverse, unless both are listed', () => {
  const share = (x, value) => valuesOf({ x }, {}, proportion({ column: 'x', value })).estimate;
  const digits = Array.from({ length: 400 }, (_, i) => +(i % 4 === 0));
  const booleans = digits.map(Boolean);
  expect(share(digits, 1)).toBeCloseTo(0.25, 1);
  expect(share(digits, true)).toBe(share(digits, 1));
  expect(share(booleans, 0)).toBe(share(booleans, false));

  const both = groupMeans({ column: 'y', bounds: [0, 1], by: 'x', groups: [1, true] });
  const { parameters } = run({ x: new Array(400).fill(true), y: digits }, {}, both);
  expect(parameters.map(({ values }) => values === null)).toEqual([true, false]);
});

it.each([
  [/Await it first/, () => run(Promise.resolve({ x: [1, 2] }))],
  [/pass \{ "x": values \}/, () => run(Float64Array.of(1, 2))],
  [/filled with a finite number/, () => run({ x: [1, 2] }, { missing: { fill: null } })],
  [/unknown key "X"/, () => createTable({ x: [1, 2] }, { roundedTo: { X: 1 } })],
  [
    /codes from -1 to 1, but row 3 has 2/,
    () =>
      run(
        { x: { codes: [0, 1, 2], labels: ['a', 'b'] } },
        {},
        proportion({ column: 'x', value: 'a' }),
      ),
  ],
])('names the mistake in %s', (message, mistake) => expect(mistake).toThrow(message));
