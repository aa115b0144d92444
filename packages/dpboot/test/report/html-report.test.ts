import { confidenceIntervals, formatInterval, htmlReport, htmlResults } from 'dpboot';
import { describe, expect, test } from 'vitest';
import { axisOver } from '../../src/report/axis.js';
import { fixture, readJson } from '../support/harness.js';

const groups = readJson(fixture('release-v1.json'));
const logistic = readJson(fixture('release-v1-logistic.json'));

const textOf = (html) => html.replace(/<style>.*<\/style>/s, '').replace(/<[^>]*>/g, ' ');
const all = (html, pattern) => [...html.matchAll(pattern)].map(([, ...found]) => found);

/** Reads a panel as a person would: its places, turned into values by its own labels. */
function readPanel(html) {
  const ticks = all(html, /<text x="([\d.]+)%" y="14">([^<]+)/g).map((tick) => tick.map(Number));
  const [[x0, v0], [x1, v1]] = [ticks[0], ticks.at(-1)];
  const perPercent = (v1 - v0) / (x1 - x0);
  const values = (pattern) =>
    all(html, pattern).map((places) => places.map((x) => v0 + (x - x0) * perPercent));
  return {
    near: (value) => expect.toSatisfy((read) => Math.abs(read - value) < perPercent / 10),
    intervals: values(/class="interval" x1="([\d.]+)%" x2="([\d.]+)%"/g),
    references: values(/class="reference" x1="([\d.]+)%"/g).flat(),
    bars: values(/class="bar" y="\d+%" width="([\d.]+)%"/g).flat(),
    curves: all(html, /class="density" points="([^"]+)"/g).map(([points]) =>
      points.split(' ').map((point) => {
        const [x, y] = point.split(',').map(Number);
        return { value: v0 + (x - x0) * perPercent, y };
      }),
    ),
  };
}
const panelsOf = (html) =>
  all(html, /<tbody[^>]*>(.*?)<\/tbody>/gs).map(([body]) => readPanel(body));

describe('the page', () => {
  test('has results, methods, the guarantee and its check in that order, and loads nothing', () => {
    const page = htmlReport(groups, { level: 0.9 });
    expect(textOf(page)).toMatch(
      /Mean of wage by region.*90% confidence interval.*Methods.*two-sided at 90%.*Privacy spent: ε = 1.*dpboot verify.*interval release.json --level 0.9\s/s,
    );
    for (const interval of confidenceIntervals(groups, { level: 0.9 })) {
      expect(page).toContain(formatInterval(interval).range);
    }
    expect(page).not.toMatch(/<script|src=|href=|url\(|NaN|undefined/);
  });

  test('claims nothing for a seeded release', () => {
    const page = htmlReport({ ...groups, private: false });
    expect(page).toContain('Not private');
    expect(page).not.toMatch(/Privacy spent|Differentially private|under differential privacy/);
  });

  test('has results that another page can take, under a policy that forbids inline styles', () => {
    const { html, css } = htmlResults(groups);
    expect(htmlReport(groups)).toContain(html);
    expect(html).not.toMatch(/style=|<style/);
    expect(
      css.split('\n').filter((line) => /^\S.*\{/.test(line) && !/^(\.dpboot|@)/.test(line)),
    ).toEqual([]);
  });
});

describe('a forest plot', () => {
  test('puts groups on one axis, with no reference line', () => {
    const [panel, ...others] = panelsOf(htmlReport(groups));
    const resolved = confidenceIntervals(groups).filter((interval) => interval.resolved);
    expect(panel.intervals).toEqual(
      resolved.map(({ lower, upper }) => [lower, upper].map(panel.near)),
    );
    expect([panel.references, others]).toEqual([[], []]);
  });

  test('puts slopes against no effect, and leaves the intercept off their axis', () => {
    const page = htmlReport(logistic);
    const [panel] = panelsOf(page);
    const slopes = confidenceIntervals(logistic).slice(1);
    expect(panel.intervals).toEqual(
      slopes.map(({ lower, upper }) => [lower, upper].map(panel.near)),
    );
    expect(panel.references).toEqual(logistic.parameters.map(() => panel.near(0)));
    expect(textOf(page)).toMatch(/Standard error.*p-value.*odds ratio/s);
  });

  test('gives no odds ratio for an intercept, nor for a slope that is unknown', () => {
    const count = (release) => all(htmlReport(release), /<small>(OR)/g).length;
    expect(count(logistic)).toBe(logistic.parameters.length - 1);
    const parameters = logistic.parameters.map((parameter) => ({ ...parameter, values: null }));
    expect(count({ ...logistic, parameters })).toBe(0);
  });

  test('draws a one-sided interval with an open end', () => {
    const page = htmlReport(logistic, { side: 'lower' });
    expect(page).toMatch(/<path class="interval".*at least/s);
    expect(page).not.toMatch(/NaN|Infinity/);
  });

  test.each(['calibrated', 'asymptotic', 'deconvolution'])(
    'has a %s bar that holds its level of the curve above it',
    (method) => {
      const [{ curves, intervals }] = panelsOf(htmlReport(groups, { method, level: 0.8 }));
      expect(curves).toHaveLength(2);
      curves.forEach(([foot, ...points], row) => {
        const [lower, upper] = intervals[row];
        const area = (some) => some.reduce((sum, { y }) => sum + foot.y - y, 0);
        const inside = points.filter(({ value }) => value > lower && value < upper);
        // Each end can cut one of the curve's 48 steps, which holds about 2% of it there.
        expect(Math.abs(area(inside) / area(points) - 0.8)).toBeLessThan(0.03);
      });
    },
  );
});

test.each([
  [[0, 0]],
  [[5, 5]],
  [[1e-9, 3e-9]],
  [[1e12, 1e12 + 1]],
  [[-1.7e308, 1.7e308]],
  [[-Infinity, 2, 3]],
])('an axis over %j has labels, and holds the values inside its ends', (values) => {
  const { ticks, place } = axisOver(values);
  expect(ticks.length).toBeGreaterThan(0);
  for (const value of values.filter(Number.isFinite)) {
    expect(Math.abs(place(value) - 50)).toBeLessThan(50);
  }
});
