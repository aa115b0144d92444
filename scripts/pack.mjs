// Writes the packages' tarballs. Usage, after a build: pnpm exec node scripts/pack.mjs [FOLDER]
import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { LAYERS, ROOT } from './layers.mjs';

/** Packs these layers into `directory`, and returns the tarballs' paths. */
export function pack(layers, directory) {
  return layers.map((layer) => {
    const args = ['pack', '--json', '--pack-destination', resolve(directory)];
    const cwd = join(ROOT, 'packages', layer);
    return JSON.parse(execFileSync('pnpm', args, { cwd, encoding: 'utf8' })).filename;
  });
}

if (import.meta.filename === process.argv[1]) {
  console.log(pack(LAYERS, process.argv[2] ?? join(ROOT, 'tarballs')).join('\n'));
}
