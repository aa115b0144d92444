import * as numeric from '@dpboot/numeric';
import { expect, it } from 'vitest';
import { refusal } from '../../../test/support/assertions.js';

const { checkChoice, checkInteger, checkObject, checkOpenProbability, showValue } = numeric;

it.each(['Finite', 'Positive', 'NonNegative', 'Probability', 'OpenProbability'])(
  'check%s passes 0.5 and refuses what only looks like a number',
  (kind) => {
    const check = numeric[`check${kind}`];
    expect(check('x', 0.5)).toBe(0.5);
    for (const value of [NaN, Infinity, '0.5', null, undefined, [0.5]]) {
      expect(() => check('x', value)).toThrow(expect.objectContaining({ argument: 'x' }));
    }
  },
);

it('names the argument, the rule, the value and the cure', () => {
  expect(() => checkOpenProbability('level', 95)).toThrow(
    'level must be a number above 0 and below 1, got 95. For 95%, give 0.95',
  );
  expect(() => checkInteger('n', 1.5, 1)).toThrow(
    'n must be a whole number of at least 1, got 1.5',
  );
  expect(() => checkChoice('side', 'up', ['a', 'b'])).toThrow('one of "a", "b", got "up"');
  expect(() => checkObject('options', { levle: 1 }, ['level'])).toThrow(
    refusal('INVALID_ARGUMENT', /unknown key "levle". It takes level/),
  );
});

it('shows text short and without terminal controls', () => {
  expect(showValue('a\u001b[2J\u009b\u202e')).toBe('"a\\u001b[2J\\u009b\\u202e"');
  expect(showValue('x'.repeat(1e6)).length).toBeLessThan(70);
  expect(showValue([5, NaN])).toBe('[5, NaN]');
});
