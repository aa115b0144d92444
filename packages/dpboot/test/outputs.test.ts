import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { createLedger } from 'dpboot/node';
import { expect, test } from 'vitest';
import {
  argv,
  BUDGET,
  QUICK,
  readJson,
  run,
  runJson,
  scratch,
  SMALL_CSV,
  smallMean,
} from './support/harness.js';

test('--out saves the release, and replaces an earlier one only with --force', async () => {
  const file = scratch();
  const args = argv`${smallMean(file)} ${BUDGET} --out ${file('out.json')}`;
  const first = await runJson(args);
  expect(await run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
  expect(readJson(file('out.json'))).toEqual(first.release);
  const second = await runJson([...args, '--force']);
  expect(readJson(file('out.json'))).toEqual(second.release);
  expect(second.release).not.toEqual(first.release);
  expect(fs.readdirSync(file('')).sort()).toEqual(['out.json', 'small.csv']);
});

test.each(['--out', '--report'])(
  '%s never replaces the input or a ledger, by any name',
  async (flag) => {
    const file = scratch();
    const mean = argv`${smallMean(file)} ${BUDGET} --force`;
    await createLedger(file('ledger.json'), { epsilon: 1, delta: 1e-6 });
    fs.symlinkSync(file('small.csv'), file('soft'));
    fs.linkSync(file('small.csv'), file('hard'));
    const reasons = {
      'small.csv': 'the input',
      soft: 'the input',
      hard: 'the input',
      'ledger.json': 'a ledger',
      '': 'not a file',
    };
    for (const [name, reason] of Object.entries(reasons)) {
      expect(await run([...mean, flag, file(name)])).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(`is ${reason}`),
      });
    }
    expect(fs.readFileSync(file('small.csv'), 'utf8')).toBe(SMALL_CSV);
  },
);

test('--out and --report must differ', async () => {
  const file = scratch();
  const { stderr } = await run(
    argv`${smallMean(file)} ${BUDGET} --out ${file('a')} --report ${file('a')}`,
  );
  expect(stderr).toContain('is also --out');
});

test('a release that cannot be saved after all is kept elsewhere', async () => {
  const file = scratch();
  const onWrite = (_, text) => text.includes('Resampling') && file('out.json', 'made meanwhile');
  const { status, stderr } = await run(
    argv`${smallMean(file)} ${BUDGET} --out ${file('out.json')}`,
    { isTTY: true, onWrite },
  );
  expect([status, fs.readFileSync(file('out.json'), 'utf8')]).toEqual([1, 'made meanwhile']);
  const [, kept] = /The budget is spent, and the release is in "(.*?)"/.exec(stderr);
  expect((await runJson(['verify', kept])).ok).toBe(true);
  fs.rmSync(dirname(kept), { recursive: true });
});

test('progress goes only to a terminal, and is wiped before the result', async () => {
  const args = argv`${smallMean(scratch())} ${BUDGET}`;
  expect((await run(args)).stderr).toBe('');
  const { stderr } = await run(args, { isTTY: true });
  expect(stderr).toMatch(/Reading.*Planning.*Resampling/s);
  expect(stderr.endsWith('\r\x1b[K')).toBe(true);
});

test("users' text stays text on the terminal, in JSON and in the report", async () => {
  const file = scratch();
  const name = '<img src=x onerror="a()">\x1b[2J\x9b\u202eé';
  const data = file('data.csv', SMALL_CSV.replace('x', `"${name.replaceAll('"', '""')}"`));
  const [ledger, out, report] = [file('ledger.json'), file('out.json'), file('out.html')];
  await createLedger(ledger, { epsilon: 1, delta: 1e-6 });
  const results = [
    await run(
      argv`mean ${data} --column ${name} --bounds 0:10 ${BUDGET} ${QUICK} --ledger ${ledger} --out ${out} --report ${report}`,
    ),
    await run(argv`interval ${out} --json`),
    await run(argv`verify ${out}`),
    await run(argv`ledger show ${ledger}`),
    await run([name]),
  ];
  const page = fs.readFileSync(report, 'utf8');
  for (const text of [page, ...results.map(({ stdout, stderr }) => stdout + stderr)]) {
    expect(text).toContain('\\u001b[2J\\u009b\\u202e');
    expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  }
  expect(results[1].stdout).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(results[1].stdout).intervals[0].name).toBe(name);
  expect(page).not.toMatch(/<img|onerror="/);
});

test.each([
  ['newer', '{\n  "format": "dpboot-ledger",\n  "version": 2\n}'],
  ['cut short, in UTF-16', Buffer.from('\ufeff{"format": "dpboot-ledger", "ver', 'utf16le')],
])('--force spares a ledger that is %s', async (_, content) => {
  const file = scratch();
  const ledger = file('ledger.json', content);
  const { stderr } = await run(argv`${smallMean(file)} ${BUDGET} --out ${ledger} --force`);
  expect(stderr).toContain('is a ledger');
  expect(fs.readFileSync(ledger)).toEqual(Buffer.from(content));
});
