import * as numeric from '@dpboot/numeric';
import { describe, expect, it } from 'vitest';
import { expectRelative, refusal } from '../../../test/support/assertions.js';
import reference from './fixtures/reference.json';

const { chiSquareCdf, chiSquareQuantile, normalCdf, normalLogCdf, normalQuantile } = numeric;

describe('against mpmath', () => {
  const { chiSquare, ...unary } = reference;

  it.each(Object.entries(unary))('%s is good to 12 digits, far tails included', (name, points) => {
    for (const [x, expected] of points) expectRelative(numeric[name](x), expected, 1e-12);
  });

  it.each(chiSquare)('chi-square at p = %d with %d degrees of freedom', (p, df, x) => {
    expectRelative(chiSquareQuantile(p, df), x, 1e-12);
    expectRelative(chiSquareCdf(x, df), p, 1e-10);
  });
});

it('takes the ends of each domain', () => {
  expect([-Infinity, Infinity].map(normalCdf)).toEqual([0, 1]);
  expect(normalLogCdf(-Infinity)).toBe(-Infinity);
  expect([0, 0.5, 1].map(normalQuantile)).toEqual([-Infinity, 0, Infinity]);
  expect([0, 1].map((p) => chiSquareQuantile(p, 3))).toEqual([0, Infinity]);
  expect([-1, Infinity].map((x) => chiSquareCdf(x, 3))).toEqual([0, 1]);
});

it('refuses what is outside each domain', () => {
  expect(() => normalQuantile(NaN)).toThrow(refusal('INVALID_ARGUMENT', /p must be/));
  expect(() => chiSquareQuantile(0.5, 0)).toThrow(refusal('INVALID_ARGUMENT', /df must be/));
  expect(() => chiSquareCdf(1, 1e12)).toThrow(refusal('INVALID_ARGUMENT', /at most 1e9/));
});
