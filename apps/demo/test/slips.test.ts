import { expect, test } from 'vitest';
import { makeRelease } from '../src/analyse/tasks/data-tasks.js';
import { forecast } from '../src/analyse/tasks/forecasts.js';

const privacy = { epsilon: 1, delta: 1e-6 };
const foresee = (settings) =>
  forecast({
    statistic: { name: 'mean', settings: { column: 'pay', bounds: [0, 9], ...settings } },
    columns: ['pay', 'arm', 'a "b", c'],
    options: { n: 100, privacy, replicates: 10, resampleSize: 10 },
  });

test.each([
  [{ where: 'arm == old' }, 'where', /no column “old”.*write "old"/],
  [{ where: 'payday > 0', derive: { payday: 'log(pa)' } }, 'derive', /no column “pa”/],
])('a name that is no column is found before the data is read: %j', (settings, argument, text) =>
  expect(foresee(settings)).rejects.toMatchObject({
    argument,
    message: expect.stringMatching(text),
  }),
);

test('an odd name that is a column passes', async () => {
  expect((await foresee({ where: '`a "b", c` > 0' })).n).toBe(100);
});

test('a proportion of a category asks for its value', async () => {
  const request = {
    ...{ file: new Blob(['arm\nold\nnew\n']), reading: {}, missing: 'refuse', design: { privacy } },
    statistic: { name: 'proportion', settings: { column: 'arm' } },
  };
  await expect(makeRelease(request, () => {})).rejects.toMatchObject({
    argument: 'value',
    message: expect.stringMatching(/Line 2.*“Value”, or estimate Shares/i),
  });
});
