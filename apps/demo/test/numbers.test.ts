import fc from 'fast-check';
import { expect, test } from 'vitest';
import { axisNumber, digits, upperBound } from '../src/ui/numbers.js';
import { logStops } from '../src/ui/slider.js';

test('numbers are short, and use an exponent only at the extremes', () => {
  expect([0, 0.04912, 28_155, 1e-6, Infinity].map((value) => digits(value))).toEqual([
    '0',
    '0.0491',
    '28,200',
    '1e-6',
    '∞',
  ]);
  expect([0.1 + 0.2, 1_000_000.25].map(axisNumber)).toEqual(['0.3', '1,000,000.25']);
});

test('a bound is rounded up, by less than one part in a hundred', () => {
  expect([7.191, 9.991, 1].map((value) => upperBound(value))).toEqual(['7.2', '10', '1']);
  fc.assert(
    fc.property(fc.double({ min: 1e-12, max: 1e12, noNaN: true }), (value) => {
      const shown = Number(upperBound(value).replaceAll(',', ''));
      return shown >= value && shown <= 1.01 * value * (1 + 1e-12);
    }),
  );
});

test('a slider’s stops are round, and include both ends', () => {
  expect(logStops(0.5, 3)).toEqual([0.5, 0.6, 0.8, 1, 1.2, 1.5, 2, 2.5, 3]);
});
