import { insecureSeededRandom, privateBootstrap, proportion } from '@dpboot/mechanisms';
import { expect, it, vi } from 'vitest';
import { expectLaw, refusal } from '../../../../test/support/assertions.js';
import { RandomStream } from '../../src/noise/random.js';

it('gives the published outputs of xoshiro128** for the state 1, 2, 3, 4', () => {
  const stream = new RandomStream([1, 2, 3, 4]);
  expect(Array.from({ length: 6 }, () => stream.word() >>> 0)).toEqual([
    11520, 0, 5927040, 70819200, 2031721883, 1637235492,
  ]);
});

// At these limits a plain remainder would give the first third far more than its share.
it.each([3, 3 * 2 ** 29, 3 * 2 ** 30, 3 * 2 ** 51])(
  'draws below %d without modulo bias',
  (limit) => {
    const random = insecureSeededRandom(1);
    const [thirds, residues] = [new Array(3).fill(0), new Array(3).fill(0)];
    for (let i = 0; i < 30_000; i++) {
      const value = random.below(limit);
      thirds[Math.floor(value / (limit / 3))]++;
      residues[value % 3]++;
    }
    for (const counts of [thirds, residues]) expectLaw(counts, [1 / 3, 1 / 3, 1 / 3]);
  },
);

it('refuses a seed or a limit that is no whole number', () => {
  expect(() => insecureSeededRandom(0.5)).toThrow(refusal('INVALID_ARGUMENT', /seed/));
  expect(() => insecureSeededRandom(1).below(0)).toThrow(refusal('INVALID_ARGUMENT', /limit/));
});

it('resamples from the secure source unless seeded, and marks a seeded release', () => {
  const data = { x: Array.from({ length: 4096 }, (_, i) => i % 2) };
  const run = (random?) =>
    privateBootstrap(data, proportion({ column: 'x' }), {
      privacy: { mu: 1, accounting: 'asymptotic' },
      replicates: 100,
      random,
    });
  const spy = vi.spyOn(crypto, 'getRandomValues');
  const seeded = run(insecureSeededRandom(7));
  expect(spy).not.toHaveBeenCalled();
  expect(seeded.private).toBe(false);
  expect(run(insecureSeededRandom(7))).toEqual(seeded);

  const secure = run();
  const bytes = spy.mock.calls.reduce((sum, [array]) => sum + array.byteLength, 0);
  expect(8 * bytes).toBeGreaterThan(100 * 4096 * 12);
  expect(secure.private).toBe(true);
  expect(run().parameters).not.toEqual(secure.parameters);
  spy.mockRestore();
});
