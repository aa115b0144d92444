// Writes the packages' tarballs. Usage, after a build: node scripts/pack.mjs [FOLDER]
import { join, resolve } from 'node:path';
import { LAYERS, ROOT } from './layers.mjs';
import { pnpmOutput } from './pnpm.mjs';

/** Packs these layers into `directory`, and returns the tarballs' paths. */
export function pack(layers, directory) {
  return layers.map((layer) => {
    const args = ['pack', '--json', '--pack-destination', resolve(directory)];
    return JSON.parse(pnpmOutput(args, join(ROOT, 'packages', layer))).filename;
  });
}

if (import.meta.filename === process.argv[1]) {
  console.log(pack(LAYERS, process.argv[2] ?? join(ROOT, 'tarballs')).join('\n'));
}
