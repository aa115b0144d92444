import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { freshness } from '../scripts/freshness.mjs';
import { pnpmCommand } from '../scripts/pnpm.mjs';

describe('a recorded build', () => {
  let root;
  const at = (path) => join(root, path);
  const write = (path, text = '') => {
    fs.mkdirSync(dirname(at(path)), { recursive: true });
    fs.writeFileSync(at(path), text);
  };
  const isFresh = () => freshness(root, 'packages/top').isFresh;

  beforeEach(() => {
    root = fs.mkdtempSync(join(tmpdir(), 'dpboot-fresh-'));
    for (const name of ['low', 'top']) {
      for (const file of ['package.json', 'src/a/b.ts', 'dist/a/b.js'])
        write(`packages/${name}/${file}`);
    }
    expect(isFresh()).toBe(false);
    freshness(root, 'packages/top').record();
  });
  afterEach(() => fs.rmSync(root, { recursive: true }));

  test('stays current when only tests and docs change', () => {
    for (const path of ['packages/top/test/b.test.ts', 'packages/top/README.md', 'docs/a.md'])
      write(path);
    expect(isFresh()).toBe(true);
  });

  test.each([
    ['an edit in a lower package', () => write('packages/low/src/a/b.ts', 'x')],
    ['a new file', () => write('packages/top/src/a/c.ts')],
    ['a move', () => fs.renameSync(at('packages/top/src/a'), at('packages/top/src/c'))],
    ['a new lock file', () => write('pnpm-lock.yaml')],
    ['a change to the build', () => write('scripts/clean.mjs')],
    ['the loss of its output', () => fs.rmSync(at('packages/low/dist'), { recursive: true })],
  ])('is out of date after %s', (_, change) => {
    change();
    expect(isFresh()).toBe(false);
  });

  test('is out of date after an edit made while it ran', () => {
    const build = freshness(root, 'packages/top');
    write('packages/top/src/a/b.ts', 'x');
    build.record();
    expect(isFresh()).toBe(false);
  });
});

test.each([
  ['/tools/pnpm/bin/pnpm.cjs', '/tools/pnpm/bin/pnpm.cjs'],
  ['/Program Files/npm/bin/npm-cli.js', '/Program Files/npm/bin/npx-cli.js'],
  [undefined, '/nodejs/node_modules/npm/bin/npx-cli.js'],
])('on Windows, under %s, Node itself starts pnpm', (starter, script) => {
  const host = { platform: 'win32', execPath: '/nodejs/node.exe', env: { npm_execpath: starter } };
  const [program, args] = pnpmCommand(['pack', 'a folder'], host);
  expect([program, join(args[0])]).toEqual([host.execPath, join(script)]);
  expect(args.slice(-2)).toEqual(['pack', 'a folder']);
});
