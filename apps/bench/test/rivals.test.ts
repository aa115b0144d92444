import { exactCoefficients } from '@dpboot/regression/internal';
import { insecureSeededRandom, logisticRegression } from 'dpboot';
import { expect, test } from 'vitest';
import {
  expectConsistent,
  expectRate,
  expectRelative,
  meanAndVariance,
} from '../../../test/support/assertions.js';
import { UNIT_MEAN } from '../src/experiments/paper/paper-mean.js';
import { disagreements, publishedResult } from '../src/experiments/paper/published.js';
import { clampedNormalMoments, clampedNormalSample } from '../src/populations/clamped-normal.js';
import { examplePopulation } from '../src/populations/example.js';
import { drawSample } from '../src/populations/population.js';
import { brawnerHonaker } from '../src/rivals/brawner-honaker.js';
import { dpCiErm } from '../src/rivals/dp-ci-erm.js';
import { noisyVar } from '../src/rivals/noisy-var.js';
import { percentileInterval, plainReplicates } from '../src/rivals/non-private.js';

test('the moments of a clamped normal are those of its draws', () => {
  const { mean, variance } = clampedNormalMoments(0.2, 0.4);
  const drawn = meanAndVariance(clampedNormalSample(100_000, insecureSeededRandom(1), 0.2, 0.4));
  expectConsistent(drawn.mean, mean, Math.sqrt(variance / 100_000));
  expectRelative(drawn.variance, variance, 0.02);
});

test('the percentile interval is that of quantile() in R', () => {
  // quantile(c(5, 1, 9, 2, 7), c(0.05, 0.95))
  const { lower, upper } = percentileInterval([5, 1, 9, 2, 7], 0.9);
  expect([lower, upper]).toEqual([expect.closeTo(1.2, 12), expect.closeTo(8.6, 12)]);
});

test('the non-private bootstrap of constant data has next to no spread', () => {
  const x = new Float64Array(10_000).fill(0.5);
  const replicates = plainReplicates({ x }, UNIT_MEAN, 2000, insecureSeededRandom(1));
  expect(meanAndVariance(replicates).variance).toBeLessThan((1e-4 * 0.185) / 10_000);
});

test('Brawner–Honaker follows its formula', () => {
  // Mean 3 and variance 2.5. In R: qchisq(0.1, 4) = 1.063623 and qnorm(0.95) = 1.644854.
  const { upper } = brawnerHonaker([1, 2, 3, 4, 5], 2, 0.9);
  expectRelative(upper, 3 + 1.644854 * Math.sqrt(2.5 - 4 * (1.063623 / 4 - 1 / 5)), 1e-6);
});

test('NoisyVar has its published width at μ = 0.1', () => {
  const random = insecureSeededRandom(1);
  const widths = Array.from({ length: 100 }, () => {
    const { lower, upper } = noisyVar(clampedNormalSample(10_000, random), 0.1, 0.9, random);
    return upper - lower;
  });
  const { mean, variance } = meanAndVariance(widths);
  expectConsistent(mean, 0.011984, Math.sqrt(variance * (1 / 100 + 1 / 2000)));
});

test('DP-CI-ERM covers the penalised slope from R', () => {
  const random = insecureSeededRandom(1);
  const { education, highWage } = examplePopulation();
  const population = { feature: education.map((years) => years / 18), label: highWage };
  const model = logisticRegression({ outcome: 'label', features: { feature: [0, 1] }, penalty: 1 });
  const covered = Array.from({ length: 600 }, () => {
    const data = drawSample(population, ['feature', 'label'], 3000, random);
    const fit = exactCoefficients(model, data).map((c) => c * Math.SQRT2);
    const { lower, upper } = dpCiErm({ ...data, penalty: 1, fit }, 1, 0.9, random);
    return lower <= -0.04456231 && -0.04456231 <= upper;
  });
  expectRate(covered.filter(Boolean).length, 600, 0.9);
});

test.each([
  ['asymptotic', 0.935, 0.015889 * 1.019, 0],
  ['asymptotic', 0.935, 0.015889 * 1.021, 1],
  ['asymptotic', 0.9, 0.015889 * 0.97, 2],
  ['deconvolution', 0.9, 0.013922 * 1.025, 0],
  ['deconvolution', NaN, NaN, 2],
])('%s at %d / %d has %d disagreements with the paper', (method, coverage, width, expected) => {
  const ours = { coverage: { mean: coverage }, width: { mean: width, error: 1e-5 } };
  expect(disagreements(ours, publishedResult(2000, method), 2000, 'full')).toHaveLength(expected);
});
