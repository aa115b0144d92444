import { expect, test } from 'vitest';
import { describeGivingUp, describeWidth } from '../src/analyse/form/forecast-note.js';

const plan = (...widths) => ({
  widths: widths.map((own) => ({
    worst: 3.61,
    expected: null,
    isWorst: true,
    chanceUnresolved: 0,
    ...own,
  })),
});

test.each([
  [plan({}), 'at most 3.7 wide'],
  [plan({ expected: 2 }, { expected: 1, worst: 5 }), 'about 2 wide, and at most 5'],
  [plan({ expected: 2, isWorst: false }), 'about 2 wide'],
  [plan({}, { worst: 1, isWorst: false }), 'about 3.6 wide if the data varies a lot'],
  [plan({ worst: Infinity }), 'of any width'],
])('“at most” is said only of a width that holds for any data: %#', (forecast, text) => {
  expect(describeWidth(forecast).join('')).toBe(text);
});

test('a guess at the rows that remain makes no width certain', () => {
  expect(describeWidth(plan({}), false).join('')).not.toContain('at most');
});

test('the chance of giving up is that of the likeliest parameter', () => {
  expect(describeGivingUp(plan({ chanceUnresolved: 0.001 }))).toBe('');
  expect(describeGivingUp(plan({}, { chanceUnresolved: 0.4 }))).toContain('about 40%');
  expect(describeGivingUp(plan({ chanceUnresolved: 1 }))).toContain('over 99%');
});
