import { insecureSeededRandom } from '@dpboot/mechanisms';
import {
  basicStatistics,
  encodeData,
  evaluateWhole,
  steer,
  underPolicy,
} from '@dpboot/mechanisms/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { regressionStatistics } from '../src/internal.js';

// Every entry of both catalogues is held to this, so a new statistic joins by being listed.
const ENTRIES = [...basicStatistics(), ...regressionStatistics()];
const REGIONS = ['northeast', 'midwest', 'south', 'west'];

const between = (low, high) =>
  fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom(low, high) },
    {
      weight: 3,
      arbitrary: fc.integer({ min: 0, max: 8 }).map((k) => low + ((high - low) * k) / 8),
    },
    { weight: 1, arbitrary: fc.constantFrom(NaN, -1e300, 1e300) },
  );
const row = fc.record({
  wage: between(0, 2500),
  education: between(0, 18),
  smsa: fc.constantFrom('yes', 'no'),
  region: fc.constantFrom(...REGIONS, 'abroad'),
  arm: fc.constantFrom('a', 'a', 'b', 'b', 'c', 'unlisted', null),
  w: between(0, 10),
  keep: fc.constantFrom(1, 1, 1, 0, null),
});
const person = fc.array(row, { minLength: 1, maxLength: 3 });
const choices = fc.record({
  where: fc.constantFrom(undefined, 'keep == 1', 'count() < 3'),
  weight: fc.constantFrom(undefined, { column: 'w', max: 10 }, { column: 'w', max: 'auto' }),
  isGrouped: fc.boolean(),
  isAuto: fc.boolean(),
  isCapped: fc.boolean(),
});

function optionsOf({ example, settings }, { where, weight, isGrouped, isAuto, isCapped }) {
  const own = { ...example, penalty: undefined };
  const takes = (key) => settings.some((setting) => setting.key === key);
  return {
    ...own,
    ...(isAuto && takes('bounds') && { bounds: 'auto' }),
    ...(isCapped && takes('cap') && { cap: 'auto' }),
    ...(isGrouped && !takes('by') && { by: 'arm', groups: ['a', 'b', 'c'], compare: 'relative' }),
    ...(own.outcome === 'smsa' && { outcome: 'city', derive: { city: 'any(smsa == "yes")' } }),
    where: where ?? own.where,
    weight,
    person: 'id',
  };
}

describe.each(ENTRIES)('$name, with any common options', (entry) => {
  it("moves within every stage's sensitivity when all of a person's rows are replaced", () => {
    const people = fc.array(person, { minLength: 1, maxLength: 3 });
    const property = fc.property(
      choices,
      people,
      person,
      person,
      fc.nat(),
      (chosen, rest, a, b, seed) => {
        const { method, columns } = underPolicy(entry.create(optionsOf(entry, chosen)), 'exclude');
        const [first, second] = [a, b].map((last) => {
          const rows = [...rest, last].flatMap((own, id) => own.map((cells) => ({ ...cells, id })));
          return encodeData(rows, columns, method.units, 'exclude');
        });
        const n = rest.length + 1;
        expect([first.n, second.n]).toEqual([n, n]);
        const check = (kernel, sensitivity) => {
          const [x, y] = [first, second].map((data) => evaluateWhole(kernel, data));
          expect(Math.hypot(...x.map((value, j) => value - y[j]))).toBeLessThanOrEqual(sensitivity);
          return x;
        };

        const random = insecureSeededRandom(seed);
        const noiseSd = 10 ** -random.below(5);
        const pilots = method.pilots?.(n, 1) ?? [];
        const left = pilots.map(({ times }) => times);
        const { kernel } = steer(method.start({ n, mu: 1 }), ({ index, kernel: pilot }) => {
          expect(left[index]--).toBeGreaterThan(0);
          const exact = check(pilot, pilots[index].sensitivity);
          return { values: exact.map((value) => value + noiseSd * random.normal()), noiseSd, n };
        });
        check(kernel, method.sensitivity(n));
      },
    );
    fc.assert(property, { numRuns: 60 });
  });
});
