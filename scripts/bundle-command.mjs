// Replaces the compiled bin.js by a bundle. Node takes longer to load a few hundred modules than
// the command takes to run. The library stays as it was compiled.
// Usage: node scripts/bundle-command.mjs FOLDER
import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';
import { manifestOf, ROOT } from './layers.mjs';
import { LICENCE_FILE, writeLicences } from './licences.mjs';

const directory = resolve(process.argv[2]);
const chunks = join(directory, 'bundle');
const bin = join(directory, 'bin.js');
const path = (from, to) => relative(from, to).replaceAll(sep, '/');

/** Code for the URL that a module has outside the bundle, wherever the package is installed. */
function ownUrl(file) {
  const [, layer, inside] = /^packages\/(\w+)\/dist\/(.*)/.exec(path(ROOT, file)) ?? [];
  return layer && layer !== 'dpboot'
    ? `new URL('${inside}', import.meta.resolve('@dpboot/${layer}')).href`
    : `new URL('${path(chunks, file)}', import.meta.url).href`;
}

/**
 * Worker threads load a kernel by its module's URL and its function's name. So both stay those of
 * the compiled module, and the threads run the library itself.
 */
const keepAddresses = {
  name: 'keep-addresses',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path: file }) => {
      if (path(ROOT, file).includes('node_modules/')) return undefined;
      const text = readFileSync(file, 'utf8');
      const address = /(?<!`)import\.meta\.url/g;
      if (text.search(address) < 0) return undefined;
      const names = [...text.matchAll(/^export (?:function\*?|const) (\w+)/gm)].map(
        ([, name]) => `keepName(${name}, '${name}');`,
      );
      const contents = [
        text.replace(address, 'ownUrl()'),
        `function ownUrl() { return (ownUrl.href ??= ${ownUrl(file)}); }`,
        `function keepName(f, value) { if (typeof f === 'function') Object.defineProperty(f, 'name', { value }); }`,
        ...names,
      ];
      return { contents: contents.join('\n') };
    });
  },
};

const { metafile } = await build({
  entryPoints: [bin],
  outdir: chunks,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  external: Object.keys(manifestOf(ROOT).peerDependencies),
  plugins: [keepAddresses],
  // Node reads it a tenth sooner. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: 'none',
  metafile: true,
  // The CommonJS libraries require Node's own modules.
  banner: {
    js: `/*! For the libraries in this folder, see ${LICENCE_FILE}. */
import { createRequire as requireAt } from 'node:module';
const require = requireAt(import.meta.url);`,
  },
});
writeLicences(metafile, chunks);
writeFileSync(bin, `#!/usr/bin/env node\nimport './bundle/bin.js';\n`);
