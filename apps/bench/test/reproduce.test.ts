import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { censusPopulation } from '../src/populations/census.js';

const folder = mkdtempSync(join(tmpdir(), 'dpboot-reproduce-'));
afterAll(() => rmSync(folder, { recursive: true }));

const reproduce = (...args) =>
  spawnSync(
    process.execPath,
    ['apps/bench/dist/reproduce.js', '--tiny', '--out', folder, ...args],
    {
      encoding: 'utf8',
    },
  );

test('results are the same on any number of threads, and after a resume', () => {
  const first = reproduce('regression', '--threads', '2');
  expect(first.status).toBe(0);
  expect(first.stdout).toContain('The population is the example data');
  expect(readFileSync(join(folder, 'index.html'), 'utf8')).toContain('<svg');

  // As a kill would leave it: one chunk whole and the next cut short.
  const runs = join(folder, 'regression.runs');
  const [whole, next] = readFileSync(runs, 'utf8').split('\n');
  writeFileSync(runs, `${whole}\n${next.slice(0, 100)}`);
  expect(reproduce('regression', '--threads', '1', '--resume').stdout).toBe(first.stdout);
  expect(readFileSync(runs, 'utf8').split(whole)).toHaveLength(2);

  reproduce('densities');
  expect(readFileSync(join(folder, 'index.html'), 'utf8')).toMatch(
    /id="densities".*id="regression"/s,
  );
});

test.each([
  [['means'], /Allowed choices are tradeoffs/],
  [['--threads', '0'], /whole number/],
  [['--census', 'examples/cps1988.csv'], /--census.*no column "PR"/],
])('refuses %j', (args, message) => {
  const { status, stderr } = reproduce(...args);
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});

test("the census file is filtered and scaled by the paper's rules", async () => {
  const rows = [
    [35, 50_000, 1000],
    [35, 100_000, 4000],
    [24, 70_000, 900],
    [35, 88_888_888, 900],
    [35, 678_800, 900],
    [35, -100, 900],
    [35, 1, 900],
  ];
  const path = join(folder, 'census.csv');
  writeFileSync(path, ['PR,MRKINC,SHELCO', ...rows].join('\n'));
  expect(await censusPopulation(path)).toEqual({
    feature: Float64Array.of(0.5, 1),
    outcome: Float64Array.of(0.25, 1),
    label: Float64Array.of(0, 1),
  });
});
