import { afterAll, describe, expect, it } from 'vitest';
import { refusal } from '../../../../test/support/assertions.js';
// Worker threads load compiled files, so this test runs on the build.
import * as mechanisms from '../../dist/index.js';
import { createThreadPool } from '../../dist/node.js';

const { correlation, createTable, defineStatistic, insecureSeededRandom, mean } = mechanisms;
const { privateBootstrap, privateBootstrapAsync } = mechanisms;

const [x, y] = [7, 11].map((k) => Float64Array.from({ length: 20_000 }, (_, i) => (i % k) / k));
const [first, second] = ['x', 'y'].map((column) => ({ column, bounds: [0, 1] }));
const options = () => ({
  privacy: { epsilon: 1, delta: 1e-6 },
  resampleSize: 10_000,
  replicates: 700,
  random: insecureSeededRandom(1),
});
const own = {
  name: 'first',
  columns: { x: [0, 1] },
  compute: ({ x }) => x[0],
  sensitivity: () => 1,
};
const pool = createThreadPool(3);
afterAll(() => pool.close());

describe.each([
  ['on the calling thread', undefined],
  ['on three threads', pool],
])('the async form %s', (_, threads) => {
  it.each([
    ['a mean', { x }, mean(first)],
    ['counted rows', createTable({ x: [0, 1] }, { counts: [9000, 5000] }), mean(first)],
    ['a correlation', { x, y }, correlation({ x: first, y: second })],
    [
      'a filter, weights and found bounds',
      { x, y },
      mean({ column: 'x', bounds: 'auto', where: 'y > 0.2', weight: { column: 'y', max: 1 } }),
    ],
    ["a user's statistic", { x }, defineStatistic(own)],
  ])('gives the same release for %s', async (_, data, statistic) => {
    expect(await privateBootstrapAsync(data, statistic, { ...options(), threads })).toEqual(
      privateBootstrap(data, statistic, options()),
    );
  });

  it('reports progress up to the total', async () => {
    const seen = [];
    const onProgress = ({ completed, total }) => seen.push(completed / total);
    await privateBootstrapAsync({ x }, mean(first), { ...options(), threads, onProgress });
    expect(seen.length).toBeGreaterThan(2);
    expect(seen).toEqual(seen.toSorted());
    expect(seen.at(-1)).toBe(1);
  });

  it('stops with the reason, and then serves two releases at once', async () => {
    const [controller, reason] = [new AbortController(), new Error('enough')];
    const stopping = { signal: controller.signal, onProgress: () => controller.abort(reason) };
    const run = (more) =>
      privateBootstrapAsync({ x }, mean(first), { ...options(), threads, ...more });
    await expect(run(stopping)).rejects.toBe(reason);
    await expect(run(stopping)).rejects.toBe(reason);
    const expected = privateBootstrap({ x }, mean(first), options());
    expect(await Promise.all([run(), run()])).toEqual([expected, expected]);
  });
});

it('says where threads come from', async () => {
  await expect(
    privateBootstrapAsync({ x }, mean(first), { ...options(), threads: 2 }),
  ).rejects.toThrow(refusal('INVALID_ARGUMENT', /createThreadPool/));
});
