import { account } from '@dpboot/accountant';
import * as mechanisms from '@dpboot/mechanisms';
import { describe, expect, it } from 'vitest';
import { procedureOf } from '../../../../test/support/procedures.js';
import {
  expectConsistent,
  expectRelative,
  meanAndVariance,
} from '../../../../test/support/assertions.js';

const { defineStatistic, groupMeans, insecureSeededRandom, mean, privateBootstrap } = mechanisms;

const statistic = mean({ column: 'x', bounds: [-10, 30] });
const constant = (n) => ({ x: new Float64Array(n).fill(3) });
const privacy = { epsilon: 1, delta: 1e-6 };

function expectNoise(values, centre, sd) {
  const { mean, variance } = meanAndVariance(values);
  expectConsistent(mean, centre, sd / Math.sqrt(values.length));
  expectConsistent(variance / sd ** 2, 1, Math.sqrt(2 / (values.length - 1)));
}

describe('on constant data, where all spread is noise', () => {
  it('the replicates have the stated variance, which the event accounts for', () => {
    const options = { privacy, replicates: 50_000, resampleSize: 4, centre: 'replicates' };
    const release = privateBootstrap(constant(1000), statistic, {
      ...options,
      random: insecureSeededRandom(1),
    });
    const { replicates, noiseSd } = release.parameters[0].values;
    expectNoise(replicates, 3, noiseSd);
    // A mean of 4 values in a range of 40 has sensitivity 10.
    const { mu } = release.privacy.event.of.of;
    expect(10 / noiseSd).toBeLessThanOrEqual(mu);
    expectRelative(10 / noiseSd, mu, 1e-4);
    expect(release.privacy.event).toMatchObject({ times: 50_000, of: { n: 1000, m: 4 } });
  });

  it.each(['separate', 'replicates'])('the %s centre has the stated variance', (centre) => {
    const options = {
      privacy,
      centre,
      replicates: 20,
      resampleSize: 5,
      random: insecureSeededRandom(2),
    };
    const releases = Array.from({ length: 3000 }, () =>
      privateBootstrap(constant(50), statistic, options),
    );
    const { centreNoiseSd } = releases[0].parameters[0].values;
    expectNoise(
      releases.map(({ parameters }) => parameters[0].values.estimate),
      3,
      centreNoiseSd,
    );
    const { event } = releases[0].privacy;
    if (centre === 'separate') expectRelative(40 / 50 / centreNoiseSd, event.events[0].mu, 1e-4);
    else expect(event.kind).toBe('repeat');
  });

  it('each entry of a vector gets noise of its own', () => {
    const pair = defineStatistic({
      name: 'pair',
      columns: { x: [0, 5] },
      parameters: ['a', 'b'],
      compute: () => [1, 2],
      sensitivity: (rows) => 1 / rows,
    });
    const options = { privacy, replicates: 10_000, random: insecureSeededRandom(3) };
    const [a, b] = privateBootstrap(constant(100), pair, options).parameters.map((p) => p.values);
    expectNoise(a.replicates, 1, a.noiseSd);
    expectNoise(
      b.replicates.map((value, i) => value - a.replicates[i]),
      1,
      Math.SQRT2 * a.noiseSd,
    );
  });
});

