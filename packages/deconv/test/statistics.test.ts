// Each function of means, on the example file with wage clamped to [0, 2500]. True values are from
// R: mean, var, cor and tapply.
import * as mechanisms from '@dpboot/mechanisms';
import { describe, expect, test } from 'vitest';
import { expectRateAtLeast, expectRelative } from '../../../test/support/assertions.js';
import { drawRows, exampleColumns } from '../../../test/support/samples.js';
import { confidenceIntervals } from '../src/index.js';

const { insecureSeededRandom, privateBootstrap } = mechanisms;
const population = exampleColumns();
const wage = { column: 'wage', bounds: [0, 2500] };
const education = { column: 'education', bounds: [0, 18] };
const regions = { ...wage, by: 'region', groups: ['midwest', 'northeast', 'south', 'west'] };
const REGION_MEANS = [599.7716188, 651.4871138, 553.0268162, 610.6051748];
const RUNS = 200;

describe.each([
  ['proportion', { column: 'parttime' }, [0.08964659918]],
  ['proportion', { column: 'region', value: 'south' }, [0.3111347896]],
  ['groupMeans', regions, REGION_MEANS],
  ['meanDifference', { ...regions, groups: ['northeast', 'south'] }, [651.4871138 - 553.0268162]],
  ['ratio', { numerator: wage, denominator: education }, [45.86838699]],
  ['variance', wage, [161257.716]],
  ['correlation', { x: education, y: wage }, [0.3404714026]],
])('%s %j', (name, settings, truths) => {
  const statistic = mechanisms[name](settings);
  const used = Object.fromEntries(statistic.columns.map(({ name }) => [name, population[name]]));

  test('tends to the value in R as ε grows, by every method', () => {
    const release = privateBootstrap(population, statistic, {
      privacy: { mu: 300, delta: 1e-6 },
      centre: 'separate',
      random: insecureSeededRandom(1),
    });
    for (const method of ['calibrated', 'deconvolution', 'asymptotic']) {
      confidenceIntervals(release, { method }).forEach(({ estimate, lower, upper }, index) => {
        expectRelative(estimate, truths[index], 1e-4);
        expect(lower).toBeLessThan(truths[index]);
        expect(upper).toBeGreaterThan(truths[index]);
      });
    }
  });

  test('covers, and is resolved, in samples of 3,000 at ε = 1', () => {
    const random = insecureSeededRandom(1);
    const options = { privacy: { epsilon: 1, delta: 1e-6 }, random };
    const hits = truths.map(() => 0);
    for (let run = 0; run < RUNS; run++) {
      const release = privateBootstrap(drawRows(used, 3000, random), statistic, options);
      confidenceIntervals(release, { level: 0.9 }).forEach(({ lower, upper, resolved }, index) => {
        hits[index] += +(resolved && lower <= truths[index] && truths[index] <= upper);
      });
    }
    for (const count of hits) expectRateAtLeast(count, RUNS, 0.9);
  });
});

describe('what the noise hides gets the whole range and a warning', () => {
  const options = () => ({ privacy: { epsilon: 1, delta: 1e-6 }, random: insecureSeededRandom(1) });
  const flat = { wage: population.wage, education: population.wage.map(() => 0) };

  test.each([
    ['groupMeans', { ...regions, groups: ['atlantis', 'south'] }, population, [0, 2500]],
    ['meanDifference', { ...regions, groups: ['south', 'sout'] }, population, [-2500, 2500]],
    ['ratio', { numerator: wage, denominator: education }, flat, [0, Infinity]],
    ['correlation', { x: education, y: wage }, flat, [-1, 1]],
  ])('%s', (name, settings, data, range) => {
    const release = privateBootstrap(data, mechanisms[name](settings), options());
    for (const method of ['calibrated', 'deconvolution', 'asymptotic']) {
      const [first, ...others] = confidenceIntervals(release, { method });
      expect([first.lower, first.upper]).toEqual(range);
      expect(first.resolved).toBe(false);
      expect(first.warnings.join()).toMatch(/whole range.*more rows/);
      expect(others.every(({ resolved }) => resolved)).toBe(true);
    }
  });
});
