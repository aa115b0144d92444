// Writes the packages' tarballs. Usage, after a build: node scripts/pack.mjs [FOLDER]
import { join, resolve } from 'node:path';
import { LAYERS, manifestOf, ROOT } from './layers.mjs';
import { pnpmOutput } from './pnpm.mjs';

/** Packs these layers into `directory`, and returns the tarballs' paths. */
export function pack(layers, directory) {
  const names = layers.map((layer) => manifestOf(ROOT, 'packages', layer).name);
  const filters = layers.map((layer) => `--filter=./packages/${layer}`);
  const args = [...filters, 'pack', '--json', '--pack-destination', resolve(directory)];
  const packed = [JSON.parse(pnpmOutput(args))].flat();
  return names.map((name) => packed.find((tarball) => tarball.name === name).filename);
}

if (import.meta.filename === process.argv[1]) {
  console.log(pack(LAYERS, process.argv[2] ?? join(ROOT, 'tarballs')).join('\n'));
}
