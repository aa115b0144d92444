// What each source file imports, with names followed through re-exports to where they are defined.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';

export function sourcesIn(folder) {
  if (!existsSync(folder)) return [];
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'));
  return names.sort().map((name) => join(folder, name));
}

/** The specifiers of all imports, dynamic ones and those of types included. */
export function importsOf(file) {
  if (!existsSync(file)) return [];
  const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
  return importedFiles.map(({ fileName }) => fileName);
}

export function layerOf(specifier) {
  return /^(?:@dpboot\/|(?=dpboot(?:\/|$)))([^/]+)/.exec(specifier)?.[1];
}

/** The source file behind a specifier, if it is the workspace's. */
export function sourceOf(root, file, specifier) {
  if (specifier.startsWith('.')) return resolve(dirname(file), specifier.replace(/\.js$/, '.ts'));
  const layer = layerOf(specifier);
  const entry = specifier.split('/')[specifier.startsWith('@') ? 2 : 1] ?? 'index';
  return layer && join(root, 'packages', layer, 'src', `${entry}.ts`);
}

/** Each import or re-export, with its `[name there, name here]` pairs unless it takes everything. */
function linksOf(file) {
  if (!existsSync(file)) return [];
  const { statements } = ts.createSourceFile(
    file,
    readFileSync(file, 'utf8'),
    ts.ScriptTarget.Latest,
  );
  return statements
    .filter((statement) => statement.moduleSpecifier)
    .map((statement) => ({
      specifier: statement.moduleSpecifier.text,
      isExport: ts.isExportDeclaration(statement),
      names: (statement.exportClause ?? statement.importClause?.namedBindings)?.elements?.map(
        ({ propertyName, name }) => [(propertyName ?? name).text, name.text],
      ),
    }));
}

/** The files that define what `file` exports as `name`, or all that it exports. */
function homesOf(root, file, name, seen = new Set()) {
  if (!file || !existsSync(file) || seen.has(`${file} ${name}`)) return [];
  seen.add(`${file} ${name}`);
  const onward = linksOf(file)
    .filter(({ isExport }) => isExport)
    .flatMap(({ specifier, names = [[name, name]] }) =>
      names
        .filter(([, here]) => name === undefined || here === name)
        .flatMap(([there]) => homesOf(root, sourceOf(root, file, specifier), there, seen)),
    );
  const declares = new RegExp(`^export (?:\\w+\\*? )+${name}\\b`, 'm');
  return name === undefined || declares.test(readFileSync(file, 'utf8'))
    ? [file, ...onward]
    : onward;
}

/** Every file from which `file` takes something, directly or through an entry. */
export function originsOf(root, file) {
  const links = linksOf(file);
  const statics = links.map(({ specifier }) => specifier);
  const dynamic = importsOf(file).filter((specifier) => !statics.includes(specifier));
  return [...links, ...dynamic.map((specifier) => ({ specifier }))].flatMap(
    ({ specifier, names = [[undefined]] }) => {
      const source = sourceOf(root, file, specifier);
      return source ? [source, ...names.flatMap(([name]) => homesOf(root, source, name))] : [];
    },
  );
}
