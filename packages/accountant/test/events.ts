import {
  approximateEvent,
  bootstrapEvent,
  composeEvents,
  gaussianEvent,
  laplaceEvent,
  repeatEvent,
  subsampleEvent,
} from '@dpboot/accountant';
import fc from 'fast-check';
import { expect } from 'vitest';

/** `times` bootstrap estimates, each with Gaussian noise. */
export const replicates = (mu, times, sizes) =>
  repeatEvent(bootstrapEvent(gaussianEvent(mu), sizes), times);

/** Numbers spread evenly in logarithm. */
export const between = (low, high) =>
  fc.noBias(fc.nat(1000)).map((k) => low * (high / low) ** (k / 1000));

/** Asserts lower ≤ exact ≤ upper, but for the round-off in `exact`, and that they are close. */
export function expectEnclosed({ lower, upper }, exact, width) {
  expect(lower).toBeLessThanOrEqual(exact * (1 + 1e-10));
  expect(upper).toBeGreaterThanOrEqual(exact * (1 - 1e-10));
  expect(upper - lower).toBeLessThanOrEqual(width);
}

const noise = fc.constantFrom(gaussianEvent, laplaceEvent, (size) => approximateEvent(size, 1e-16));
const resample = fc.constantFrom(bootstrapEvent, subsampleEvent, (of) => of);
const part = fc
  .tuple(noise, between(1e-3, 2), resample, between(1, 1e9), between(1e-4, 1), between(1, 2000))
  .map(([noise, size, resample, rows, share, times]) => (scale) => {
    const sizes = { n: Math.round(rows), m: Math.ceil(Math.round(rows) * Math.min(1, share)) };
    return repeatEvent(resample(noise(size * scale), sizes), Math.round(times));
  });

/** A function from a scale, which divides all the noise, to an event of mixed kinds. */
export const anyEvent = fc
  .array(part, { minLength: 1, maxLength: 3 })
  .map((parts) => (scale) => composeEvents(parts.map((build) => build(scale))));
