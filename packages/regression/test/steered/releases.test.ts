import { confidenceIntervals } from '@dpboot/deconv';
import {
  correlation,
  createTable,
  insecureSeededRandom,
  parseRelease,
  privateBootstrap,
  verifyRelease,
} from '@dpboot/mechanisms';
import { linearRegression, logisticRegression, quantileRegression } from '@dpboot/regression';
import { normalQuantile } from '@dpboot/numeric';
import { describe, expect, it } from 'vitest';
import { expectRateAtLeast, refusal } from '../../../../test/support/assertions.js';
import { drawRows } from '../../../../test/support/samples.js';
import { ONE, population } from '../models.js';

const WAGE = { outcome: 'wage', bounds: [0, 2500] };
const THREE = { ...ONE, experience: [-4, 63], parttime: { levels: [false, true] } };
const PAIR = {
  x: { column: 'education', bounds: ONE.education },
  y: { column: 'wage', bounds: WAGE.bounds },
};
const cap = 'auto';

const releaseOf = (data, statistic, epsilon, replicates = 50) =>
  privateBootstrap(data, statistic, {
    privacy: { epsilon, delta: 1e-6 },
    ...{ centre: 'separate', resampleSize: 100, replicates },
    random: insecureSeededRandom(1),
  });

// R 4.2.2 on the example file: the slopes of lm, glm and quantreg's rq, and cor. Then √n times their
// standard errors, and the share of one that is allowed. Only the check loss is smoothed.
describe.each([
  [
    'lm',
    linearRegression({ ...WAGE, features: THREE, cap }),
    [59.1878, 9.563546, -363.722],
    [143.495, 28.5882, 1051.83],
    0.1,
  ],
  [
    'glm',
    logisticRegression({ outcome: 'high', features: THREE, cap }),
    [0.3587243, 0.05623018, -2.694988],
    [1.0963, 0.207764, 20.2155],
    0.1,
  ],
  [
    'rq',
    quantileRegression({ ...WAGE, features: THREE }),
    [51.01505, 9.251505, -310.0253],
    [81.0027, 27.4874, 861.452],
    1,
  ],
  [
    'rq at 0.9',
    quantileRegression({ ...WAGE, features: THREE, tau: 0.9, cap }),
    [79.91529, 16.83286, -411.259],
    [217.402, 60.0642, 1867.54],
    1,
  ],
  ['cor', correlation({ ...PAIR, cap }), [0.3404714], [0.876362], 0.1],
])('%s', (_, statistic, slopes, sds, allowed) => {
  it('is what a release gives at a huge ε', () => {
    const { parameters, n } = releaseOf(population, statistic, 3000);
    parameters.slice(-slopes.length).forEach(({ values }, j) => {
      const error = sds[j] / Math.sqrt(n);
      expect(Math.abs(values.estimate - slopes[j]) / error).toBeLessThan(allowed);
    });
  });

  it('verifies, but not with any stage left out, made quieter or understated', () => {
    const made = releaseOf(drawRows(population, 500, insecureSeededRandom(2)), statistic, 5);
    const release = { ...parseRelease(JSON.parse(JSON.stringify(made))), private: true };
    expect(verifyRelease(release, statistic).problems).toEqual([]);
    const pilots = release.noise.filter(({ purpose }) => purpose === 'pilot');
    expect(pilots.length).toBeGreaterThan(1);
    for (const step of pilots) {
      const { sensitivity, noiseSd, times } = step;
      const problemsWith = (...steps) => {
        const noise = release.noise.flatMap((own) => (own === step ? steps : [own]));
        return verifyRelease({ ...release, noise }, statistic).problems.join(' ');
      };
      expect(problemsWith()).toMatch(/event does not describe.*sensitivities/);
      expect(problemsWith({ ...step, times: times + 1 })).toMatch(/event does not describe/);
      expect(problemsWith({ ...step, noiseSd: noiseSd / 2 })).toMatch(/noise on the pilot/);
      const halved = { ...step, sensitivity: sensitivity / 2, noiseSd: noiseSd / 2 };
      expect(problemsWith(halved)).toMatch(/sensitivities are below/);
    }
  });
});

