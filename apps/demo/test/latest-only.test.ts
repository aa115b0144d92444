import { expect, test } from 'vitest';
import { latestOnly } from '../src/worker/latest-only.js';

test('triggers during a run outdate it, and merge into one more run', async () => {
  const runs = [];
  const trigger = latestOnly((isOutdated) => new Promise((end) => runs.push({ end, isOutdated })));
  trigger();
  expect(runs[0].isOutdated()).toBe(false);
  trigger();
  trigger();
  expect([runs.length, runs[0].isOutdated()]).toEqual([1, true]);

  runs[0].end();
  await expect.poll(() => runs.length).toBe(2);
  expect(runs[1].isOutdated()).toBe(false);
  runs[1].end();
  await new Promise(setImmediate);
  expect(runs).toHaveLength(2);
  trigger();
  expect(runs).toHaveLength(3);
});
