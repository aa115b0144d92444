// The packages, lowest layer first, and their entry points.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');

/** Folders under `packages/`. Each may import only from those before it. */
export const LAYERS = [
  'numeric',
  'fdp',
  'accountant',
  'mechanisms',
  'deconv',
  'regression',
  'data',
  'dpboot',
];

/** The `package.json` of a folder. */
export function manifestOf(...path) {
  return JSON.parse(readFileSync(join(...path, 'package.json'), 'utf8'));
}

/** Every importable entry: its specifier, its package's folder, and its file's base name. */
export function entries() {
  return LAYERS.flatMap((layer) => {
    const { name, exports } = manifestOf(ROOT, 'packages', layer);
    return Object.keys(exports)
      .filter((key) => !key.endsWith('.json'))
      .map((key) => ({ specifier: name + key.slice(1), layer, file: key.slice(2) || 'index' }));
  });
}
