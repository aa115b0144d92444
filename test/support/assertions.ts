import { chiSquareCdf } from '@dpboot/numeric';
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

/** Asserts that counts fit these probabilities, by Pearson's test at the same false-alarm rate. */
export function expectLaw(counts, probabilities) {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const terms = probabilities.map((p, i) => (counts[i] - total * p) ** 2 / (total * p));
  const statistic = terms.reduce((sum, term) => sum + term, 0);
  expect(chiSquareCdf(statistic, probabilities.length - 1)).toBeLessThan(1 - 1 / 16_000);
}

/** The mean and the sample variance. */
export function meanAndVariance(values) {
  const mean = values.reduce((sum, x) => sum + x, 0) / values.length;
  const squares = values.reduce((sum, x) => sum + (x - mean) ** 2, 0);
  return { mean, variance: squares / (values.length - 1) };
}
