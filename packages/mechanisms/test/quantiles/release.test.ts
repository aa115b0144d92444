import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectConsistent, refusal } from '../../../../test/support/assertions.js';
import {
  insecureSeededRandom,
  median,
  parseRelease,
  planRelease,
  privateBootstrap,
  quantiles,
  verifyRelease,
} from '../../src/index.js';
import { encodeData, evaluateWhole, steer } from '../../src/internal.js';

const privacy = { mu: 1, delta: 1e-6 };
const column = { column: 'x', bounds: [0, 100] };
const groups = { by: 'g', groups: ['a', 'b'] };
const weight = { column: 'w', max: 2 };
const N = 1000;
const data = {
  x: Array.from({ length: N }, (_, i) => i / 10),
  g: Array.from({ length: N }, (_, i) => 'ab'[i % 2]),
  w: Array.from({ length: N }, (_, i) => 1 + (i % 3) / 2),
};

test.each([
  ['a median', median(column)],
  ['filtered quartiles', quantiles({ ...column, probabilities: [0.75, 0.25], where: 'w > 1' })],
  ['weighted groups', median({ ...column, ...groups, weight })],
])('every stage of %s keeps to its sensitivity, whatever the noise', (_, statistic) => {
  const { method, columns } = statistic;
  const person = fc.record({
    x: fc.oneof(fc.constantFrom(0, 50, 100), fc.double({ noNaN: true })),
    g: fc.constantFrom('a', 'b', 'c'),
    w: fc.oneof(fc.constantFrom(0, 2), fc.double({ noNaN: true })),
  });
  const n = 6;
  let tightest = 0;
  const check = (people, other, seed, noiseSd) => {
    const [one, two] = [people, [other, ...people.slice(1)]].map((rows) =>
      encodeData(rows, columns, method.units, 'refuse'),
    );
    const random = insecureSeededRandom(seed);
    const measure = (kernel, sensitivity) => {
      const [a, b] = [one, two].map((table) => evaluateWhole(kernel, table));
      const used = Math.hypot(...a.map((value, j) => value - b[j])) / sensitivity;
      expect(used).toBeLessThanOrEqual(1);
      tightest = Math.max(tightest, used);
      return { values: a.map((value) => value + noiseSd * random.normal()), noiseSd, n };
    };
    const pilots = method.pilots(n, 1);
    const { kernel } = steer(method.start({ n, mu: 1 }), ({ index, kernel }) =>
      measure(kernel, pilots[index].sensitivity),
    );
    measure(kernel, method.sensitivity(n));
  };
  const people = fc.array(person, { minLength: n, maxLength: n });
  const noise = fc.constantFrom(1e-9, 0.01, 1, 1e6);
  const at = (x, g) => ({ x, g, w: 2 });
  const examples = ['a', 'b'].map((g) => [Array(n).fill(at(0, 'a')), at(100, g), 1, 0.01]);
  fc.assert(fc.property(people, person, fc.nat(), noise, check), { numRuns: 30, examples });
  expect(tightest).toBeGreaterThan(0.95);
});

test('the noise on the average of the rounds is as stated, at any point', () => {
  const random = insecureSeededRandom(1);
  const RUNS = 150;
  const scores = Array.from({ length: RUNS }, () => {
    const { cdf } = privateBootstrap(data, median(column), { privacy, random }).parameters[0];
    return [0, 50].map((x) => {
      const errors = cdf.rounds.map(({ weight, points, shares }) => {
        const j = points.findIndex((point) => point >= x);
        return weight * (shares[j] - data.x.filter((value) => value <= points[j]).length / N);
      });
      return errors.reduce((sum, error) => sum + error) / cdf.noiseSd;
    });
  });
  for (const j of [0, 1]) {
    const meanOf = (f) => scores.reduce((sum, score) => sum + f(score[j]), 0) / RUNS;
    expectConsistent(
      meanOf((z) => z),
      0,
      Math.sqrt(1 / RUNS),
    );
    expectConsistent(
      meanOf((z) => z * z),
      1,
      Math.sqrt(2 / RUNS),
    );
  }
});

describe('a release', () => {
  const statistic = median(column);
  const release = privateBootstrap(data, statistic, { privacy });
  const changed = (change) => {
    const copy = structuredClone(release);
    change(copy.parameters[0].cdf);
    return copy;
  };

  test.each([
    ['of everybody', column],
    ['of weighted groups', { ...column, ...groups, weight, compare: 'relative' }],
    ['in found bounds', { column: 'x', bounds: [0, 'auto'] }],
  ])('%s survives JSON and verifies', (_, options) => {
    const made = privateBootstrap(data, median(options), { privacy });
    expect(parseRelease(JSON.stringify(made))).toEqual(made);
    expect(verifyRelease(made, median(options)).problems).toEqual([]);
  });

  test.each([
    [(cdf) => (cdf.noiseSd *= 0.99), /less than the noise of its event/],
    [(cdf) => (cdf.people += 1), /does not fit n/],
    [(cdf) => (cdf.total *= 2), /does not fit n/],
    [(cdf) => (cdf.probability = 0.4), /not a quantile that its settings ask for/],
  ])('does not verify after %s', (change, problem) => {
    expect(verifyRelease(changed(change), statistic).problems).toEqual([
      expect.stringMatching(problem),
    ]);
  });

  test.each([
    [(cdf) => cdf.rounds.pop(), /add up to 1/],
    [(cdf) => cdf.rounds[0].points.reverse(), /rising order/],
    [(cdf) => cdf.rounds[0].shares.pop(), /shares must be a list of/],
    [(cdf) => (cdf.rounds[1].shares[3] = null), /shares/],
    [(cdf) => (cdf.rounds = []), /rounds/],
    [(cdf) => (cdf.noiseSd = 0), /noiseSd/],
    [(cdf) => (cdf.people = 1e300), /people/],
    [(cdf) => (cdf.rounding = { absolute: -1, relative: null }), /absolute/],
  ])('does not open after %s', (change, message) => {
    expect(() => parseRelease(changed(change))).toThrow(refusal('INVALID_RELEASE', message));
  });
});

test('a plan says when a quantile is too far out for the budget', () => {
  const tails = quantiles({ ...column, probabilities: [0.5, 0.999] });
  const { warnings, widths } = planRelease(tails, { n: N, privacy, sd: 10 });
  expect(warnings).toEqual([expect.stringContaining('quantile at 99.9% for')]);
  expect(widths[1].expected).toBe(100);
});

test.each([
  [[], /1 to 99 numbers/],
  [0.5, /a list/],
  [[0, 0.5], /strictly between/],
  [[0.5, NaN], /strictly between/],
  [[25, 75], /For 25%, give 0.25/],
  [[0.5, 0.5], /appears twice/],
])('probabilities %j are refused', (probabilities, message) => {
  expect(() => quantiles({ ...column, probabilities })).toThrow(
    refusal('INVALID_ARGUMENT', message),
  );
});
