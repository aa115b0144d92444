// Installs the project outside the checkout in each way that the README offers, and uses it there.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { afterAll, describe, expect, test } from 'vitest';
import { LAYERS } from '../scripts/layers.mjs';
import { pack } from '../scripts/pack.mjs';

const INSTALL_TIMEOUT = 900_000;
const DATA = resolve('examples/cps1988.csv');
/** `mean(pmin(wage, 2500))` in R. */
const MEAN_WAGE = 599.402314;

const scratch = mkdtempSync(join(tmpdir(), 'dpboot-install-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** A new project with these packages, and a function that runs a program in it. */
function project(sources) {
  const cwd = mkdtempSync(join(scratch, 'project-'));
  // A user's shell has none of the variables that tie a script to this workspace.
  const inherited =
    /^(npm_(package|lifecycle|execpath|config_(user_agent|local))|INIT_CWD|NODE_PATH)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([k]) => !inherited.test(k)));
  const run = (program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8' });
  writeFileSync(join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
  run('npm', 'install', '--no-audit', '--no-fund', ...sources);
  return { cwd, run };
}

function compileAndRun({ cwd, run }, code) {
  writeFileSync(join(cwd, 'main.ts'), code);
  const tsc = resolve('node_modules/typescript/bin/tsc');
  const types = ['--typeRoots', resolve('node_modules/@types'), '--types', 'node'];
  run('node', tsc, '--strict', '--module', 'nodenext', '--target', 'es2023', ...types, 'main.ts');
  return run('node', 'main.js');
}

function bundle(cwd, name) {
  const stdin = { contents: `export * from '${name}';`, resolveDir: cwd };
  const options = { bundle: true, minify: true, format: 'esm', platform: 'browser', write: false };
  return buildSync({ stdin, ...options }).outputFiles[0].contents;
}

test('the accountant stands alone', { timeout: INSTALL_TIMEOUT }, () => {
  const installed = project(pack(['numeric', 'fdp', 'accountant'], scratch));
  const modules = readdirSync(join(installed.cwd, 'node_modules'));
  expect(modules.filter((name) => !name.startsWith('.'))).toEqual(['@dpboot', 'fft.js']);

  const readme = readFileSync('packages/accountant/README.md', 'utf8');
  expect(compileAndRun(installed, /```ts\n(.*?)```/s.exec(readme)[1])).toMatch(/\d/);
  expect(gzipSync(bundle(installed.cwd, '@dpboot/accountant')).length).toBeLessThan(60_000);
});

describe.each([
  ['tarballs', () => pack(LAYERS, scratch)],
  ['git', () => [`git+${pathToFileURL('.').href}`]],
])('the full stack from %s', (_, sources) => {
  test('runs the main job as a library and as a command', { timeout: INSTALL_TIMEOUT }, () => {
    const installed = project(sources());
    const printed = compileAndRun(
      installed,
      `import { confidenceIntervals, type Interval, mean, privateBootstrapAsync } from 'dpboot';
       import { createThreadPool, readTable } from 'dpboot/node';

       const statistic = mean({ column: 'wage', bounds: [0, 2500] });
       const table = await readTable(${JSON.stringify(DATA)}, { columns: statistic.columns });
       const release = await privateBootstrapAsync(table, statistic, {
         privacy: { epsilon: 1, delta: 1e-6 },
         resampleSize: 2000,
         replicates: 2000,
         threads: createThreadPool(2),
       });
       const intervals: Interval[] = confidenceIntervals(release);
       // If the types were missing, this would be \`any\` and the assignment would fail.
       const isTyped: 0 extends 1 & typeof release.privacy.event ? false : true = true;
       console.log(JSON.stringify({ intervals, isTyped }));`,
    );
    const flags = '--column wage --bounds 0:2500 --epsilon 1 --delta 1e-6 --json'.split(' ');
    const command = join(installed.cwd, 'node_modules/.bin/dpboot');
    for (const output of [printed, installed.run(command, 'mean', DATA, ...flags)]) {
      const [{ lower, upper }] = JSON.parse(output).intervals;
      // The noise on the estimate is under $1, and the radius is about $5.
      expect(lower).toBeLessThan(MEAN_WAGE + 5);
      expect(upper).toBeGreaterThan(MEAN_WAGE - 5);
      expect(upper - lower).toBeLessThan(15);
    }
    installed.run(command, 'run', resolve('examples/wages.yaml'), '--report', 'wages.html');
    expect(readFileSync(join(installed.cwd, 'wages.html'), 'utf8')).toContain('<svg');
    installed.run(command, 'init', DATA);
    const study = readFileSync(join(installed.cwd, 'study.yaml'), 'utf8');
    const schema = readFileSync(join(installed.cwd, /\$schema=(\S+)/.exec(study)[1]), 'utf8');
    expect(JSON.parse(schema).properties).toHaveProperty('questions');
    expect(installed.run(command, '--version')).toMatch(/^\d+\.\d+\.\d+/);
    expect(bundle(installed.cwd, 'dpboot').length).toBeGreaterThan(0);
  });
});
