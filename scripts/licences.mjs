// The licences of the third-party packages that a bundle contains.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const LICENCE_FILE = 'THIRD-PARTY-LICENSES.txt';

/** Writes into `directory` the licences and notices of the inputs in esbuild's `metafile`. */
export function writeLicences(metafile, directory) {
  const roots = Object.keys(metafile.inputs).map(
    (input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+(?=\/)/.exec(input)?.[0],
  );
  const packagesByLicence = new Map();
  for (const root of new Set(roots.filter(Boolean))) {
    const { name, license } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    const text = licenceText(root) ?? `Licence: ${license}\n`;
    packagesByLicence.set(text, (packagesByLicence.get(text) ?? new Set()).add(name));
  }
  const sections = [...packagesByLicence].map(
    ([text, names]) => `${[...names].sort().join('\n')}\n\n${text}`,
  );
  writeFileSync(join(directory, LICENCE_FILE), sections.join(`\n${'='.repeat(80)}\n`));
}

function licenceText(root) {
  const read = (pattern) =>
    readdirSync(root)
      .filter((name) => pattern.test(name))
      .sort()
      .map((name) => readFileSync(join(root, name), 'utf8'))
      .join('\n');
  // Some packages, such as fft.js, have their licence at the end of the README.
  return read(/^(licen[cs]e|notice)/i) || /^#+ *licen[cs]e.*/ims.exec(read(/^readme/i))?.[0];
}
