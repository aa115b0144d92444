// Fails on an import that goes up the layers, round a package's entries, from a browser entry into
// Node, into the privacy boundary, or in a circle. It also keeps the architecture page's account of
// the boundary true. Usage: node scripts/check-layers.mjs [ROOT]
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { PRIVATE, PUBLIC } from './boundary.mjs';
import { importsOf, layerOf, originsOf, sourceOf, sourcesIn } from './imports.mjs';
import { LAYERS, manifestOf, ROOT } from './layers.mjs';

const root = resolve(process.argv[2] ?? ROOT);
const packages = join(root, 'packages');
/** The page's sizes may lag this far behind, so that a small change need not touch it. */
const SIZE_SLACK = 0.15;

function* layeringProblems(layer, source) {
  const isLower = (other) => LAYERS.slice(0, LAYERS.indexOf(layer)).includes(other);
  const { dependencies = {} } = manifestOf(source, '..');
  for (const name of Object.keys(dependencies)) {
    if (layerOf(name) && !isLower(layerOf(name))) {
      yield [join(source, '../package.json'), `depends on ${name}, which is not a lower layer`];
    }
  }
  for (const file of sourcesIn(source)) {
    for (const specifier of importsOf(file)) {
      if (layerOf(specifier) && !isLower(layerOf(specifier))) {
        yield [file, `imports ${specifier}, which is not a lower layer`];
      } else if (
        specifier.startsWith('.') &&
        !sourceOf(root, file, specifier).startsWith(source + sep)
      ) {
        yield [file, `imports ${specifier}, which is outside its package's source`];
      }
    }
  }
}

function* browserProblems(source) {
  const reached = new Set([join(source, 'index.ts'), join(source, 'internal.ts')]);
  for (const file of reached) {
    for (const specifier of importsOf(file)) {
      if (specifier.startsWith('.')) reached.add(sourceOf(root, file, specifier));
      else if (isBuiltin(specifier) || (layerOf(specifier) && specifier.endsWith('/node'))) {
        yield [file, `imports ${specifier}, but an entry for browsers reaches it`];
      }
    }
  }
}

function* boundaryProblems() {
  for (const file of PUBLIC.flatMap((folder) => sourcesIn(join(packages, folder)))) {
    const origins = originsOf(root, file);
    for (const folder of PRIVATE) {
      if (origins.some((origin) => origin.startsWith(join(packages, folder) + sep))) {
        yield [file, `imports from ${folder}, which may see private rows`];
      }
    }
  }
}

function* circleProblems(source) {
  const done = new Set();
  function* visit(file, path) {
    if (path.includes(file)) {
      const circle = [...path.slice(path.indexOf(file) + 1), file];
      yield [
        file,
        `is in a circle of imports: ${circle.map((f) => relative(source, f)).join(' → ')}`,
      ];
    } else if (!done.has(file)) {
      for (const specifier of importsOf(file).filter((name) => name.startsWith('.'))) {
        yield* visit(sourceOf(root, file, specifier), [...path, file]);
      }
      done.add(file);
    }
  }
  for (const file of sourcesIn(source)) yield* visit(file, []);
}

function* pageProblems(page) {
  const rows = readFileSync(page, 'utf8').split('\n');
  for (const folder of PRIVATE) {
    const texts = sourcesIn(join(packages, folder)).map((file) => readFileSync(file, 'utf8'));
    const lines = texts.join('').split('\n').length - 1;
    const row = rows.find((text) => text.startsWith(`| \`${folder}\``));
    const stated = Number(row?.split('|')[2].replace(/[ ,]/g, ''));
    if (!(Math.abs(stated - lines) <= SIZE_SLACK * lines)) {
      yield [page, `must list ${folder} with its size, which is ${lines} lines`];
    }
  }
}

function* problems() {
  for (const layer of readdirSync(packages)) {
    const source = join(packages, layer, 'src');
    if (!LAYERS.includes(layer)) {
      yield [dirname(source), 'has no place among the layers in scripts/layers.mjs'];
      continue;
    }
    yield* layeringProblems(layer, source);
    yield* browserProblems(source);
    yield* circleProblems(source);
  }
  const apps = join(root, 'apps');
  for (const app of existsSync(apps) ? readdirSync(apps) : []) {
    yield* circleProblems(join(apps, app, 'src'));
  }
  yield* boundaryProblems();
  const page = join(root, 'docs', 'architecture.md');
  if (existsSync(page)) yield* pageProblems(page);
}

for (const [file, problem] of problems()) {
  console.error(`${relative(root, file)} ${problem}`);
  process.exitCode = 1;
}
