import { afterAll, expect, it } from 'vitest';
// Worker threads load compiled files, so this test runs on the build.
import * as mechanisms from '../../mechanisms/dist/index.js';
import { createThreadPool } from '../../mechanisms/dist/node.js';
import * as regression from '../dist/index.js';
import { KINDS, population, SEVERAL } from './models.js';

const threads = createThreadPool(2);
afterAll(() => threads.close());

it.each(KINDS)('%s regression gives the same release on worker threads', async (_, make) => {
  const { name, settings } = make(SEVERAL);
  const statistic = regression[name](settings);
  const options = () => ({
    privacy: { epsilon: 4, delta: 1e-6 },
    resampleSize: 4000,
    replicates: 50,
    random: mechanisms.insecureSeededRandom(1),
  });
  let batches = 0;
  const shared = { ...options(), threads, onProgress: () => batches++ };
  const release = await mechanisms.privateBootstrapAsync(population, statistic, shared);
  expect(batches).toBeGreaterThan(1);
  expect(release.parameters[1].values).not.toBeNull();
  expect(release).toEqual(mechanisms.privateBootstrap(population, statistic, options()));
});
