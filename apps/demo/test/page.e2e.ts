import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  APP,
  eventually,
  field,
  overflow,
  PHONE,
  region,
  saved,
  upload,
  useSite,
} from './browser.js';

const open = useSite();

const screenshot = (page, name) =>
  page.screenshot({
    path: join(APP, 'screenshots', `${name}.png`),
    fullPage: true,
    animations: 'disabled',
  });
const ground = (page) => page.evaluate(() => getComputedStyle(document.body).backgroundColor);

test.each(['analyse', 'guarantee', 'coverage'])(
  '%s has two themes, and fits a phone',
  async (view) => {
    const { page } = await open(view, { colorScheme: 'light' });
    await page.getByRole('progressbar').waitFor({ state: 'hidden' });
    await page.getByText('Writing…').first().waitFor({ state: 'hidden' });
    const light = await ground(page);
    await screenshot(page, `${view}-light`);
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await ground(page)).not.toBe(light);
    await screenshot(page, `${view}-dark`);
    await page.getByRole('button', { name: 'Dark theme', pressed: true }).press('Space');
    expect(await ground(page)).toBe(light);

    for (const width of [900, 320, PHONE.width]) {
      await page.setViewportSize({ ...PHONE, width });
      const chart = page.locator('.chart:visible').first();
      const isRedrawn = (node) =>
        Number(node.firstChild.getAttribute('width')) === node.clientWidth;
      await eventually(() => chart.evaluate(isRedrawn)).toBe(true);
      expect(await overflow(page), `at ${width} pixels`).toBe(0);
    }
    await screenshot(page, `${view}-phone`);
  },
);

test('long names and a wide table do not widen a phone’s page', async () => {
  const { page } = await open('analyse', { viewport: PHONE });
  const name = 'years_of_schooling_'.repeat(6);
  const rows = Array.from({ length: 20_000 }, (_, i) => `${i % 3 === 0},${i % 20}`);
  await upload(page, `${name}.csv`, [`voted,${name}`, ...rows].join('\n'));
  await page.getByText('20,000 rows').waitFor();
  await field(page, 'Estimate').selectOption('Logistic regression');
  await field(page, 'Outcome').selectOption('voted');
  await field(page, 'Feature 1').selectOption(name);
  await field(page, 'Lower bound').fill('0');
  await field(page, 'Upper bound').fill('20');
  await page.getByRole('button', { name: 'Release', exact: true }).click();
  await region(page, 'Result').getByText('OR is an odds ratio').waitFor();
  await page.getByText(/^dpboot logistic/).waitFor();
  await page.getByRole('button', { name: 'Add to study' }).click();
  await page.getByText('With 100% of the budget').waitFor();
  expect(await overflow(page)).toBe(0);
  await screenshot(page, 'long-names-phone');

  const report = await page.context().newPage();
  await report.setContent(await saved(page, 'Download the report'));
  const rights = await report
    .locator('tbody :is(th, td):visible')
    .evaluateAll((cells) => cells.map((cell) => cell.getBoundingClientRect().right));
  // Two names with four figures each, and the slope's plot with its axis.
  expect(rights).toHaveLength(12);
  expect(Math.max(...rights)).toBeLessThanOrEqual(PHONE.width);
  expect(await overflow(report)).toBe(0);
});

test('the keyboard moves between the views, and so does Back', async () => {
  const { page } = await open('guarantee');
  for (const key of ['Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  await eventually(() => page.title()).toBe('Coverage · dpboot');
  expect(await page.locator('[aria-current="page"]').innerText()).toBe('Coverage');
  expect(await page.getByRole('heading', { level: 1 }).innerText()).toMatch(/cover the truth/);
  await page.goBack();
  await eventually(() => page.title()).toBe('Guarantee · dpboot');
});

test('the policy stops the page and its worker from connecting even to their own site', async () => {
  const { page, errors } = await open('guarantee');
  const [worker] = page.workers();
  for (const scope of [page, worker]) {
    const attempt = (url) =>
      fetch(url).then(
        () => 'sent',
        () => 'refused',
      );
    expect(await scope.evaluate(attempt, page.url().split('#')[0])).toBe('refused');
  }
  await eventually(() => errors.length).toBeGreaterThan(0);
  await page.close();
  for (const error of errors.splice(0)) expect(error).toMatch(/Content Security Policy/);
});
