import { planRelease, privateBootstrap } from '@dpboot/mechanisms';
import * as regression from '@dpboot/regression';
import { describe, expect, it } from 'vitest';
import { refusal } from '../../../test/support/assertions.js';
import { KINDS, logistic, ONE, quantile, SEVERAL } from './models.js';

const privacy = { epsilon: 1, delta: 1e-6 };
const numbered = (count) => Object.fromEntries([...Array(count).keys()].map((j) => [j, [0, 1]]));

describe.each(KINDS)('%s regression', (_, make) => {
  it('names its coefficients after the features and their levels', () => {
    expect(make(SEVERAL).parameters.map(({ name }) => name)).toEqual([
      'intercept',
      'education',
      'experience',
      'region=midwest',
      'region=south',
      'region=west',
    ]);
  });

  it('is rebuilt from its name and its settings as JSON', () => {
    const { name, settings, columns, parameters, warnings } = make(SEVERAL);
    const rebuilt = regression[name](JSON.parse(JSON.stringify(settings)));
    expect(rebuilt).toMatchObject({ name, settings, columns, parameters, warnings });
  });

  it.each([
    ['no features', {}],
    ['20 features', numbered(20)],
    ['64 coefficients', { code: { levels: [...Array(64).keys()] } }],
  ])('has a plan and a forecast for %s', (_, features) => {
    const { widths } = planRelease(make(features), { n: 1e6, privacy, sd: 1 });
    expect(widths.every(({ expected }) => expected > 0 && expected < Infinity)).toBe(true);
  });

  it.each([
    [undefined, /features must be an object.*give \{\}/],
    [['education'], /features must be an object/],
    [new Map([['education', [0, 18]]]), /features must be an object/],
    [numbered(21), /at most 20 columns, got 21/],
    [{ education: [18, 0] }, /bounds of "education" must be \[low, high\]/],
    [{ education: 18 }, /feature "education" must be \[low, high\] or \{ levels/],
    [{ region: ['south', 'west'] }, /feature "region" must be \[low, high\] or \{ levels/],
    [{ region: { level: ['south', 'west'] } }, /unknown key "level"/],
    [{ region: { levels: ['south'] } }, /levels of "region" must be a public list of at least 2/],
    [{ region: { levels: ['south', 'south'] } }, /"south" appears twice/],
    [{ code: { levels: [...Array(65).keys()] } }, /at most 64 coefficients, got 65/],
    [{ intercept: [0, 1] }, /"intercept" appears twice/],
    [{ wage: [0, 1], high: [0, 1] }, /outcome and features must all differ/],
  ])('refuses the features %j', (features, message) => {
    expect(() => make(features)).toThrow(refusal('INVALID_ARGUMENT', message));
  });

  it('takes a value off the list of levels as missing', () => {
    const data = { wage: [1, 2], high: [0, 1], region: ['south', 'abroad'] };
    expect(() => privateBootstrap(data, make({ region: SEVERAL.region }), { privacy })).toThrow(
      refusal('MISSING_VALUE', /region/),
    );
  });
});

describe('the penalty', () => {
  it('is none by default', () => {
    for (const make of [logistic, quantile]) {
      expect(make(ONE).warnings).toEqual([]);
      expect(make(ONE, 0).settings).toEqual(make(ONE).settings);
    }
  });

  it('cannot go with the cap', () => {
    for (const { name, settings } of [logistic(ONE, 1), quantile(ONE, 1)]) {
      expect(() => regression[name]({ ...settings, cap: 'auto' })).toThrow(
        refusal('INVALID_ARGUMENT', /^cap cannot go with penalty/),
      );
    }
  });

  it.each([-1, 1e-7, 1e7, NaN, '1', null])('cannot be %j', (penalty) => {
    for (const make of [logistic, quantile]) {
      expect(() => make(ONE, penalty)).toThrow(refusal('INVALID_ARGUMENT', /^penalty must be/));
    }
  });
});

it.each([
  [() => regression.logisticRegression({ ...logistic(ONE).settings, cap: 3 }), /^cap must be/],
  [() => quantile(ONE, 1, 1), /^tau must be/],
  [() => quantile(ONE, 1, 90), /For 90%, give 0.9/],
  [() => regression.linearRegression({ outcome: 'wage', features: ONE }), /^bounds must be/],
  [() => regression.logisticRegression({ features: ONE }), /^outcome must be/],
  [() => regression.linearRegression({ ...logistic(ONE, 1).settings }), /unknown key "penalty"/],
])('refuses other bad options (%#)', (make, message) => {
  expect(make).toThrow(refusal('INVALID_ARGUMENT', message));
});
