// Inlines the @stdlib functions into the compiled @dpboot/numeric, with their licences.
// As dependencies they would bring about 150 packages to every user.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const directory = process.argv[2];
const file = join(directory, 'special-functions.js');

const { metafile } = await build({
  entryPoints: [file],
  outfile: file,
  allowOverwrite: true,
  bundle: true,
  format: 'esm',
  minify: true,
  legalComments: 'none',
  metafile: true,
  banner: { js: '/*! Contains code of the Stdlib Authors. See THIRD-PARTY-LICENSES.txt. */' },
});

const packagesByLicence = new Map();
for (const input of Object.keys(metafile.inputs)) {
  const [, root, name] = /^(.*node_modules\/(@stdlib\/[^/]+))\//.exec(input) ?? [];
  if (!root) continue;
  const text = ['LICENSE', 'NOTICE'].map((f) => readFileSync(join(root, f), 'utf8')).join('\n');
  packagesByLicence.set(text, (packagesByLicence.get(text) ?? new Set()).add(name));
}
if (packagesByLicence.size > 0) {
  const sections = [...packagesByLicence].map(
    ([text, names]) => `${[...names].sort().join('\n')}\n\n${text}`,
  );
  writeFileSync(
    join(directory, 'THIRD-PARTY-LICENSES.txt'),
    sections.join(`\n${'='.repeat(80)}\n`),
  );
}
