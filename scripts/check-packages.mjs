// Packs each package and has publint and Are The Types Wrong look at the tarball.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LAYERS } from './layers.mjs';
import { pack } from './pack.mjs';
import { binOf, passes } from './tools.mjs';

const directory = mkdtempSync(join(tmpdir(), 'dpboot-packages-'));
try {
  for (const tarball of pack(LAYERS, directory)) {
    for (const args of [
      [binOf('publint'), 'run', tarball, '--strict'],
      [binOf('@arethetypeswrong/cli', 'attw'), tarball, '--profile', 'esm-only'],
    ]) {
      if (!(await passes(args))) process.exitCode = 1;
    }
  }
} finally {
  rmSync(directory, { recursive: true });
}
