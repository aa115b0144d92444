// Each fixture was written by the format version in its name. Never regenerate them: users keep such files.
import { copyFileSync, readFileSync, truncateSync } from 'node:fs';
import { parseRelease, parseStudyRelease } from 'dpboot';
import { chargeLedger, readLedger } from 'dpboot/node';
import { expect, test } from 'vitest';
import { argv, fixture, readJson, ROOT, run, runJson, scratch } from './support/harness.js';

const RELEASES = [
  'release-v1.json',
  'release-v1-logistic.json',
  'release-v2.json',
  'release-v2-capped.json',
  'release-v2-median.json',
];
const STUDY = 'study-v1.json';

test.each(RELEASES)('%s opens whole, and verifies', async (name) => {
  const file = readJson(fixture(name));
  expect(parseRelease(file)).toStrictEqual(file);
  const { intervals } = await runJson(['interval', fixture(name)]);
  expect(intervals.map((interval) => interval.name)).toEqual(file.parameters.map((p) => p.name));
  // The median of education outside cities is 12, by R's median().
  expect(intervals[0].estimate).toBe(file.parameters[0].values?.estimate ?? 12);
  expect(await runJson(['verify', fixture(name)])).toMatchObject({
    ok: true,
    sensitivityChecked: true,
  });
});

// As the first release of dpboot printed them.
test.each([
  ['release-v1.json', [543.8650845, 562.0807213, 601.3067914, 628.7601869, 0, 2500]],
  [
    'release-v1-logistic.json',
    [0.02988775218, 0.4367161366, 0.04837434477, 0.07999276858, -0.04282238434, 0.1604324407],
  ],
])('%s gives the intervals that it always gave', async (name, ends) => {
  const { intervals } = await runJson(['interval', fixture(name)]);
  const found = intervals.flatMap(({ lower, upper }) => [lower, upper]);
  expect(found.map((end) => +end.toPrecision(10))).toEqual(ends);
});

test("a study's release opens whole, and verifies", async () => {
  const file = readJson(fixture(STUDY));
  expect(parseStudyRelease(file)).toStrictEqual(file);
  const { results } = await runJson(['interval', fixture(STUDY)]);
  expect(results.map(({ name, intervals }) => [name, intervals.length])).toEqual([
    ['Wage in the south', 1],
    ['Shares of region', 4],
  ]);
  expect(results[0].intervals[0].estimate).toBe(
    file.questions[0].release.parameters[0].values.estimate,
  );
  expect(await runJson(['verify', fixture(STUDY)])).toMatchObject({
    ok: true,
    sensitivityChecked: true,
  });
});

test('a version 1 ledger opens whole, and a charge keeps all of it', async () => {
  const { created, budget, charges } = readJson(fixture('ledger-v1.json'));
  expect(await readLedger(fixture('ledger-v1.json'))).toStrictEqual({
    created,
    budget,
    charges,
    spent: { epsilon: 2.871, delta: 2e-6 },
    remaining: { epsilon: 0.129, delta: 8e-6 },
  });
  const copy = scratch()('ledger.json');
  copyFileSync(fixture('ledger-v1.json'), copy);
  const release = readJson(fixture(RELEASES[0]));
  release.privacy.target.epsilon = 0.129;
  release.privacy.epsilon = 0.129;
  await chargeLedger(copy, release);
  expect(readJson(copy)).toMatchObject({ version: 1, created, budget, charges: [...charges, {}] });
});

test.each([...RELEASES, STUDY, 'ledger-v1.json', 'event.json'])(
  'the manual describes every field of %s',
  (name) => {
    const pages = name.includes('median') ? ['file-formats', 'quantiles'] : ['file-formats'];
    const manual = pages.map((page) => readFileSync(`${ROOT}/docs/${page}.md`, 'utf8')).join('');
    const fields = new Set();
    JSON.stringify(readJson(fixture(name)), (key, value) => {
      if (/^[a-z]/.test(key)) fields.add(key);
      // The keys below these are the user's columns.
      if (key === 'foundBounds') return Object.values(value);
      return ['features', 'fill', 'derive'].includes(key) ? null : value;
    });
    expect([...fields].filter((field) => !new RegExp(`[\`.]${field}[\`.]`).test(manual))).toEqual(
      [],
    );
  },
);

const utf16 = (text) => Buffer.from(text, 'utf16le');
const reversed = (_, value) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
const SAVED_AS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  "PowerShell's UTF-16": (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 with no mark': utf16,
  'blank lines and Ctrl-Z': (text) => `\n\n${text}\n\x1a`,
  'times in another zone': (text) => text.replaceAll(/T08(:[\d:.]+)Z/g, 'T10$1+02:00'),
  'keys in another order': (text) => JSON.stringify(JSON.parse(text), reversed, '\t'),
};

test.each([
  ['release-v1.json', argv`interval`],
  [STUDY, argv`interval`],
  ['event.json', argv`account --delta 1e-6`],
  ['ledger-v1.json', argv`ledger show`],
])('%s reads the same however it was saved', async (name, command) => {
  const expected = await runJson([...command, fixture(name)]);
  const file = scratch();
  for (const [how, save] of Object.entries(SAVED_AS)) {
    const path = file(name, save(readFileSync(fixture(name), 'utf8')));
    expect(await runJson([...command, path]), how).toEqual(expected);
  }
});

test.each([
  [
    'name,salary\nAnn,91000\n',
    /is not a release: it is not a JSON object, which would start with \{\n$/,
  ],
  [
    '{\n"Ann": 91000,\n}',
    /is not a release: its JSON is broken or cut short at line 3\. JSON has no [\w ,]+\n$/,
  ],
  [Buffer.from('{"é": 1}', 'latin1'), /Save it as UTF-8/],
  ['{"format": "dpboot-release", "version": 3}', /upgrade/],
])('what is no release is refused without being quoted (%#)', async (stdin, message) => {
  expect(await run(argv`interval -`, { stdin })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});

test('a file over the limit is refused', async () => {
  const path = scratch()('huge.json', '{');
  truncateSync(path, 200e6 + 1);
  expect((await run(['verify', path])).stderr).toContain('larger than 200 MB');
});
