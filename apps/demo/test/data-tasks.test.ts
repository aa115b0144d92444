import { expect, test } from 'vitest';
import { countPeople, inspect, makeRelease } from '../src/analyse/tasks/data-tasks.js';
import { interpret } from '../src/analyse/tasks/interpret.js';

const source = (text, reading = {}) => ({ file: new Blob([text]), reading });
const ignore = () => {};

test('a file’s outline holds its column names and its size, and none of its values', async () => {
  const outline = await inspect(source('name;pay\nAda;731,5\n\nBo;NA\n'), ignore);
  expect(outline).toEqual({ columns: ['name', 'pay'], rows: 2, checksum: expect.any(String) });
});

test('people are counted by their column', async () => {
  expect(await countPeople({ ...source('id,x\na,1\nb,2\na,3\n'), person: 'id' })).toBe(2);
});

test('files of one size are told apart', async () => {
  const checksums = ['x\n1\n2\n', 'x\n1\n2\n', 'x\n2\n1\n'].map(
    async (text) => (await inspect(source(text), ignore)).checksum,
  );
  const [first, same, other] = await Promise.all(checksums);
  expect(same).toBe(first);
  expect(other).not.toBe(first);
});

test('a release reports each stage, and a hidden parameter has no distribution', async () => {
  const stages = new Set();
  const settings = { column: 'x', bounds: [0, 1], by: 'arm', groups: ['a', 'absent'] };
  const { release } = await makeRelease(
    {
      ...source(`x,arm\n${'0,a\n1,a\n'.repeat(2000)}`),
      statistic: { name: 'groupMeans', settings },
      design: { privacy: { epsilon: 1, delta: 1e-6 }, replicates: 200 },
      missing: 'refuse',
    },
    ({ stage }) => stages.add(stage),
  );
  expect([...stages]).toEqual(['reading', 'planning', 'resampling']);
  expect(release.private).toBe(true);
  const densityOf = (parameter) =>
    interpret({ release, choice: { question: 0, parameter }, options: {} }).chosen.density;
  expect(densityOf('absent')).toMatch(/noise hides/);

  const density = densityOf('a');
  const step = density[1][0] - density[0][0];
  expect(density.reduce((mass, [, height]) => mass + height * step, 0)).toBeCloseTo(1, 2);
});
