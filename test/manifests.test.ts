import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LAYERS, manifestOf } from '../scripts/layers.mjs';

const root = manifestOf('.');
const packages = LAYERS.map((layer) => manifestOf('packages', layer));
const top = packages.at(-1);

test('the root, which an install from git uses, has the version of every package', () => {
  expect(packages.map(({ version }) => version)).toEqual(packages.map(() => root.version));
});

test('the root has exactly the third-party dependencies of the packages', () => {
  const outside = packages
    .flatMap(({ dependencies = {} }) => Object.entries(dependencies))
    .filter(([name]) => !name.startsWith('@dpboot/'));
  for (const [name, range] of outside) expect(root.dependencies[name], name).toBe(range);
  expect(root.dependencies).toEqual(Object.fromEntries(outside));
  expect(root.peerDependencies).toEqual(top.peerDependencies);
  expect(root.peerDependenciesMeta).toEqual(top.peerDependenciesMeta);
  expect(root.devDependencies).toMatchObject(packages[0].devDependencies);
});

test('the root has the entries and the command of the top package', () => {
  expect(Object.keys(root.exports)).toEqual(Object.keys(top.exports));
  expect(Object.keys(root.bin)).toEqual(Object.keys(top.bin));
});

test('the lock file names no registry, so any mirror serves', () => {
  expect(readFileSync('pnpm-lock.yaml', 'utf8')).not.toMatch(/tarball:/);
});

test('changesets versions the published packages together, and none of the apps', () => {
  const { fixed } = JSON.parse(readFileSync('.changeset/config.json', 'utf8'));
  const names = LAYERS.map((layer) => manifestOf('packages', layer).name);
  expect(fixed.map((group) => group.toSorted())).toEqual([names.toSorted()]);
});
