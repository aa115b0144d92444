// Every TypeScript example in the READMEs, the guides and the doc comments is type-checked and run
// against the built packages, in a folder that has nothing else but the example data.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import ts from 'typescript';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { LAYERS, manifestOf } from '../scripts/layers.mjs';

const filesIn = (folder, ending) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));

const pages = [
  'README.md',
  ...filesIn('docs', '.md'),
  ...LAYERS.flatMap((layer) => [
    `packages/${layer}/README.md`,
    ...filesIn(`packages/${layer}/src`, '.ts'),
  ]),
];
const examples = pages.flatMap((page) => {
  const text = fs.readFileSync(page, 'utf8');
  const prose = page.endsWith('.ts') ? text.replace(/^ *\* ?/gm, '') : text;
  return [...prose.matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code], index) => ({
    name: `${page.replace(/\W/g, '-')}-${index + 1}`,
    code,
  }));
});

let folder;
let problems;
let outcomes;

beforeAll(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'dpboot-examples-'));
  const link = (target, name) => fs.symlinkSync(resolve(target), join(folder, name), 'junction');
  fs.mkdirSync(join(folder, 'node_modules/@dpboot'), { recursive: true });
  for (const layer of LAYERS) {
    link(`packages/${layer}`, `node_modules/${manifestOf('packages', layer).name}`);
  }
  link('node_modules/@types', 'node_modules/@types');
  link('packages/data/node_modules/@duckdb', 'node_modules/@duckdb');
  link('examples', 'examples');

  const files = examples.map(({ name, code }) => {
    fs.writeFileSync(join(folder, `${name}.mts`), code);
    return join(folder, `${name}.mts`);
  });
  const program = ts.createProgram(files, {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ['node'],
  });
  problems = ts
    .getPreEmitDiagnostics(program)
    .map(({ file, messageText }) => [file?.fileName, ts.flattenDiagnosticMessageText(messageText)]);
  program.emit();

  const runner = resolve('test/support/run-examples.mjs');
  execFileSync(process.execPath, [runner, ...examples.map(({ name }) => name)], { cwd: folder });
  outcomes = JSON.parse(fs.readFileSync(join(folder, 'outcomes.json'), 'utf8'));
});

afterAll(() => fs.rmSync(folder, { recursive: true }));

test('the examples compile under strict settings', () => {
  expect(examples.length).toBeGreaterThan(LAYERS.length);
  expect(problems).toEqual([]);
});

test.each(examples)('$name runs, and prints no NaN', ({ name }) => {
  expect(outcomes[name].error).toBeNull();
  expect(outcomes[name].printed).not.toMatch(/\bNaN\b/);
});
