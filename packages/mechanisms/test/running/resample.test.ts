import { insecureSeededRandom } from '@dpboot/mechanisms';
import { describe, expect, it } from 'vitest';
import {
  expectConsistent,
  expectLaw,
  meanAndVariance,
} from '../../../../test/support/assertions.js';
import { binomial } from '../../src/noise/binomial.js';
import { createCollector } from '../../src/running/collectors.js';
import { Resampler } from '../../src/running/resample.js';

/** The Binomial(trials, p) masses from `from` to `to`, with each tail pooled into its end. */
function binomialLaw(trials, p, from, to) {
  const law = new Array(to - from + 1).fill(0);
  for (let k = 0, mass = (1 - p) ** trials; k < to; k++) {
    law[Math.max(0, k - from)] += mass;
    mass *= ((trials - k) / (k + 1)) * (p / (1 - p));
  }
  law[to - from] = 1 - law.reduce((sum, mass) => sum + mass);
  return law;
}

function histogram(values, from, to) {
  const counts = new Array(to - from + 1).fill(0);
  for (const value of values) counts[Math.min(to, Math.max(from, value)) - from]++;
  return counts;
}

/** How often each row is drawn, as a solver would see it. */
function drawCounts(resampler, rows, draws, random) {
  const counts = new Uint32Array(rows);
  const fit = (sample) => {
    for (let i = 0; i < sample.length; i++) counts[sample.rows[i]] += sample.weights[i];
  };
  const collector = createCollector({ kind: 'fit', fit }, 1, rows, draws);
  resampler.draw(random, draws, collector);
  collector.finish(draws, new Float64Array(1));
  return counts;
}

it.each([
  [5, 1, 3, 0, 4],
  [100, 7, 10, 60, 80],
  [64, 1, 2, 24, 40],
  [1000, 2 ** 31, 2 ** 40 + 1, 0, 6],
])('draws Binomial(%d, %d/%d) exactly', (trials, numerator, denominator, from, to) => {
  const random = insecureSeededRandom(1);
  const draws = Array.from({ length: 40_000 }, () =>
    binomial(random, trials, numerator, denominator),
  );
  expectLaw(histogram(draws, from, to), binomialLaw(trials, numerator / denominator, from, to));
});