describe('the cap', () => {
  it.each([
    ['a slope', (more) => linearRegression({ ...WAGE, bounds: [0, 1e5], features: ONE, ...more })],
    [
      'a correlation',
      (more) => correlation({ ...PAIR, x: { ...PAIR.x, bounds: [0, 60] }, ...more }),
    ],
  ])('narrows %s in loose bounds, and says what it capped', (_, make) => {
    const sample = drawRows(population, 10_000, insecureSeededRandom(3));
    const [plain, capped] = [{}, { cap }].map((more) => releaseOf(sample, make(more), 1));
    const [before, after] = [plain, capped].map(({ parameters }) => parameters.at(-1).values);
    expect(after.centreNoiseSd).toBeLessThan((before?.centreNoiseSd ?? Infinity) / 2);
    expect(capped.notes[0]).toMatch(/capped at about [\d.]+ times a typical person's/);
    expect(capped.notes[0]).toMatch(/long tail.*can miss the uncapped/);
  });

  it('leaves a correlation uncapped when the tails reach the bounds', () => {
    const sample = drawRows(population, 10_000, insecureSeededRandom(3));
    const [plain, capped] = [{}, { cap }].map((more) =>
      releaseOf(sample, correlation({ ...PAIR, ...more }), 1),
    );
    const [before, after] = [plain, capped].map(({ parameters }) => parameters[0].values);
    // The pilots take a fifth of μ², which is a tenth more noise.
    expect(after.centreNoiseSd / before.centreNoiseSd).toBeLessThan(1.25);
    expect(capped.notes).toEqual([expect.stringMatching(/as high as the bounds allow/)]);
  });

  it('covers a correlation with a skewed column, whose tail holds much of its variance', () => {
    const x = Float64Array.from({ length: 20_000 }, (_, i) => i % 4);
    const y = x.map((own, i) => (1 + own) * Math.exp(0.8 * normalQuantile((i + 0.5) / x.length)));
    const meanOf = (f) => x.reduce((sum, _, i) => sum + f(i), 0) / x.length;
    const covariance = (u, v) =>
      meanOf((i) => u[i] * v[i]) - meanOf((i) => u[i]) * meanOf((i) => v[i]);
    const truth = covariance(x, y) / Math.sqrt(covariance(x, x) * covariance(y, y));
    const statistic = correlation({
      x: { column: 'x', bounds: [0, 3] },
      y: { column: 'y', bounds: [0, 1000] },
      cap,
    });
    const options = { privacy: { epsilon: 1, delta: 1e-6 }, random: insecureSeededRandom(4) };
    const intervals = Array.from({ length: 150 }, () => {
      const sample = drawRows({ x, y }, 10_000, options.random);
      return confidenceIntervals(privateBootstrap(sample, statistic, options), { level: 0.9 })[0];
    }).filter(({ resolved }) => resolved);
    expect(intervals.length).toBeGreaterThan(100);
    const covering = intervals.filter(({ lower, upper }) => lower <= truth && truth <= upper);
    expectRateAtLeast(covering.length, intervals.length, 0.9);
  });

  it('warns when it sets aside people with extreme features', () => {
    const columns = { y: [0, 1, 1, 2, 0], x: [0, 0, 20, 20, 600] };
    const table = createTable(columns, { counts: [25_000, 25_000, 25_000, 25_000, 300] });
    const model = { outcome: 'y', bounds: [0, 2], features: { x: [0, 600] }, cap };
    const release = releaseOf(table, linearRegression(model), 1);
    expect(confidenceIntervals(release)[1].warnings.join()).toMatch(/can miss the uncapped/);
    expect(release.notes[1]).toMatch(/About (2[4-9]|3[0-6])0 people have features so far/);
  });

  it('gives up on a level with no events, and keeps the other slopes', () => {
    const columns = { high: [0, 1, 0, 1, 0, 0], x: [0, 0, 1, 1, 0, 1], arm: [0, 0, 0, 0, 1, 1] };
    const table = createTable(columns, { counts: [3000, 1000, 2000, 2000, 500, 500] });
    const features = { x: [0, 1], arm: { levels: [0, 1] } };
    const statistic = logisticRegression({ outcome: 'high', features, cap });
    const [, x, arm] = confidenceIntervals(releaseOf(table, statistic, 3, 500));
    expect(arm).toMatchObject({ resolved: false, lower: -Infinity, upper: Infinity });
    expect(x.lower).toBeGreaterThan(0);
    expect(x.lower).toBeLessThan(Math.log(3));
    expect(x.upper).toBeGreaterThan(Math.log(3));
  });

  it.each([true, 3, 'yes', null])('cannot be %j', (value) => {
    const refused = refusal('INVALID_ARGUMENT', /cap must be/);
    expect(() => linearRegression({ ...WAGE, features: ONE, cap: value })).toThrow(refused);
    expect(() => correlation({ ...PAIR, cap: value })).toThrow(refused);
  });
});
