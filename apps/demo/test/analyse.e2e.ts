import {
  catalogue,
  confidenceIntervals,
  formatInterval,
  parseRelease,
  verifyRelease,
} from 'dpboot';
import { expect, test } from 'vitest';
import {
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

/** The mean of min(wage, 2500) over examples/cps1988.csv, by awk. */
const CLAMPED_MEAN_WAGE = 599.4;
const MARKUP = '<img src=x onerror="document.title=`run`"><b>pay</b>';

const headline = (page) => page.locator('.headline').innerText();
const ends = async (page) => (await headline(page)).split(' to ').map(Number);
const releaseButton = (page) => page.getByRole('button', { name: /^Release/ });

const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
const payFile = (name = 'pay') =>
  [
    `${quoted(name)},arm`,
    ...Array.from({ length: 2000 }, (_, i) => `${i % 100},${'ab'[i % 2]}`),
  ].join('\n');

async function chooseMean(page, column, low, high) {
  await field(page, 'Column').selectOption(column);
  await field(page, 'Lower bound').fill(low);
  await field(page, 'Upper bound').fill(high);
}

const downloaded = (page) => saved(page, 'Download the release');

async function tabTo(page, control) {
  for (let presses = 0; presses < 40; presses++) {
    await page.keyboard.press('Tab');
    if (await control.evaluate((node) => node === document.activeElement)) return;
  }
  throw new Error('Tab never reached the control');
}

test('it opens on a result, whose release, command and code can be taken away', async () => {
  const { page } = await open('analyse', { permissions: ['clipboard-read', 'clipboard-write'] });
  const { y, height } = await releaseButton(page).boundingBox();
  expect(y + height).toBeLessThanOrEqual(page.viewportSize().height);
  const [lower, upper] = await ends(page);
  // The noise on the estimate has a standard deviation near 0.6, and the margin is near 4.8.
  expect(lower).toBeLessThan(CLAMPED_MEAN_WAGE);
  expect(upper).toBeGreaterThan(CLAMPED_MEAN_WAGE);
  expect(await forecast(page)).toMatch(/about [\d.]+ wide/);
  expect(await page.getByRole('img', { name: /^Histogram/ }).textContent()).toMatch(
    /Resamples.*wage/,
  );
  expect(await page.getByRole('contentinfo').innerText()).toMatch(/Census Bureau.*Bierens.*AER/);

  const release = parseRelease(JSON.parse(await downloaded(page)));
  expect(release).toMatchObject({ private: true, n: 28_155 });
  expect(verifyRelease(release).problems).toEqual([]);
  expect(formatInterval(confidenceIntervals(release)[0]).range).toBe(await headline(page));

  const command =
    'dpboot mean examples/cps1988.csv --column wage --bounds 0:2500 --epsilon 1 --delta 1e-6';
  await eventually(() => snippet(page, 'Command')).toBe(command);
  const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
  await page.getByRole('button', { name: 'Copy the command' }).click();
  await eventually(clipboard).toBe(command);
  await page.getByRole('button', { name: 'Copy the code' }).click();
  await eventually(clipboard).toContain("mean({ column: 'wage', bounds: [0, 2500] })");
});

test('a new level is free, a second release is paid for, and the total is a limit', async () => {
  const { page } = await open('analyse');
  const first = await downloaded(page);
  const [lower, upper] = await ends(page);
  await field(page, 'Level').selectOption('80%');
  await eventually(async () => (await ends(page))[0]).toBeGreaterThan(lower);
  expect((await ends(page))[1]).toBeLessThan(upper);
  await field(page, 'Method').selectOption('deconvolution');
  await eventually(() => snippet(page, 'Command')).toMatch(/--level 0.8 --method deconvolution/);
  expect(await spent(page)).toBe('1 of 10');
  expect(await downloaded(page)).toBe(first);

  await releaseButton(page).dblclick();
  await eventually(() => spent(page)).toBe('2 of 10');
  await eventually(() => downloaded(page)).not.toBe(first);
  await field(page, 'Release shown').selectOption('Release 1 of 2');
  await eventually(() => downloaded(page)).toBe(first);

  await page.getByText('Total budget, plan and guesses').click();
  await field(page, 'Total ε').fill('2.5');
  await eventually(() => spent(page)).toBe('2 of 2.5');
  await releaseButton(page).click();
  await eventually(() => errorBeside(field(page, 'ε to spend'))).toMatch(/pass the total/);
  expect(await spent(page)).toBe('2 of 2.5');
});

test('markup in the names of a file and a column stays text, and all of it works offline', async () => {
  const { page, context, requests } = await open('analyse');
  await context.setOffline(true);
  const before = requests.length;
  await upload(page, '<i>pay.csv', payFile(MARKUP));
  await eventually(() => title(page)).toBe('Nothing released yet');
  await chooseMean(page, MARKUP, '0', '100');
  await releaseButton(page).click();

  await eventually(() => title(page)).toBe(`Mean of ${MARKUP}`);
  await eventually(() => snippet(page, 'Command')).toContain(`'<i>pay.csv' --column '${MARKUP}'`);
  expect(await page.getByRole('img', { name: /^Histogram/ }).textContent()).toContain('<img src=x');
  expect(await page.locator('main :is(img, b, i)').count()).toBe(0);
  expect(await page.title()).toBe('Analyse · dpboot');
  expect(requests.slice(before).filter((request) => !request.url().startsWith('blob:'))).toEqual(
    [],
  );
});

test('a dropped file gets no bounds, and keeps its spending when it is opened again', async () => {
  const { page } = await open('analyse');
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], 'dropped.csv'));
    return transfer;
  }, payFile('wage'));
  await page.locator('h1:visible').dispatchEvent('drop', { dataTransfer });
  await page.getByText('dropped.csv · 2,000 rows').waitFor();
  expect(await spent(page)).toBe('0 of 10');
  await field(page, 'Column').selectOption('wage');
  await eventually(() => forecast(page)).toMatch(/^Give a lower and an upper bound/);
  for (const bound of [field(page, 'Lower bound'), field(page, 'Upper bound')]) {
    expect([await bound.inputValue(), await bound.getAttribute('placeholder')]).toEqual(['', null]);
    expect(await errorBeside(bound)).toBe('');
  }

  await chooseMean(page, 'wage', '0', '100');
  await eventually(() => forecast(page)).toMatch(/at most [\d.]+ wide/);
  await releaseButton(page).click();
  await eventually(() => spent(page)).toBe('1 of 10');
  await page.getByRole('button', { name: 'Back to the example' }).click();
  await page.getByText('From 28,155 rows').waitFor();
  await upload(page, 'renamed.csv', payFile('wage'));
  await page.getByText('From 2,000 rows').waitFor();
  expect(await spent(page)).toBe('1 of 10');
});