describe('resample counts follow the multinomial law', () => {
  it('in every outcome of 3 draws from 3 rows', () => {
    const [random, resampler] = [insecureSeededRandom(2), new Resampler(3)];
    const ways = {
      111: 6,
      300: 1,
      '030': 1,
      '003': 1,
      210: 3,
      201: 3,
      120: 3,
      '021': 3,
      102: 3,
      '012': 3,
    };
    const seen = Object.fromEntries(Object.keys(ways).map((key) => [key, 0]));
    for (let i = 0; i < 20_000; i++) seen[drawCounts(resampler, 3, 3, random).join('')]++;
    expectLaw(
      Object.values(seen),
      Object.values(ways).map((count) => count / 27),
    );
  });

  it.each([
    ['plain rows', 7, undefined],
    ['counted rows', 5, Float64Array.of(1, 4, 2, 2, 5)],
  ])('in each margin and in a sum across blocks, for %s', (_, rows, counts) => {
    const [random, resampler, draws] = [insecureSeededRandom(3), new Resampler(rows, counts), 101];
    const people = counts ? 14 : rows;
    const samples = Array.from({ length: 10_000 }, () =>
      drawCounts(resampler, rows, draws, random),
    );
    for (const subset of [[0], [1], [rows - 2], [rows - 1], [0, 3, rows - 1]]) {
      const p = subset.reduce((sum, row) => sum + (counts?.[row] ?? 1), 0) / people;
      const [from, to] = [Math.round(draws * p) - 5, Math.round(draws * p) + 5];
      const totals = samples.map((sample) => subset.reduce((sum, row) => sum + sample[row], 0));
      expectLaw(histogram(totals, from, to), binomialLaw(draws, p, from, to));
    }
  });

  // 3·2^20 + 1 is above 2^21, where scaling a 32-bit word in doubles stops being exact.
  it.each([
    [3 * 2 ** 20 + 1, 3 * 2 ** 20 + 1, 7],
    [3 * 2 ** 20 + 1, 200_001, 3],
    [100_003, 100_003, 6],
  ])('for n = %d and m = %d', (n, m, most) => {
    const counts = drawCounts(new Resampler(n), n, m, insecureSeededRandom(4));
    expect(counts.reduce((sum, count) => sum + count)).toBe(m);
    expectLaw(histogram(counts, 0, most), binomialLaw(m, 1 / n, 0, most));
    for (const classOf of [(row) => Math.floor((row * 97) / n), (row) => row % 97]) {
      const [drawn, shares] = [new Array(97).fill(0), new Array(97).fill(0)];
      counts.forEach(
        (count, row) => ((drawn[classOf(row)] += count), (shares[classOf(row)] += 1 / n)),
      );
      expectLaw(drawn, shares);
    }
  });

  it('in the variance of a block total, which a fixed split would shrink', () => {
    const [n, m, runs, random] = [3 * 2 ** 20 + 1, 5000, 2000, insecureSeededRandom(5)];
    const values = new Float64Array(n).fill(1, 0, 2 ** 20);
    const [resampler, out] = [new Resampler(n), new Float64Array(1)];
    const collector = createCollector({ kind: 'column', values }, 1, n, m);
    const totals = Array.from({ length: runs }, () => {
      resampler.draw(random, m, collector);
      collector.finish(1, out);
      return out[0];
    });
    const p = 2 ** 20 / n;
    const { mean, variance } = meanAndVariance(totals);
    expectConsistent(mean, m * p, Math.sqrt((m * p * (1 - p)) / runs));
    expectConsistent(variance / (m * p * (1 - p)), 1, Math.sqrt(2 / runs));
  });

  it('for ten billion people in three counted rows', () => {
    const resampler = new Resampler(3, Float64Array.of(1e9, 6e9, 3e9));
    const random = insecureSeededRandom(6);
    expectLaw(Array.from(drawCounts(resampler, 3, 1e6, random)), [0.1, 0.6, 0.3]);
    const singles = Array.from({ length: 10_000 }, () => resampler.drawOne(random));
    expectLaw(histogram(singles, 0, 2), [0.1, 0.6, 0.3]);
  });
});

it.each([1, 2, 3, 1025, 70_001])('gives every kind of statistic the same %d draws', (m) => {
  const values = Float64Array.from({ length: 70_001 }, (_, row) => row % 1000);
  const add = ({ rows, weights, length }, sums) => {
    for (let i = 0; i < length; i++) sums[0] += weights[i] * values[rows[i]];
  };
  const resampler = new Resampler(values.length);
  const counts = drawCounts(resampler, values.length, m, insecureSeededRandom(m));
  const expected = counts.reduce((sum, count, row) => sum + count * values[row], 0) / m;
  for (const evaluator of [
    { kind: 'column', values },
    { kind: 'means', add },
  ]) {
    const [collector, out] = [createCollector(evaluator, 1, values.length, m), new Float64Array(1)];
    resampler.draw(insecureSeededRandom(m), m, collector);
    collector.finish(m, out);
    expect(out[0]).toBe(expected);
  }
});

it('gives counted rows once each and in order, so that round-off depends on the drawn alone', () => {
  const resampler = new Resampler(
    40,
    Float64Array.from({ length: 40 }, (_, row) => 1 + (row % 7)),
  );
  const random = insecureSeededRandom(7);
  for (const draws of [1, 23, 24, 100, 5000]) {
    const [rows, times] = [[], []];
    resampler.draw(random, draws, { add: (row, count) => (rows.push(row), times.push(count)) });
    expect(rows).toEqual([...new Set(rows)].sort((a, b) => a - b));
    expect(times.reduce((sum, count) => sum + count)).toBe(draws);
  }
});
