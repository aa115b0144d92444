import { expect, test } from 'vitest';
import { errorBeside, eventually, field, figure, region, useSite } from './browser.js';

const open = useSite();

const run = (page) => page.getByRole('button', { name: 'Run' }).click();
const heading = (page) => region(page, 'Intervals').getByRole('heading', { level: 2 }).innerText();
const drawn = (page, method) =>
  region(page, method).locator('[aria-label="rule"]').first().locator('line').count();

test('ours covers, the paper’s is wider, and noise alone falls short', async () => {
  const { page } = await open('coverage');
  await field(page, 'Samples').selectOption('100');
  await field(page, 'Seed').fill('1');
  await run(page);
  await eventually(() => heading(page)).toBe('100 of 100 samples');
  const width = async (method) => Number(await figure(region(page, method), 'Mean width'));
  expect(await region(page, 'Ours').innerText()).toContain('Consistent with 90%');
  expect(await region(page, 'Noise only').innerText()).toContain('Falls short of 90%');
  expect(await width('The paper’s')).toBeGreaterThan(await width('Ours'));
});

test('intervals are drawn as they arrive, and cancelling keeps them', async () => {
  const { page } = await open('coverage');
  await field(page, 'Samples').selectOption('1000');
  await field(page, 'Rows in a sample, n').press('End');
  await run(page);
  await eventually(() => heading(page)).toMatch(/^([2-9]|\d\d+) of 1,000/);
  await page.getByRole('button', { name: 'Cancel' }).click();
  await page.getByText('Cancelled.').waitFor();
  const done = parseInt(await heading(page));
  expect(await heading(page)).not.toMatch(/^1,000/);
  for (const method of ['Ours', 'The paper’s', 'Noise only'])
    expect(await drawn(page, method)).toBe(done);

  await field(page, 'Seed').fill('-1');
  await run(page);
  await eventually(() => errorBeside(field(page, 'Seed'))).toMatch(/whole number/);
});