test('a mistake shows beside its field, takes the focus, and spends nothing', async () => {
  const { page } = await open('analyse');
  await page.getByText('Total budget, plan and guesses').click();
  const mistakes = [
    ['Lower bound', '3000', /low < high/],
    ['Upper bound', '2,500', /not a plain number/],
    ['Upper bound', '', /Give a lower and an upper bound/],
    ['ε to spend', '-1', /above 0/],
    ['δ to spend', '2', /below 1/],
    ['Total δ', '1', /total delta/],
    ['Resamples, B', '1.5', /whole number/],
    ['Rows in each, m', '30000', /to 28155/],
  ];
  for (const [label, text, message] of mistakes) {
    const control = field(page, label);
    const good = await control.inputValue();
    await control.fill(text);
    await releaseButton(page).press('Enter');
    await eventually(() => errorBeside(control)).toMatch(message);
    await eventually(() => control.evaluate((node) => node === document.activeElement)).toBe(true);
    await control.fill(good);
    expect(await errorBeside(control)).toBe('');
  }
  expect(await spent(page)).toBe('1 of 10');
});

test('a fault in a file shows beside the setting that mends it', async () => {
  const { page } = await open('analyse');
  const file = page.getByLabel('Data file');
  await upload(page, 'book.xlsx', 'PK\x03\x04 and so on');
  await eventually(() => errorBeside(file)).toMatch(/workbook|Excel/);

  await upload(page, 'gaps.csv', `${payFile()}\nNA,a\n5,b\n`);
  await page.getByText('gaps.csv · 2,002 rows').waitFor();
  expect(await errorBeside(file)).toBe('');
  await chooseMean(page, 'pay', '0', '100');
  await releaseButton(page).click();
  await eventually(() => errorBeside(field(page, 'Missing values'))).toMatch(/2002/);
  expect(await errorBeside(field(page, 'Missing values'))).toMatch(/^(?!.*--).*“Missing values”/);
  expect(await spent(page)).toBe('0 of 10');
  await field(page, 'Missing values').selectOption('exclude');
  await releaseButton(page).click();
  await page.getByText('From 2,002 rows').waitFor();
  expect(await page.locator('main').innerText()).not.toMatch(/2,?001/);

  await field(page, 'Missing values').selectOption('drop');
  await eventually(() => forecast(page)).toMatch(/^(?!.*at most).*no row is dropped/s);
  await releaseButton(page).click();
  await page.getByText('From 2,001 rows').waitFor();
});

