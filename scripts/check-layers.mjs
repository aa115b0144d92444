// Fails on an import that goes up the layers, round a package's entries, or from a browser entry
// into Node. Usage: node scripts/check-layers.mjs [ROOT]
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ts from 'typescript';
import { LAYERS, manifestOf, ROOT } from './layers.mjs';

const root = resolve(process.argv[2] ?? ROOT);

const importsOf = (file) =>
  ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles.map(({ fileName }) => fileName);
const sourceOf = (file, specifier) => resolve(dirname(file), specifier.replace(/\.js$/, '.ts'));
const layerOf = (specifier) => /^(?:@dpboot\/|(?=dpboot(?:\/|$)))([^/]+)/.exec(specifier)?.[1];

function* layeringProblems(layer, source) {
  const isLower = (other) => LAYERS.slice(0, LAYERS.indexOf(layer)).includes(other);
  const { dependencies = {} } = manifestOf(source, '..');
  for (const name of Object.keys(dependencies)) {
    if (layerOf(name) && !isLower(layerOf(name))) {
      yield [join(source, '../package.json'), `depends on ${name}, which is not a lower layer`];
    }
  }
  const files = readdirSync(source, { recursive: true }).filter((name) => name.endsWith('.ts'));
  for (const file of files.map((name) => join(source, name))) {
    for (const specifier of importsOf(file)) {
      if (layerOf(specifier) && !isLower(layerOf(specifier))) {
        yield [file, `imports ${specifier}, which is not a lower layer`];
      } else if (specifier.startsWith('.') && !sourceOf(file, specifier).startsWith(source + sep)) {
        yield [file, `imports ${specifier}, which is outside its package's source`];
      }
    }
  }
}

function* browserProblems(source) {
  const reached = new Set([join(source, 'index.ts'), join(source, 'internal.ts')]);
  for (const file of reached) {
    for (const specifier of existsSync(file) ? importsOf(file) : []) {
      if (specifier.startsWith('.')) reached.add(sourceOf(file, specifier));
      else if (isBuiltin(specifier) || (layerOf(specifier) && specifier.endsWith('/node'))) {
        yield [file, `imports ${specifier}, but an entry for browsers reaches it`];
      }
    }
  }
}

for (const layer of readdirSync(join(root, 'packages'))) {
  const source = join(root, 'packages', layer, 'src');
  const problems = LAYERS.includes(layer)
    ? [...layeringProblems(layer, source), ...browserProblems(source)]
    : [[dirname(source), 'has no place among the layers in scripts/layers.mjs']];
  for (const [file, problem] of problems) {
    console.error(`${relative(root, file)} ${problem}`);
    process.exitCode = 1;
  }
}
