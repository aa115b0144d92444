import { correlation, createTable, insecureSeededRandom } from '@dpboot/mechanisms';
import { encodeData, evaluateWhole, steer } from '@dpboot/mechanisms/internal';
import { linearRegression, logisticRegression, quantileRegression } from '@dpboot/regression';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { distance } from '../models.js';

const BOUNDS = [-3, 7];
const Y = { outcome: 'y', bounds: BOUNDS };
const MAKERS = Object.entries({
  'capped least squares': ({ features }, common) =>
    linearRegression({ ...Y, features, cap: 'auto', ...common }),
  'the capped logistic fit': ({ features }, common) =>
    logisticRegression({ outcome: 'flag', features, cap: 'auto', ...common }),
  'the capped quantile fit': (model, common) =>
    quantileRegression({ ...Y, ...model, cap: 'auto', ...common }),
  'the ordinary quantile fit': (model, common) => quantileRegression({ ...Y, ...model, ...common }),
  'the capped correlation': (_, common) =>
    correlation({
      x: { column: 'x', bounds: BOUNDS },
      y: { column: 'y', bounds: BOUNDS },
      cap: 'auto',
      ...common,
    }),
});

const FEATURES = { x: BOUNDS, u: BOUNDS, two: { levels: [0, 1] }, four: { levels: [0, 1, 2, 3] } };
const models = fc.record({
  features: fc.subarray(Object.entries(FEATURES)).map(Object.fromEntries),
  tau: fc.constantFrom(0.5, 0.02, 0.9),
});
const commons = fc.record({
  where: fc.constantFrom(undefined, 'keep == 1'),
  weight: fc.constantFrom(undefined, { column: 'w', max: 4 }),
  isGrouped: fc.boolean(),
});

/** Most people lie close together, so that whitening stretches the rest far beyond every cap. */
function personOf(random, spread) {
  const number = () => 2 + spread * random.normal();
  return {
    ...{ x: number(), u: number(), y: number(), flag: random.below(3) === 0 },
    ...{ two: +(random.below(9) === 0), four: random.below(4), arm: random.below(3) },
    ...{ keep: +(random.below(5) > 0), w: Math.min(random.below(9), 4) },
  };
}

/**
 * Steers a release on a crowd with one odd person, and gives each stage's largest move when that
 * person is replaced by another, as a share of the stated sensitivity.
 */
function sharesUsed({ method, columns }, { seed, copies, noiseSd, isWild }, oddOnes) {
  const random = insecureSeededRandom(seed);
  const crowd = Array.from({ length: 12 }, () => personOf(random, 0.1));
  const counts = [...crowd.map(() => copies), 1];
  const n = crowd.length * copies + 1;
  const tables = Array.from({ length: oddOnes }, () => {
    const rows = [...crowd, personOf(random, [0.3, 3, 1e300][random.below(3)])];
    const cells = Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]);
    const table = createTable(Object.fromEntries(cells), { counts });
    return encodeData(table, columns, method.units, 'refuse');
  });
  const shares = [];
  const measure = (kernel, sensitivity) => {
    const vectors = tables.map((table) => evaluateWhole(kernel, table));
    const gaps = vectors.flatMap((a, i) => vectors.slice(i + 1).map((b) => distance(a, b)));
    shares.push(Math.max(...gaps) / sensitivity);
    return vectors[0];
  };

  const pilots = method.pilots(n, 1);
  const left = pilots.map(({ times }) => times);
  const { kernel } = steer(method.start({ n, mu: 1 }), ({ index, kernel: pilot }) => {
    expect(left[index]--).toBeGreaterThan(0);
    expect(pilot.dimension).toBe(pilots[index].dimension);
    const exact = measure(pilot, pilots[index].sensitivity);
    // The bound must hold after any output, however unlikely.
    const values = exact.map((value) => value + (isWild ? 1 : noiseSd) * random.normal());
    return { values, noiseSd, n };
  });
  measure(kernel, method.sensitivity(n));
  return shares;
}

describe.each(MAKERS)('%s', (_, make) => {
  it('moves within the sensitivity of every stage, also with filters, weights and groups', () => {
    const runs = fc.record({
      seed: fc.nat(),
      copies: fc.constantFrom(1, 1000, 1e9),
      noiseSd: fc.constantFrom(1, 1e-2, 1e-4, 1e-10),
      isWild: fc.boolean(),
    });
    const property = fc.property(models, commons, runs, (model, { isGrouped, ...common }, run) => {
      const statistic = make(model, { ...common, ...(isGrouped && { by: 'arm', groups: [0, 1] }) });
      for (const share of sharesUsed(statistic, run, 4)) expect(share).toBeLessThanOrEqual(1);
    });
    fc.assert(property, { numRuns: 25 });
  });

  it('comes near it, so that the check above could fail', () => {
    const statistic = make({ features: { x: BOUNDS }, tau: 0.5 }, {});
    const shares = sharesUsed(statistic, { seed: 1, copies: 100, noiseSd: 1e-3 }, 30);
    expect(Math.max(...shares)).toBeLessThanOrEqual(1);
    // The bootstrapped stage, where a cap that is off by a factor of two would show.
    expect(shares.at(-1)).toBeGreaterThan(0.5);
  });
});
