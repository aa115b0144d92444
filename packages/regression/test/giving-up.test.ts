import { confidenceIntervals } from '@dpboot/deconv';
import {
  createTable,
  insecureSeededRandom,
  planRelease,
  privateBootstrap,
} from '@dpboot/mechanisms';
import { linearRegression, logisticRegression } from '@dpboot/regression';
import { describe, expect, it } from 'vitest';
import { expectRateAtLeast } from '../../../test/support/assertions.js';

const random = insecureSeededRandom(1);
const CAPS = [{}, { cap: 'auto' }];
const designAt = (epsilon) => ({
  privacy: { epsilon, delta: 1e-6 },
  ...{ centre: 'separate', resampleSize: 20, replicates: 50 },
});
const releaseOf = (data, statistic, epsilon) =>
  privateBootstrap(data, statistic, { ...designAt(epsilon), random });

/** A table from rows of cells, each with its count last. */
function tableOf(names, rows) {
  const columns = names.map((name, j) => [name, rows.map((row) => row[j])]);
  return createTable(Object.fromEntries(columns), { counts: rows.map((row) => row.at(-1)) });
}

/** The share of releases that give up on the last coefficient. */
function shareGivenUp(table, statistic, runs) {
  const lasts = Array.from({ length: runs }, () =>
    releaseOf(table, statistic, 1).parameters.at(-1),
  );
  return lasts.filter(({ values }) => values === null).length / runs;
}

describe.each(CAPS)('one weak direction does not void a fit with %j', (cap) => {
  it('so years are resolved beside a windfall that few people have', () => {
    const features = { years: [1, 16], windfall: [0, 100_000] };
    const statistic = logisticRegression({ outcome: 'high', features, ...cap });
    const [runs, slope] = [12, 0.32];
    const readings = [];
    for (let run = 0; run < runs; run++) {
      const people = Array.from({ length: 5000 }, () => {
        const [years, luck] = [1 + random.below(16), random.uniform()];
        const windfall = luck < 0.004 ? 1e5 : luck < 0.08 ? 2000 * 10 ** (luck / 0.08) : 0;
        const chance = 1 / (1 + Math.exp(4.2 - slope * years - windfall / 3000));
        return { years, windfall, high: random.uniform() < chance };
      });
      const release = releaseOf(people, statistic, 10);
      readings.push(confidenceIntervals(release, { level: 0.9 }));
    }
    const count = (test) => readings.filter(([, years, windfall]) => test(years, windfall)).length;
    const isUseful = ({ lower, upper }) => lower > 0 && lower <= slope && slope <= upper;
    expectRateAtLeast(count(isUseful), runs, 0.9);
    // Only the cap finds the windfall's own slope, and a result without it says so.
    const isAsExpected = (_, { resolved, warnings }) =>
      'cap' in cap ? resolved : !resolved && /cap: 'auto' would help/.test(warnings[0]);
    expectRateAtLeast(count(isAsExpected), runs, 0.98);
  });

  it('so a level of three people costs only its own coefficient', () => {
    // Within each level, y rises by 2 with x.
    const rows = [0, 1].flatMap((x) => [1, 3].map((y) => [y + 2 * x, x, 'common', 2500]));
    const table = tableOf(['y', 'x', 'kind'], [...rows, [8, 0, 'rare', 1], [10, 1, 'rare', 2]]);
    const features = { x: [0, 1], kind: { levels: ['common', 'rare'] } };
    const statistic = linearRegression({ outcome: 'y', bounds: [0, 10], features, ...cap });
    const [, x, kind] = confidenceIntervals(releaseOf(table, statistic, 1), { level: 0.99 });
    expect(kind.resolved).toBe(false);
    expect(kind.warnings[0]).toMatch(/effect of "kind"/);
    expect(x.lower).toBeGreaterThan(1);
    expect(x.lower).toBeLessThan(2);
    expect(x.upper).toBeGreaterThan(2);
  });
});

describe.each(CAPS)('a forecast with %j', (cap) => {
  const n = 10_000;
  const features = { kind: { levels: ['common', 'rare'] } };
  const linear = linearRegression({ outcome: 'y', bounds: [0, 1], features, ...cap });
  const logistic = logisticRegression({ outcome: 'y', features, ...cap });
  const tableWith = (rare, events) =>
    tableOf(
      ['y', 'kind'],
      [0, 1].flatMap((y) => [
        [y, 'common', (n - rare) / 2],
        [y, 'rare', y ? events : rare - events],
      ]),
    );

  it('gives about the chance of giving up on a rare level, and calls no figure the worst', () => {
    const chances = [10, 60, 120, 1000].map((rare) => {
      const guesses = { shares: { kind: [1 - rare / n, rare / n] }, spreads: { y: 0.5 } };
      const [, width] = planRelease(linear, { n, ...designAt(1), ...guesses }).widths;
      expect(width.isWorst).toBe(false);
      const seen = shareGivenUp(tableWith(rare, rare / 2), linear, 30);
      // Three standard errors of that share, at their largest.
      expect(Math.abs(width.chanceUnresolved - seen)).toBeLessThan(0.28);
      return width.chanceUnresolved;
    });
    expect(chances[0]).toBeGreaterThan(0.9);
    expect(chances.at(-1)).toBe(0);
  });

  it('says how many events a level of a logistic fit needs', () => {
    const { warnings } = planRelease(logistic, { n, ...designAt(1) });
    const events = +/fewer than about (\d+) people have one of/.exec(warnings.join())[1];
    expect(shareGivenUp(tableWith(1000, Math.round(events / 3)), logistic, 30)).toBeGreaterThan(
      0.5,
    );
    expect(shareGivenUp(tableWith(1000, 3 * events), logistic, 30)).toBeLessThan(0.2);
  });
});

it('advises the cap only where the noise is large and the data may not fill its bounds', () => {
  const advises = (options, cap = {}) => {
    const model = { outcome: 'y', bounds: [0, 100], features: { x: [0, 100] }, ...cap };
    const plan = planRelease(linearRegression(model), { n: 1000, ...designAt(1), ...options });
    return /cap: 'auto' would help/.test(plan.warnings.join());
  };
  const narrow = { spreads: { x: 10, y: 10 } };
  expect([advises({}), advises(narrow)]).toEqual([true, true]);
  expect(advises(narrow, { cap: 'auto' })).toBe(false);
  expect(advises({ spreads: { x: 40, y: 40 } })).toBe(false);
  expect(advises({ n: 1e7 })).toBe(false);
});
