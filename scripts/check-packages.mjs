// Packs each package and has publint and Are The Types Wrong look at the tarball.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LAYERS } from './layers.mjs';
import { pack } from './pack.mjs';

const directory = mkdtempSync(join(tmpdir(), 'dpboot-packages-'));
const run = (...args) => execFileSync('pnpm', ['exec', ...args], { encoding: 'utf8' });
try {
  for (const tarball of pack(LAYERS, directory)) {
    run('publint', 'run', tarball, '--strict');
    run('attw', tarball, '--profile', 'esm-only');
  }
} catch (error) {
  console.error(error.stdout || error);
  process.exitCode = 1;
} finally {
  rmSync(directory, { recursive: true });
}
