import { parseStudy, parseStudyRelease, verifyStudy } from 'dpboot';
import { expect, test } from 'vitest';
import {
  button,
  errorBeside,
  eventually,
  field,
  forecast,
  region,
  saved,
  snippet,
  spent,
  title,
  upload,
  useSite,
} from './browser.js';

const open = useSite();

/** 4,000 users with three visits each. A new user clicks twice as often as an old one. */
const EVENTS = [
  'user,arm,clicks,w',
  ...Array.from({ length: 12_000 }, (_, i) => {
    const user = i % 4000;
    return `u${user},${user % 2 ? 'new' : 'old'},${(1 + (user % 2)) * (user % 3)},${1 + (user % 5)}`;
  }),
].join('\n');

const rowNames = (page) => region(page, 'Result').getByRole('rowheader').allInnerTexts();
const widthOf = async (page) => Number(/([\d.]+) wide/.exec(await forecast(page))[1]);

test('an event log gives a comparison of people, and its rows are not counted aloud', async () => {
  const { page } = await open('analyse');
  await upload(page, 'events.csv', EVENTS);
  await page.getByText('events.csv · 12,000 rows').waitFor();
  await page.getByText('Filter, groups, weights and more').click();
  await field(page, 'Person').selectOption('user');
  await page.getByText('events.csv · 4,000 people').waitFor();
  await field(page, 'Derived columns').fill('total = sum(clicks)');
  await field(page, 'Column').selectOption('total');
  await field(page, 'Lower bound').fill('0');
  await field(page, 'Upper bound').fill('12');
  await field(page, 'Group by').selectOption('arm');
  await field(page, 'Groups').fill('old, new');
  await field(page, 'Compare').selectOption('relative');
  await field(page, 'Filter').fill('arm = "new"');
  await eventually(() => errorBeside(field(page, 'Filter'))).toMatch(/^“Filter”, character 5/);
  await field(page, 'Filter').fill('clicks >= 0');
  await eventually(() => forecast(page)).toMatch(/^(?!.*at most).*groups are equal/s);

  const equal = await widthOf(page);
  await page.getByText('Total budget, plan and guesses').click();
  await field(page, 'Shares of arm').fill('0.9, 0.1');
  await eventually(() => widthOf(page)).toBeGreaterThan(2 * equal);

  await button(page, 'Release').click();
  await eventually(() => rowNames(page)).toEqual(['old', 'new', 'new / old - 1']);
  const lift = Number(await page.locator('td.estimate').last().innerText());
  // Its standard error is near 0.06.
  expect(Math.abs(lift - 1)).toBeLessThan(0.4);
  await eventually(() => snippet(page, 'Command')).toMatch(/--person user/);
  const text = await page.locator('main').innerText();
  expect(text).toContain('From 4,000 people');
  expect(text).not.toMatch(/12,?000/);

  await field(page, 'Weight').selectOption('w');
  await field(page, 'Largest weight').fill('5');
  await field(page, 'Upper bound').fill('auto');
  await field(page, 'The data is').selectOption('sample');
  await button(page, 'Release again').click();
  await page.getByText(/weighted by w.*found privately/).waitFor();
  await eventually(() => snippet(page, 'Command')).toMatch(
    /--bounds 0:auto.*--weight w=5.*--scope sample/,
  );
});

test('questions make a study, which is paid for once and can be taken away', async () => {
  const { page } = await open('analyse');
  const study = region(page, 'Study');
  await button(page, 'Add to study').click();
  for (const name of ['Shares', 'Quantiles', 'Variance']) {
    await field(page, 'Estimate').selectOption(name);
    await button(page, 'Add to study').click();
  }
  await button(page, 'Remove Variance of wage').click();
  await field(study, 'Title').fill('<b>Wages');
  await field(study, 'Share').first().fill('0');
  await eventually(() => errorBeside(field(study, 'Share').first())).toMatch(/above 0/);
  await field(study, 'Share').first().fill('2');
  await eventually(() => study.innerText()).toMatch(/With 50%.*With 25%.*With 25%/s);
  expect(await spent(page)).toBe('1 of 10');

  const file = await saved(page, 'Download the study file');
  const { spec, questions } = parseStudy(file);
  expect(spec).toMatchObject({ source: 'examples/cps1988.csv', privacy: { epsilon: 1 } });
  expect(questions.map(({ share }) => share)).toEqual([0.5, 0.25, 0.25]);

  await button(page, 'Release the study').dblclick();
  await eventually(() => title(page)).toBe('<b>Wages');
  await eventually(() => snippet(page, 'Command')).toMatch(/^dpboot run study.yaml/);
  expect(await spent(page)).toBe('2 of 10');
  await page.getByRole('img', { name: /as a curve/ }).waitFor();
  expect(await page.locator('.tables .bar').count()).toBe(5);

  const release = parseStudyRelease(JSON.parse(await saved(page, 'Download the release')));
  expect(verifyStudy(release).problems).toEqual([]);
  expect(await saved(page, 'Download its study file')).toBe(file);
  expect(await saved(page, 'Download the table')).toContain('Shares of region');
  const report = await saved(page, 'Download the report');
  for (const range of await page.locator('td.range').allInnerTexts())
    expect(report).toContain(range);
});
