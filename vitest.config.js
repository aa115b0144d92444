import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { defineConfig } from 'vitest/config';

const source = (path) => `${import.meta.dirname}/packages/${path}.ts`;

// Files named *.e2e.ts need a database server or a browser, and .ci/run asks for them.
const ending = process.env.DPBOOT_E2E ? '.e2e.ts' : '.test.ts';
const inside = (folder, options) => readdirSync(folder, options).map((name) => join(folder, name));
const files = ['packages', 'apps']
  .flatMap((folder) => inside(join(import.meta.dirname, folder)))
  .concat(import.meta.dirname)
  .map((folder) => join(folder, 'test'))
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => inside(folder, { recursive: true }))
  .filter((file) => file.endsWith(ending));
const mocking = files
  .filter((file) => /\bvi\.(mock|doMock|resetModules)\(/.test(readFileSync(file, 'utf8')))
  .map((file) => relative(import.meta.dirname, file).replaceAll(sep, '/'));

export default defineConfig({
  resolve: {
    // Tests see the source of every package, so that an edit needs no build to be tested.
    alias: [
      { find: /^@dpboot\/(\w+)$/, replacement: source('$1/src/index') },
      { find: /^@dpboot\/(\w+)\/(\w+)$/, replacement: source('$1/src/$2') },
      { find: /^dpboot$/, replacement: source('dpboot/src/index') },
      { find: /^dpboot\/(\w+)$/, replacement: source('dpboot/src/$1') },
    ],
  },
  test: {
    // Files share their modules, and so their cached plans, unless they replace a module.
    projects: [
      {
        name: 'shared',
        isolate: false,
        include: [`{packages/*/,apps/*/,}test/**/*${ending}`],
        exclude: [...mocking, '**/node_modules/**'],
      },
      { name: 'mocking', include: mocking },
    ].map((test) => ({ extends: true, test })),
    unstubEnvs: true,
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    setupFiles: ['test/support/seed-properties.ts'],
    // A guard against hangs, not a measure of speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
