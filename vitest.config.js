import { defineConfig } from 'vitest/config';

const source = (path) => `${import.meta.dirname}/packages/${path}.ts`;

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
    // Files named *.e2e.ts need a database server or a browser, and .ci/run asks for them.
    include: [`{packages/*/,apps/*/,}test/**/*.${process.env.DPBOOT_E2E ? 'e2e' : 'test'}.ts`],
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    setupFiles: ['test/support/seed-properties.ts'],
    // A guard against hangs, not a measure of speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
