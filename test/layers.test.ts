import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

function check(files) {
  const root = mkdtempSync(join(tmpdir(), 'dpboot-layers-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries({ 'package.json': '{}', ...files })) {
    const file = join(root, 'packages/fdp', path);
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
])('refuses %j', (files, problem) => {
  const { status, stderr } = check(files);
  expect(stderr).toContain(problem);
  expect(status).toBe(1);
});
