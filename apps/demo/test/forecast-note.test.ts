import { expect, test } from 'vitest';
import {
  describeGivingUp,
  describeSubject,
  describeWidth,
} from '../src/analyse/form/forecast-note.js';

const plan = (...widths) => ({
  level: 0.9,
  replicates: 100,
  widths: widths.map((own) => ({
    name: 'x',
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

test('a fit’s forecast is for its widest slope, by name', () => {
  const fit = plan({ name: 'intercept', worst: 90 }, { name: 'age' }, { name: 'pay', worst: 1 });
  expect(describeSubject(fit)).toBe('the 90% interval for age');
  expect(describeWidth(fit).join('')).toBe('at most 3.7 wide');
});

test('a quantile’s whole range is not passed off as a forecast', () => {
  const median = (own) =>
    describeWidth({ ...plan({ worst: 2500, ...own }), replicates: 0 }).join('');
  expect(median({ expected: 12 })).toBe('about 12 wide');
  expect(median({})).toMatch(/^of unknown width.*guess/);
});

test('a guess at the rows that remain makes no width certain', () => {
  expect(describeWidth(plan({}), false).join('')).not.toContain('at most');
});

test('the chance of giving up is that of the likeliest parameter', () => {
  expect(describeGivingUp(plan({ chanceUnresolved: 0.001 }))).toBe('');
  expect(describeGivingUp(plan({}, { chanceUnresolved: 0.4 }))).toContain('about 40%');
  expect(describeGivingUp(plan({ chanceUnresolved: 1 }))).toContain('over 99%');
});