describe("the release's event", () => {
  const groups = groupMeans({ column: 'x', bounds: [0, 9], by: 'g', groups: [0, 1] });
  const data = (n) => ({ ...constant(n), g: Array.from({ length: n }, (_, i) => i % 2) });

  it.each([
    [2, statistic, { privacy }],
    [28_155, statistic, { privacy }],
    [1000, groups, { privacy: { epsilon: 0.05, delta: 1e-9 } }],
    [1000, statistic, { privacy: { epsilon: 30, delta: 1e-3 } }],
    [10_000, statistic, { privacy, resampleSize: 'all', replicates: 20 }],
  ])('is within the budget and within 1%% of it, for n = %d', (n, chosen, options) => {
    const release = privateBootstrap(data(n), chosen, options);
    const { upper } = account(release.privacy.event).epsilon(options.privacy.delta);
    expect(upper).toBeLessThanOrEqual(options.privacy.epsilon);
    expect(upper).toBeGreaterThan(0.99 * options.privacy.epsilon);
    expect(release.privacy.epsilon).toBe(upper);
    expect(mechanisms.verifyRelease(release, chosen).problems).toEqual([]);
  });

  it('meets a μ budget within 1%', () => {
    const release = privateBootstrap(data(5000), statistic, { privacy: { mu: 0.5, delta: 1e-6 } });
    const { upper } = account(release.privacy.event).mu(1e-6);
    expect(upper).toBeLessThanOrEqual(0.5);
    expect(upper).toBeGreaterThan(0.495);
    expect(mechanisms.verifyRelease(release).ok).toBe(true);
  });

  it("has the paper's noise under asymptotic accounting, and owns up to its real ε", () => {
    const options = { privacy: { mu: 1, accounting: 'asymptotic' }, replicates: 20 };
    const release = privateBootstrap(data(10_000), statistic, options);
    expect(release).toMatchObject({ resampleSize: 10_000, centre: 'replicates' });
    const paperSd = (Math.sqrt((2 - 2 / Math.E) * 20) * 40) / 10_000;
    expectRelative(release.parameters[0].values.noiseSd, paperSd, 1e-3);
    // From an independent accountant that agrees with Google's dp_accounting.
    expectRelative(release.privacy.epsilon, 7.19325, 0.003);
  });
});

it('holds nothing but noisy values that depends on the data', () => {
  const run = (x) => {
    const options = { privacy, missing: { fill: 0 }, random: insecureSeededRandom(4) };
    const release = privateBootstrap({ x }, statistic, options);
    const hidden = (key, value) =>
      key === 'estimate' || (key === 'replicates' && value.length) ? 0 : value;
    return JSON.stringify(release, hidden);
  };
  expect(run([1, 2, 3, 4])).toBe(run([NaN, Infinity, -1e9, null]));
});

it('stops a statistic that asks for a pilot which its event does not count', () => {
  const pilots = () => [{ name: 'p', times: 1, share: 0.2, dimension: 1, sensitivity: 1 }];
  const greedy = (calls) => {
    const start = function* () {
      const procedure = procedureOf(statistic);
      for (let i = 0; i < calls; i++) yield { index: 0, kernel: procedure.kernel };
      return procedure;
    };
    return { ...statistic, method: { ...statistic.method, pilots, start } };
  };
  expect(privateBootstrap(constant(9), greedy(1), { privacy }).noise[0].purpose).toBe('pilot');
  expect(() => privateBootstrap(constant(9), greedy(2), { privacy })).toThrow(/than its event/);
});

it('shows a statistic a sorted table in random order, where one person cannot shift the rest', () => {
  const gaps = defineStatistic({
    name: 'gap within pairs',
    columns: { x: [0, 1] },
    compute: ({ x }) =>
      x.reduce((sum, v, i) => sum + (i % 2 && Math.abs(v - x[i - 1])), 0) / (x.length >> 1),
    sensitivity: (rows) => 1 / Math.max(1, rows >> 1) + 1e-9,
  });
  // In table order, every pair would be alike. In a random one, half of the 1,000 pairs differ.
  const table = mechanisms.createTable({ x: [0, 1] }, { counts: [1000, 1000] });
  const options = { privacy, replicates: 20, resampleSize: 10, centre: 'separate' };
  const release = privateBootstrap(table, gaps, { ...options, random: insecureSeededRandom(1) });
  const { estimate, centreNoiseSd } = release.parameters[0].values;
  expectConsistent(estimate, 0.5, Math.hypot(0.5 / Math.sqrt(1000), centreNoiseSd));
});
