// The listings in api/ make a change to the public API show in review. To accept a change, build
// and run `npx vitest run test/public-api.test.ts --update`.
import ts from 'typescript';
import { expect, test } from 'vitest';
import { entries } from '../scripts/layers.mjs';

const published = entries()
  .filter(({ file }) => file !== 'internal')
  .map((entry) => ({ ...entry, path: `packages/${entry.layer}/dist/${entry.file}.d.ts` }));
const program = ts.createProgram(
  published.map(({ path }) => path),
  { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

/** Its declarations, or just its name when a lower package lists it. */
function describe(symbol, layer) {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const file = target.declarations[0].getSourceFile();
  const [, owner, entry = ''] = /packages\/(\w+)\/dist(\/node)?/.exec(file.fileName);
  if (owner !== layer) return `export { ${symbol.name} } from '@dpboot/${owner}${entry}';`;
  return target.declarations.map((node) => {
    const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
    const { members = [] } = node;
    const isInternal = (member) => member.getFullText().includes('@internal');
    const shown = members.some(isInternal)
      ? ts.factory.updateInterfaceDeclaration(
          node,
          node.modifiers,
          node.name,
          node.typeParameters,
          node.heritageClauses,
          members.filter((member) => !isInternal(member)),
        )
      : statement;
    return printer.printNode(ts.EmitHint.Unspecified, shown, file);
  });
}

test.each(published)('$specifier exports what its listing says', async ({ layer, file, path }) => {
  const symbols = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(path)),
  );
  const listing = symbols
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((symbol) => describe(symbol, layer));
  const name = file === 'index' ? layer : `${layer}-${file}`;
  await expect(`${listing.join('\n')}\n`).toMatchFileSnapshot(`../api/${name}.txt`);
});
