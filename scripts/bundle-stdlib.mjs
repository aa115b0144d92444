// Inlines the @stdlib functions into the compiled @dpboot/numeric, with their licences.
// As dependencies they would bring about 150 packages to every user.
import { join } from 'node:path';
import { build } from 'esbuild';
import { LICENCE_FILE, writeLicences } from './licences.mjs';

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
  banner: { js: `/*! Contains code of the Stdlib Authors. See ${LICENCE_FILE}. */` },
});

writeLicences(metafile, directory);
