import { expect, test } from 'vitest';
import { eventually, field, figure, region, useSite } from './browser.js';

const open = useSite();

const certified = async (page) => Number(await figure(page, 'Certified ε'));
const shown = (page, label) => field(page, label).getAttribute('aria-valuetext');

test('the limit theorem is optimistic for few resamples, and close for many', async () => {
  const { page } = await open('guarantee');
  const guarantee = region(page, 'The guarantee');
  expect(await guarantee.innerText()).toMatch(/limit theorem is optimistic/);
  expect(await region(page, 'What the best attack can do').innerText()).toMatch(
    /right at most [\d.]+% of the time/,
  );
  expect(await page.getByRole('img', { name: /^Least rate/ }).textContent()).toMatch(
    /Misses, β.*False alarms, α/,
  );
  await page.getByRole('button', { name: 'Many resamples' }).click();
  await eventually(() => guarantee.innerText()).toMatch(/within 2%/);
});

test('arrow keys move the sliders, more noise gives a smaller ε, and m stays within n', async () => {
  const { page } = await open('guarantee');
  const before = await certified(page);
  await field(page, 'Noise, σ').press('ArrowRight');
  expect(await shown(page, 'Noise, σ')).toBe('6');
  await eventually(() => certified(page)).toBeLessThan(before);

  await field(page, 'Rows, n').press('ArrowLeft');
  expect(await shown(page, 'Rows in each resample, m')).toBe('8,000');
  await field(page, 'Rows in each resample, m').press('End');
  expect(await shown(page, 'Rows in each resample, m')).toBe('8,000');
});
