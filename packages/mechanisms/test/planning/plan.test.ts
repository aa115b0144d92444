import * as mechanisms from '@dpboot/mechanisms';
import { describe, expect, it } from 'vitest';
import { expectRelative, refusal } from '../../../../test/support/assertions.js';

const { defineStatistic, groupMeans, mean, paperReplicates, planRelease } = mechanisms;
const { privateBootstrap, requiredEpsilon, requiredRows } = mechanisms;

const statistic = mean({ column: 'x', bounds: [0, 1] });
const privacy = { epsilon: 1, delta: 1e-6 };
const own = (linear?) =>
  defineStatistic({
    name: 's',
    columns: { x: [0, 1] },
    compute: () => 0,
    sensitivity: (m) => 1 / m,
    linear,
  });

it('is the plan that a release follows', () => {
  const {
    n,
    resampleSize,
    replicates,
    centre,
    noise,
    privacy: spent,
  } = planRelease(statistic, { n: 500, privacy });
  expect(privateBootstrap({ x: new Float64Array(500) }, statistic, { privacy })).toMatchObject({
    n,
    resampleSize,
    replicates,
    centre,
    noise,
    privacy: spent,
  });
});

it("keeps the user's own choices", () => {
  const plan = (choices) => planRelease(statistic, { n: 1000, privacy, ...choices });
  expect(plan({ replicates: 77 }).replicates).toBe(77);
  expect(plan({ resampleSize: 33 }).resampleSize).toBe(33);
  expect(plan({ resampleSize: 'all' })).toMatchObject({ resampleSize: 1000, centre: 'replicates' });
  expect(plan({ resampleSize: 1000, centre: 'separate' }).centre).toBe('separate');
});

it("treats a user's statistic as not linear unless it says so", () => {
  const options = { n: 1000, privacy: { epsilon: 0.2, delta: 1e-6 } };
  const cautious = planRelease(own(), options);
  expect(cautious.centre).toBe('separate');
  expect(cautious.resampleSize).toBeGreaterThanOrEqual(100);
  expect(planRelease(own(true), options).resampleSize).toBeLessThan(100);
});

it.each([1e6, 1e8, 1e10])('bounds the work beyond one pass, for n = %d', (n) => {
  const { centre, resampleSize, replicates } = planRelease(statistic, { n, privacy });
  expect(centre).toBe('separate');
  expect(resampleSize * replicates).toBeLessThan(1e8);
});

describe('the forecast', () => {
  it('has the limit 2z·√(v/n + Δ²/μ²), in the units of the bounds', () => {
    const wage = mean({ column: 'x', bounds: [0, 2500] });
    const options = { n: 1000, privacy: { mu: 0.5, delta: 1e-6 }, level: 0.9, sd: 400 };
    const [{ limit, expected, worst }] = planRelease(wage, options).widths;
    expectRelative(limit, 2 * 1.6448536 * Math.hypot(400 / Math.sqrt(1000), 2.5 / 0.5), 1e-6);
    expect(expected).toBeGreaterThan(limit);
    expect(worst).toBeGreaterThan(expected);
  });

  it('never passes the range, and needs a guess for an expected width', () => {
    const [width] = planRelease(statistic, { n: 2, privacy }).widths;
    expect(width).toMatchObject({ worst: 1, expected: null, limit: null });
  });

  it('says what it assumes of groups', () => {
    const groups = groupMeans({ column: 'x', bounds: [0, 1], by: 'g', groups: [1, 2, 3, 4] });
    const { assumption, widths } = planRelease(groups, { n: 1e6, privacy, sd: 0.3 });
    expect(assumption).toMatch(/equal in size/);
    expectRelative(widths[3].expected, (2 * 1.96 * 0.3) / Math.sqrt(1e6 / 4), 0.02);
  });
});

describe('sizing', () => {
  const widthOf = (options) => planRelease(statistic, { sd: 0.3, ...options }).widths[0].expected;

  it('finds enough rows, and not 5% more', () => {
    const n = requiredRows(statistic, { width: 0.02, sd: 0.3, privacy });
    expect(n).toBeGreaterThan(((2 * 1.96 * 0.3) / 0.02) ** 2);
    expect(widthOf({ n, privacy })).toBeLessThanOrEqual(0.02);
    expect(widthOf({ n: Math.round(n / 1.05), privacy })).toBeGreaterThan(0.02);
  });

  it('finds enough ε, and not 10% more', () => {
    const epsilon = requiredEpsilon(statistic, { width: 0.06, sd: 0.3, n: 1000, delta: 1e-6 });
    const at = (e) => widthOf({ n: 1000, privacy: { epsilon: e, delta: 1e-6 } });
    expect(at(epsilon)).toBeLessThanOrEqual(0.06);
    expect(at(epsilon / 1.1)).toBeGreaterThan(0.06);
  });

  it('says when sampling error alone is too wide', () => {
    expect(() =>
      requiredEpsilon(statistic, { width: 0.01, sd: 0.3, n: 1000, delta: 1e-6 }),
    ).toThrow(refusal('LIMIT_EXCEEDED', /only more rows/));
  });
});

it("follows the paper's rule of thumb, which gives about its own choices of B", () => {
  const choices = [
    [1, 2000],
    [0.5, 500],
    [0.3, 180],
    [0.1, 20],
  ];
  for (const [mu, B] of choices)
    expectRelative(paperReplicates({ n: 10_000, mu, level: 0.9 }), B, 0.02);
  expect(paperReplicates({ n: 100, mu: 0.1 })).toBe(40);
  expect(paperReplicates({ n: 10_001, mu: 1, relativeSd: 0.1 })).toBe(79);
});

it('refuses a plan so thin that δ alone would excuse it', () => {
  const options = { n: 1e12, privacy: { epsilon: 1, delta: 1e-6 }, resampleSize: 1 };
  const plan = (centre) => planRelease(statistic, { ...options, centre });
  expect(() => plan('replicates')).toThrow(refusal('INVALID_ARGUMENT', /chance below δ/));
  expect(plan('separate').privacy.epsilon).toBeLessThanOrEqual(1);
});

it('refuses a δ so small that the plan would be useless, and a level that no interval takes', () => {
  const plan = (options) => planRelease(statistic, { n: 1000, privacy, ...options });
  expect(() => plan({ privacy: { epsilon: 1, delta: 1e-30 } })).toThrow(/δ of 1e-20 or more/);
  expect(plan({ privacy: { epsilon: 1, delta: 1e-20 } }).privacy.epsilon).toBeGreaterThan(0.99);
  expect(() => plan({ level: 1e-17 })).toThrow(/level must be from 0.001/);
});

it('warns of a guess that the bounds rule out', () => {
  const warnings = (sd) => planRelease(statistic, { n: 1000, privacy, sd }).warnings;
  expect(warnings(0.5)).toEqual([]);
  expect(warnings(0.51).join()).toMatch(/No data within the bounds/);
});

it('takes the open end of a range as infinite or as null', () => {
  const rangeOf = (range) =>
    defineStatistic({
      name: 's',
      columns: { x: [0, 1] },
      parameters: [{ name: 'p', range }],
      compute: () => 0,
      sensitivity: () => 1,
    }).parameters[0].range;
  expect([rangeOf([0, Infinity]), rangeOf([0, null])]).toEqual([
    [0, null],
    [0, null],
  ]);
});
