import { insecureSeededRandom } from 'dpboot';
import { expect, test } from 'vitest';
import {
  expectConsistent,
  expectRate,
  expectRateAtLeast,
  meanAndVariance,
} from '../../../test/support/assertions.js';
import { POPULATIONS } from '../src/coverage/populations.js';
import { covers, score } from '../src/coverage/score.js';
import { simulate } from '../src/coverage/simulate.js';

test.each(Object.entries(POPULATIONS))(
  'the %s population has the mean that it states',
  (_, population) => {
    const random = insecureSeededRandom(1);
    const values = Array.from({ length: 100_000 }, () => population.draw(random));
    const { mean, variance } = meanAndVariance(values);
    expectConsistent(mean, population.mean, Math.sqrt(variance / values.length));
    expect(values.every((value) => value >= 0 && value <= 1)).toBe(true);
  },
);

test('both bootstraps cover, and noise alone covers as seldom as theory says', () => {
  const [samples, trials] = [100, []];
  const privacy = { epsilon: 1, delta: 1e-6 };
  simulate(
    {
      population: 'skewed',
      n: 2000,
      privacy,
      level: 0.9,
      paperMethod: 'asymptotic',
      samples,
      seed: 1,
    },
    (trial) => trials.push(trial),
  );
  const hits = (method) => trials.filter((trial) => covers(trial[method], 0.2)).length;
  expectRateAtLeast(hits('ours'), samples, 0.9);
  expectRateAtLeast(hits('paper'), samples, 0.9);
  // 2Φ(1.645·σ/√(σ² + v/n)) − 1, with σ = 1/(0.2367·n) and Beta(1, 4)'s variance v = 2/75.
  expectRate(hits('naive'), samples, 0.59);
});

test.each([
  [9, 10, 'too few'],
  [160, 200, 'short'],
  [175, 200, 'consistent'],
  [199, 200, 'above'],
])('%d of %d at level 0.9 is %s', (hits, runs, verdict) => {
  const intervals = Array.from({ length: runs }, (_, run) => (run < hits ? [-1, 1] : [1, 3]));
  expect(score(intervals, 0, 0.9)).toEqual({ coverage: hits / runs, meanWidth: 2, verdict });
});
