import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

function check(files, layer = 'fdp') {
  const root = mkdtempSync(join(tmpdir(), 'dpboot-layers-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries({ 'package.json': '{}', ...files })) {
    const file = join(root, 'packages', layer, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
  return spawnSync(process.execPath, ['scripts/check-layers.mjs', root], { encoding: 'utf8' });
}

test('accepts an import from below, and Node under its own entry', () => {
  const { status } = check({
    'src/index.ts': `import '@dpboot/numeric';`,
    'src/node.ts': `import 'node:fs';`,
  });
  expect(status).toBe(0);
});

test.each([
  [{ 'src/a.ts': `import { account } from '@dpboot/accountant';` }, 'not a lower layer'],
  [{ 'src/a.ts': `export type { Release } from 'dpboot';` }, 'not a lower layer'],
  [{ 'src/a.ts': `await import('@dpboot/data/node');` }, 'not a lower layer'],
  [{ 'src/a.ts': `import '../../accountant/src/index.js';` }, 'outside its package'],
  [{ 'src/a.ts': '', 'package.json': '{"dependencies":{"@dpboot/data":"*"}}' }, 'depends on'],
  [{ 'src/index.ts': `import './a.js';`, 'src/a.ts': `import 'node:fs';` }, 'for browsers'],
  [{ 'src/a.ts': `import './b.js';`, 'src/b.ts': `import type { A } from './a.js';` }, 'circle'],
])('refuses %j', (files, problem) => {
  const { status, stderr } = check(files);
  expect(stderr).toContain(problem);
  expect(status).toBe(1);
});

const MECHANISMS = {
  '../mechanisms/package.json': '{}',
  '../mechanisms/src/index.ts': `export * from './tables/table.js'; export { plan as design } from './planning/plan.js';`,
  '../mechanisms/src/tables/table.ts': 'export function createTable() {}',
  '../mechanisms/src/planning/plan.ts': 'export const plan = 1;',
};

test('lets intervals take what is public from an entry that also exports private code', () => {
  const files = { ...MECHANISMS, 'src/a.ts': `import { design } from '@dpboot/mechanisms';` };
  expect(check(files, 'deconv')).toMatchObject({ status: 0, stderr: '' });
});

test.each([
  { 'src/a.ts': `import { design, createTable as make } from '@dpboot/mechanisms';` },
  { 'src/a.ts': `import * as all from '@dpboot/mechanisms';` },
  { '../mechanisms/src/release/a.ts': `await import('../tables/table.js');` },
])('refuses an import across the privacy boundary: %j', (files) => {
  const { status, stderr } = check({ ...MECHANISMS, ...files }, 'deconv');
  expect(stderr).toContain('mechanisms/src/tables, which may see private rows');
  expect(status).toBe(1);
});

test('wants the private folders in the architecture page, with their true size', () => {
  const page = { '../../docs/architecture.md': '| `mechanisms/src/tables` | 500 | Tables |' };
  expect(check({ ...MECHANISMS, ...page }).stderr).toContain('must list mechanisms/src/tables');
});
