import { expect } from 'vitest';

/** Four standard errors: a true claim fails one statistical assertion in about 16,000. */
const STANDARD_ERRORS = 4;

/** Asserts that an estimate is consistent with the expected value, given its standard error. */
export function expectConsistent(estimate, expected, standardError) {
  expect(Math.abs(estimate - expected), `${estimate} against ${expected}`).toBeLessThanOrEqual(
    STANDARD_ERRORS * standardError,
  );
}

const rateError = (p, runs) => Math.sqrt((p * (1 - p)) / runs);

/** Asserts that `hits` of `runs` is consistent with the rate p. */
export function expectRate(hits, runs, p) {
  expectConsistent(hits / runs, p, rateError(p, runs));
}

/** Asserts that `hits` of `runs` is consistent with a rate of at least p. */
export function expectRateAtLeast(hits, runs, p) {
  expect(hits / runs).toBeGreaterThanOrEqual(p - STANDARD_ERRORS * rateError(p, runs));
}

/** Asserts agreement to a relative tolerance. */
export function expectRelative(actual, expected, tolerance) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}

/** A matcher for `toThrow`: an error with this code, whose message matches. */
export function refusal(code, message) {
  return expect.objectContaining({ code, message: expect.stringMatching(message) });
}
