import { account, calibrate, composeEvents, gaussianEvent } from '@dpboot/accountant';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectRelative } from '../../../test/support/assertions.js';
import { tightProfile } from '../src/bounds/refinement.js';
import { estimatedProfile, upperProfile } from '../src/bounds/upper-profile.js';
import { stepsOf } from '../src/losses/steps.js';
import { between, replicates } from './events.js';

const gridOf = (event, delta) =>
  tightProfile(
    stepsOf(event, ([step]) => step.curve),
    { delta },
    'estimate',
  ).grid;

test('an estimate is the full convolution to seven digits, and most plans have one', () => {
  let estimated = 0;
  fc.assert(
    fc.property(
      between(0.05, 1),
      between(10, 1000),
      between(100, 10_000),
      fc.constantFrom(0, 0.2),
      fc.constantFrom(1e-5, 1e-9),
      (mu, m, times, centre, delta) => {
        const resamples = replicates(mu, Math.round(times), { n: 10_000, m: Math.round(m) });
        const grid = gridOf(composeEvents([gaussianEvent(centre), resamples]), delta);
        const estimate = estimatedProfile(grid);
        if (!estimate) return;
        estimated++;
        expectRelative(estimate.epsilon(delta), upperProfile(grid).epsilon(delta), 1e-7);
      },
    ),
    { numRuns: 16 },
  );
  expect(estimated).toBeGreaterThan(8);
});

test('a law with an atom has no estimate', () => {
  // A row is in none of these resamples with a chance of 0.9.
  const event = replicates(1, 100, { n: 10_000, m: 10 });
  expect(estimatedProfile(gridOf(event, 1e-6))).toBeUndefined();
});

test('an account never answers with the estimate that a calibration left', () => {
  const build = (mu) => replicates(mu, 500, { n: 1000, m: 100 });
  const event = build(calibrate(build, { epsilon: 1, delta: 1e-6 }));
  const { upper } = account(event).epsilon(1e-6);
  const grid = gridOf(event, 1e-6);
  expect(upper).toBe(upperProfile(grid).epsilon(1e-6));
  expect(upper).not.toBe(estimatedProfile(grid).epsilon(1e-6));
});

test('calibration rests on the account, even when the search was misled', () => {
  // The first events, which the estimates see, spend half as much as the later ones.
  const seen = new Set();
  let isCertifying = false;
  const event = (mu) => replicates(mu, 500, { n: 1000 });
  const build = (mu) => {
    isCertifying ||= seen.has(mu);
    seen.add(mu);
    return event(isCertifying ? mu : mu / 2);
  };
  const mu = calibrate(build, { epsilon: 1, delta: 1e-6 }, { guess: 0.01 });
  const { upper } = account(event(mu)).epsilon(1e-6);
  expect(upper).toBeLessThanOrEqual(1);
  expect(upper).toBeGreaterThan(0.999);
});
