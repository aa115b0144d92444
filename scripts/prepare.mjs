// For `npm install git+…`, which installs the root package only: compiles every package into one
// `dist`, with relative imports between them. A pnpm checkout builds each package in place instead.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { entries, manifestOf, ROOT } from './layers.mjs';

if (process.env.npm_config_user_agent?.startsWith('pnpm')) process.exit();

const dist = join(ROOT, 'dist');
const node = (...args) => execFileSync(process.execPath, args, { cwd: ROOT, stdio: 'inherit' });
const compiled = new Map(
  entries().map(({ specifier, layer, file }) => [specifier, join(dist, layer, 'src', file)]),
);

rmSync(dist, { recursive: true, force: true });
node('node_modules/typescript/bin/tsc', '-p', 'tsconfig.json', '--noCheck');
node('scripts/bundle-stdlib.mjs', 'dist/numeric/src');

for (const name of readdirSync(dist, { recursive: true })) {
  if (!/\.(js|ts)$/.test(name)) continue;
  const file = join(dist, name);
  // Doc comments and strings name packages too, so only real imports are rewritten.
  const imports =
    /^((?:import|export|\}).* from |(?![ /]*\*).*import\()(['"])(@dpboot\/[\w/]+)\2/gm;
  const text = readFileSync(file, 'utf8').replace(imports, (_, before, quote, specifier) => {
    if (!compiled.has(specifier)) {
      throw new Error(`${name} imports ${specifier}, which is no entry. Write out the type there`);
    }
    const path = relative(dirname(file), compiled.get(specifier)).replaceAll(sep, '/');
    return `${before}'${path}.js'`;
  });
  writeFileSync(file, text);
}

// The command finds its version and the studies' schema beside its own folder.
const { name, version } = manifestOf(ROOT, 'packages/dpboot');
const exports = { './package.json': './package.json' };
writeFileSync(
  join(dist, 'dpboot/package.json'),
  JSON.stringify({ name, version, type: 'module', exports }),
);
copyFileSync(
  join(ROOT, 'packages/dpboot/study.schema.json'),
  join(dist, 'dpboot/study.schema.json'),
);
node('scripts/bundle-command.mjs', 'dist/dpboot/src');