test('a long release shows progress, and cancelling it spends nothing', async () => {
  const { page } = await open('analyse');
  const before = await headline(page);
  await page.getByText('Total budget, plan and guesses').click();
  // 28 billion draws.
  await field(page, 'Resamples, B').fill('1000000');
  await field(page, 'Rows in each, m').fill('28155');
  await releaseButton(page).click();
  await page.getByText('Resampling…').waitFor();
  await eventually(() =>
    page.getByRole('progressbar').evaluate((bar) => bar.value),
  ).toBeGreaterThan(0);
  await page.getByRole('button', { name: 'Cancel' }).press('Enter');
  await page.getByText('Cancelled. Nothing was released or spent.').waitFor();
  expect(await page.locator(':focus').innerText()).toMatch(/^Release/);
  expect([await spent(page), await headline(page)]).toEqual(['1 of 10', before]);

  await field(page, 'Resamples, B').fill('100');
  await releaseButton(page).click();
  await eventually(() => spent(page)).toBe('2 of 10');
});

test('the keyboard alone makes a release, and Enter in a field does not', async () => {
  const { page } = await open('analyse');
  await tabTo(page, field(page, 'Level'));
  await page.keyboard.press('ArrowDown');
  await page.getByText('99% confidence interval').waitFor();
  // Listening takes a round trip to the browser, which a key pressed at once would overtake.
  const chooser = page.waitForEvent('filechooser');
  await tabTo(page, page.getByLabel('Data file'));
  await Promise.all([chooser, page.keyboard.press('Space')]);
  await tabTo(page, field(page, 'Estimate'));
  await page.keyboard.type('Prop');
  await tabTo(page, field(page, 'ε to spend'));
  await page.keyboard.type('0.1\n');
  await tabTo(page, releaseButton(page));
  expect(await releaseButton(page).getAttribute('aria-disabled')).toBe(null);
  expect(await page.locator(':focus').evaluate((node) => getComputedStyle(node).outlineStyle)).toBe(
    'solid',
  );
  await page.keyboard.press('Enter');
  await eventually(() => title(page)).toMatch(/^Proportion of rows where region/);
  expect(await spent(page)).toBe('1.1 of 10');
});

test('every statistic gives intervals from the example as its form opens', async () => {
  const { page } = await open('analyse');
  const labels = await field(page, 'Estimate').getByRole('option').allInnerTexts();
  expect(labels).toEqual(catalogue.map((entry) => entry.title));
  await page.getByText('Total budget, plan and guesses').click();
  await field(page, 'Total ε').fill('99');
  await field(page, 'Total δ').fill('1e-4');
  for (const [index, entry] of catalogue.slice(1).entries()) {
    await field(page, 'Estimate').selectOption(entry.title);
    await releaseButton(page).click();
    await eventually(() => spent(page)).toBe(`${index + 2} of 99`);
    await eventually(() => title(page)).toBe(entry.describe(entry.create(entry.example).settings));
    expect(await page.locator('.tables').innerText(), entry.title).toMatch(/\d to -?\d/);
  }
});

test('a regression takes more features, of numbers or of categories', async () => {
  const { page } = await open('analyse');
  await field(page, 'Estimate').selectOption('Linear regression');
  await page.getByRole('button', { name: 'Remove the last' }).click();
  await page.getByRole('button', { name: 'Add a feature' }).click();
  await field(page, 'Feature 2').selectOption('education');
  await eventually(() => errorBeside(field(page, 'Feature 2'))).toMatch(/already a feature/);
  await field(page, 'Feature 2').selectOption('smsa');
  await field(page, 'Categories').fill('yes');
  await eventually(() => errorBeside(field(page, 'Categories'))).toMatch(/at least 2/);
  await field(page, 'Categories').fill('no, yes');
  await releaseButton(page).click();
  const names = region(page, 'Result').getByRole('rowheader');
  await eventually(() => names.allInnerTexts()).toEqual(['intercept', 'education', 'smsa=yes']);
  expect(await region(page, 'Result').innerText()).toContain('The baseline is smsa=no');
  await field(page, 'Parameter drawn').selectOption('education');
  await page.getByRole('img', { name: /^Confidence.* of education/ }).waitFor();
});

test('a guess is about a column, whichever statistic reads it', async () => {
  const { page } = await open('analyse');
  await page.getByText('Total budget, plan and guesses').click();
  await field(page, 'Estimate').selectOption('Median');
  await field(page, 'Standard deviation of wage').fill('800');
  // With no noise, a normal median's is 2 · 1.96 · 1.253 · 800 / √28,155 = 23.4 wide.
  await eventually(() => forecast(page)).toMatch(/about 2[3-9] wide\.\s+Guessed.*800 for wage/);

  await field(page, 'Estimate').selectOption('Logistic regression');
  await field(page, 'Standard deviation of education').fill('0.1');
  await eventually(() => forecast(page)).toMatch(/for education.*no answer.*“Cap” set to auto/s);
  await field(page, 'Upper bound').fill('5000');
  await releaseButton(page).click();
  await region(page, 'Result').getByText('“Cap” set to auto').first().waitFor();
});
