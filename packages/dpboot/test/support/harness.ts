import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, onTestFinished } from 'vitest';
import { runCommand } from '../../src/cli/program.js';

export const ROOT = join(import.meta.dirname, '../../../..');
export const BIN = join(ROOT, 'packages/dpboot/dist/bin.js');
export const EXAMPLE = join(ROOT, 'examples/cps1988.csv');

export const fixture = (name) => join(import.meta.dirname, '../fixtures', name);
export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Arguments from a template. Text is split at spaces, and each value is kept whole. */
export function argv(parts, ...values) {
  return parts.flatMap((part, i) => [part.split(/\s+/).filter(Boolean), values[i] ?? []].flat());
}

export const BUDGET = argv`--epsilon 1 --delta 1e-6`;
/** The paper's plan needs no search, so it is the quickest. */
export const QUICK = argv`--replicates 20 --resample-size all`;

/** A folder for one test. The result gives the path of a file in it, and writes it if asked. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'dpboot-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return (name, content) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

/** 200 rows whose x runs from 0 to 9, with a mean of 4.5. */
export const SMALL_CSV = `x\n${Array.from({ length: 200 }, (_, i) => i % 10).join('\n')}\n`;

export const smallMean = (file) =>
  argv`mean ${file('small.csv', SMALL_CSV)} --column x --bounds 0:10 ${QUICK}`;

/** Runs the command in this process. `onWrite` sees each write, and may press Ctrl-C. */
export async function run(args, { stdin = '', isTTY = false, onWrite = () => {} } = {}) {
  const printed = { stdout: '', stderr: '' };
  const controller = new AbortController();
  const output = (name) => ({
    isTTY,
    write(text) {
      printed[name] += text;
      onWrite(name, text, () => controller.abort());
    },
  });
  const status = await runCommand(args, {
    stdin: () => Readable.from([Buffer.from(stdin)]),
    stdout: output('stdout'),
    stderr: output('stderr'),
    catchInterrupt: () => controller.signal,
  });
  return { status, ...printed, prose: printed.stdout.replace(/\s+/g, ' ') };
}

/** The parsed output of a run with `--json`, which must succeed. */
export async function runJson(args, options) {
  const { status, stdout, stderr } = await run([...args, '--json'], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Starts Node. `done` resolves when it has ended. */
export function startNode(args, options) {
  const child = spawn(process.execPath, args, options);
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (printed[name] += text));
  }
  const done = new Promise((resolve) =>
    child.on('close', (status, signal) => resolve({ status, signal, ...printed })),
  );
  return { child, done };
}
