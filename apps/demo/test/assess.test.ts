import { expect, test } from 'vitest';
import { expectRelative } from '../../../test/support/assertions.js';
import { assess } from '../src/guarantee/assess.js';
import { compareEpsilons } from '../src/guarantee/plain-words.js';

// The ε at δ = 1e-6 of 1-GDP, and of the paper's noise for it at n = 10,000 and B = 20, from the
// independent implementation that the accountant's own tests use.
test('the paper’s noise for μ = 1 has ε = 4.887 in the limit and 7.193 at B = 20', () => {
  const noise = Math.sqrt((2 - 2 / Math.E) * 20);
  const { certified, limit } = assess({ n: 10_000, m: 10_000, replicates: 20, noise });
  expectRelative(limit.epsilon, 4.887, 1e-3);
  expectRelative(certified.epsilon, 7.193, 2e-3);
  // Φ(1/2), and Φ(1 − 1.645), from tables.
  expectRelative(limit.accuracy, 0.6915, 1e-3);
  expectRelative(limit.detection[0], 0.2595, 1e-3);
});

test('for m below n too, the certified ε tends to the limit', () => {
  const { certified, limit } = assess({ n: 1000, m: 300, replicates: 10_000, noise: 100 });
  expectRelative(certified.epsilon, limit.epsilon, 0.01);
});

test.each([
  [7.193, 4.887, /47% larger/],
  [30, 2, /15 times as large/],
  [4.938, 4.887, /within 2%/],
  [0, 0, /within 2%/],
  [1, 0, /no loss at all/],
  [1, 2, /more privacy/],
])('ε of %d against a limit of %d in words', (certified, limit, words) => {
  expect(compareEpsilons(certified, limit)).toMatch(words);
});
