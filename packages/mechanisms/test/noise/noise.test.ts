import { insecureSeededRandom } from '@dpboot/mechanisms';
import { normalCdf } from '@dpboot/numeric';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectLaw, refusal } from '../../../../test/support/assertions.js';
import { RoundedNormal } from '../../src/noise/exact-normal.js';
import { addNoise } from '../../src/noise/noise.js';
import { noiseScale } from '../../src/planning/noise-scale.js';

function expectRoundedNormal(draws, sigma, edges) {
  const counts = new Array(edges.length + 1).fill(0);
  for (const draw of draws) counts[edges.findLastIndex((edge) => edge < draw) + 1]++;
  const below = [0, ...edges.map((edge) => normalCdf(edge / sigma)), 1];
  expectLaw(
    counts,
    counts.map((_, i) => below[i + 1] - below[i]),
  );
}

const halfIntegers = (sigma, step) =>
  Array.from({ length: Math.round(8 / step) }, (_, i) => Math.floor((i * step - 4) * sigma) + 0.5);

// At σ = 1 a discrete Gaussian has 0.399 at zero and the rounded normal 0.383, so this tells them apart.
it.each([
  [1, 1],
  [4, 0.25],
  [1_000_003, 0.125],
  [2 ** 46 - 1, 0.125],
])('draws round(σN) for σ = %d', (sigma, step) => {
  const sampler = new RoundedNormal(insecureSeededRandom(1));
  const draws = Array.from({ length: 300_000 }, () => sampler.draw(sigma));
  expect(draws.every(Number.isSafeInteger)).toBe(true);
  expectRoundedNormal(draws, sigma, halfIntegers(sigma, step));
});

it('fills the low bits of a σ that one random word cannot resolve', () => {
  const sampler = new RoundedNormal(insecureSeededRandom(2));
  const counts = new Array(64).fill(0);
  for (let i = 0; i < 20_000; i++) counts[Math.abs(sampler.draw(2 ** 45)) % 64]++;
  expectLaw(counts, new Array(64).fill(1 / 64));
});

it('breaks ties with further digits', () => {
  // With two possible digits half of all comparisons tie. Ranks are still uniform, and the law of
  // the integer part depends on ranks alone.
  const random = insecureSeededRandom(3);
  const coarse = { word: () => random.below(2) - 1, below: (limit) => random.below(limit) };
  const sampler = new RoundedNormal(coarse);
  const parts = Array.from({ length: 100_000 }, () =>
    Math.floor(Math.abs(sampler.draw(100)) / 100),
  );
  const counts = [0, 1, 2, 3].map((k) => parts.filter((part) => Math.min(part, 3) === k).length);
  const tails = [0, 1, 2, 3, Infinity].map((k) => 2 * normalCdf(-k));
  expectLaw(
    counts,
    counts.map((_, k) => tails[k] - tails[k + 1]),
  );
});

it('counts the rounding in the sensitivity, and never rounds the noise down', () => {
  const power = (min, max) => fc.double({ min, max, noNaN: true }).map((x) => 10 ** x);
  fc.assert(
    fc.property(
      power(-100, 100),
      fc.integer({ min: 1, max: 500 }),
      power(-8, 4),
      (exact, d, mu) => {
        const { sensitivity, noiseSd, lattice } = noiseScale(exact, d, mu);
        expect(Math.log2(lattice) % 1 === 0).toBe(true);
        expect(Number.isInteger(noiseSd / lattice)).toBe(true);
        expect(sensitivity).toBeGreaterThanOrEqual(exact + lattice * Math.sqrt(d));
        expect(sensitivity / noiseSd).toBeLessThanOrEqual(mu);
        expect(noiseSd).toBeLessThan((1.001 * exact) / mu);
      },
    ),
  );
  expect(() => noiseScale(1e300, 1, 1e-9)).toThrow(refusal('LIMIT_EXCEEDED', /double precision/));
});

it('lets nothing below the lattice through', () => {
  const scale = noiseScale(1, 1, 1);
  const [first, second] = [0.25, 0.25 + scale.lattice / 3].map((value) => {
    const values = new Float64Array(100).fill(value);
    addNoise(values, scale, insecureSeededRandom(4));
    return values;
  });
  expect(first).toEqual(second);
  expect(first.every((value) => Number.isInteger(value / scale.lattice))).toBe(true);
});
