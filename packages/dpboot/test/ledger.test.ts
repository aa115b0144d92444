import * as fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gaussianTradeoff } from 'dpboot';
import { chargeLedger, checkLedger, createLedger, readLedger } from 'dpboot/node';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { lockedUpdate } from '../src/node/locked-update.js';
import {
  argv,
  BIN,
  BUDGET,
  fixture,
  QUICK,
  readJson,
  run,
  runJson,
  scratch,
  smallMean,
  startNode,
} from './support/harness.js';

const RELEASE = readJson(fixture('release-v1.json'));

async function setUp(budget = { epsilon: 100, delta: 1e-3 }) {
  const file = scratch();
  const ledger = file('ledger.json');
  await createLedger(ledger, budget);
  return { file, ledger, mean: [...smallMean(file), '--ledger', ledger] };
}

describe('charges', () => {
  test('add in exact decimals, and one that would overspend shows and saves nothing', async () => {
    const { file, ledger, mean } = await setUp({ epsilon: 0.3, delta: 1e-5 });
    // In doubles, 0.1 + 0.2 is above 0.3.
    await runJson(argv`${mean} --epsilon 0.1 --delta 1e-6`);
    expect((await run(argv`${mean} --epsilon 0.2 --delta 1e-6`)).prose).toContain(
      'ε = 0, δ = 8e-6 left',
    );
    const refused = await run(argv`${mean} --epsilon 0.1 --delta 1e-6 --out ${file('out.json')}`);
    expect(refused).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/has only ε = 0/),
    });
    expect(fs.readdirSync(file('')).sort()).toEqual(['ledger.json', 'small.csv']);
    expect((await runJson(argv`ledger show ${ledger}`)).spent).toEqual({
      epsilon: 0.3,
      delta: 2e-6,
    });
  });

  test('add in μ² in a μ ledger, where an ε release costs its certified μ', async () => {
    const { ledger, mean } = await setUp({ mu: 1, delta: 1e-5 });
    await runJson(argv`${mean} --mu 0.6 --delta 1e-6`);
    expect((await readLedger(ledger)).remaining).toEqual({ mu: 0.8, delta: 9e-6 });
    await runJson(argv`${mean} ${BUDGET}`);
    const { mu } = (await readLedger(ledger)).charges[1].cost;
    // The release just meets δ = 1e-6 at ε = 1, and a Gaussian with this μ is of that order.
    expect(Math.abs(Math.log10(gaussianTradeoff(mu).delta(1) / 1e-6))).toBeLessThan(2);
  });

  test('of a μ ledger are shown as ε too', async () => {
    const { ledger, mean } = await setUp({ mu: 1, delta: 1e-6 });
    // scipy: brentq of norm.cdf(-e + 0.5) - exp(e) * norm.cdf(-e - 0.5) - 1e-6 gives 4.88655.
    expect((await run(argv`ledger show ${ledger}`)).prose).toMatch(
      /Budget μ = 1, δ = 1e-6 which gives ε = 4.89 at δ = 2e-6 Spent μ = 0, δ = 0 which gives ε = 0 /,
    );
    await runJson(argv`${mean} --mu 1 --delta 1e-6`);
    const { asEpsilon } = await runJson(argv`ledger show ${ledger}`);
    expect(asEpsilon.spent).toEqual({ epsilon: expect.closeTo(4.88655, 3), delta: 2e-6 });
    expect((await run(argv`ledger show ${ledger} --delta 1e-6`)).stderr).toMatch(
      /--delta must be above the budget's own/,
    );
  });

  test("for the paper's noise are what is certified, not what the limit theorem says", async () => {
    const { ledger, mean } = await setUp({ mu: 3, delta: 1e-5 });
    await runJson(argv`${mean} --mu 1 --accounting asymptotic`);
    expect((await readLedger(ledger)).spent.mu).toBeGreaterThan(1.2);
  });

  test('of the other form are refused before any resampling', async () => {
    const { mean } = await setUp({ epsilon: 1, delta: 1e-5 });
    const { status, stderr } = await run(argv`${mean} --mu 1 --delta 1e-6`, { isTTY: true });
    expect(status).toBe(1);
    expect(stderr).toMatch(/has only/);
    expect(stderr).not.toMatch(/Resampling/);
  });

  test('are on the disk before the result is shown', async () => {
    const { ledger, mean } = await setUp();
    const seen = [];
    await runJson(argv`${mean} ${BUDGET}`, {
      onWrite: () => seen.push(readJson(ledger).charges.length),
    });
    expect(seen).toEqual([1]);
  });

  test('are not made by a run that fails on its input, or is stopped', async () => {
    const { file, ledger, mean } = await setUp();
    const before = fs.readFileSync(ledger, 'utf8');
    const bad = argv`mean ${file('bad.csv', 'x\n1\nabc\n')} --column x --bounds 0:1 ${QUICK} --ledger ${ledger}`;
    expect((await run(argv`${bad} ${BUDGET}`)).status).toBe(1);
    expect((await run(argv`${mean} ${BUDGET} --level 95`)).status).toBe(2);
    expect((await run(argv`${mean} ${BUDGET} --out ${file('no/out.json')}`)).status).toBe(1);
    for (const stage of ['Reading', 'Planning', 'Resampling']) {
      const onWrite = (_, text, interrupt) => text.includes(stage) && interrupt();
      expect(await run(argv`${mean} ${BUDGET}`, { isTTY: true, onWrite })).toMatchObject({
        status: 130,
        stdout: '',
      });
    }
    expect(fs.readFileSync(ledger, 'utf8')).toBe(before);
  });

  test('keep no password, and mark a seeded run', async () => {
    const { ledger } = await setUp();
    await chargeLedger(
      ledger,
      { ...RELEASE, private: false },
      { source: 'postgres://ann:hunter2@db/hr' },
    );
    expect(readJson(ledger).charges[0].source).toBe('postgres://ann@db/hr');
    const { stdout, stderr } = await run(argv`ledger show ${ledger}`);
    expect(stdout).toContain('(not private)');
    expect(stderr).toContain('seeded');
  });
});

describe('the file', () => {
  const text = fs.readFileSync(fixture('ledger-v1.json'), 'utf8');
  const edited = (change) => JSON.stringify({ ...JSON.parse(text), ...change });

  test.each([
    ['empty', '', /empty/],
    ['cut short', text.slice(0, 300), /cut short/],
    ['zeroed', Buffer.alloc(text.length), /zero bytes/],
    ['without its charges', edited({ charges: [] }), /checksum/],
    ['with a changed digit', text.replace('"epsilon": 3', '"epsilon": 8'), /checksum/],
    ['with an unknown field', edited({ owner: 'x' }), /unknown key/],
    ['from a newer version', edited({ version: 2, more: 1 }), /upgrade/],
  ])('is an error when %s, and stays as it is', async (_, content, message) => {
    const file = scratch();
    const ledger = file('ledger.json', content);
    const { status, stdout, stderr } = await run(
      argv`${smallMean(file)} --epsilon 0.1 --delta 1e-6 --ledger ${ledger}`,
    );
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(message);
    await expect(readLedger(ledger)).rejects.toMatchObject({ code: 'INVALID_LEDGER' });
    await expect(createLedger(ledger, { epsilon: 1, delta: 1e-6 })).rejects.toThrow(
      /already exists/,
    );
    expect(fs.readFileSync(ledger)).toEqual(Buffer.from(content));
  });

  test('is never made by a charge', async () => {
    const file = scratch();
    await expect(chargeLedger(file('typo.json'), RELEASE)).rejects.toThrow(/no ledger/);
    expect(fs.readdirSync(file(''))).toEqual([]);
  });

  test('stays one ledger through a symbolic link, and keeps its permissions', async () => {
    const { file, ledger } = await setUp();
    fs.chmodSync(ledger, 0o660);
    fs.symlinkSync(ledger, file('link.json'));
    const paths = [ledger, file('link.json'), ledger, file('link.json')];
    await Promise.all(paths.map((path) => chargeLedger(path, RELEASE)));
    expect(readJson(ledger).charges).toHaveLength(4);
    expect(fs.lstatSync(file('link.json')).isSymbolicLink()).toBe(true);
    expect(fs.statSync(ledger).mode & 0o777).toBe(0o660);
  });

  test('is refused with a hard link, which a charge would split in two', async () => {
    const { file, ledger } = await setUp();
    fs.linkSync(ledger, file('twin.json'));
    await expect(checkLedger(ledger, { epsilon: 1, delta: 1e-6 })).rejects.toThrow(/hard link/);
  });

  test('is created by only one of several at once', async () => {
    const path = scratch()('ledger.json');
    const results = await Promise.allSettled(
      [1, 2, 3, 4].map((epsilon) => createLedger(path, { epsilon, delta: 1e-6 })),
    );
    const made = results.filter(({ status }) => status === 'fulfilled');
    expect(made.map(({ value }) => value.budget)).toEqual([readJson(path).budget]);
  });
});

describe('the lock', () => {
  test('lets twenty commands at once spend exactly the budget', async () => {
    const { file, ledger, mean } = await setUp({ epsilon: 1.3, delta: 1e-3 });
    const args = argv`${BIN} ${mean} --epsilon 0.1 --delta 1e-6 --json`;
    const results = await Promise.all(Array.from({ length: 20 }, () => startNode(args).done));
    const refused = results.filter(({ status }) => status !== 0);
    expect(refused.map(({ stdout, stderr }) => [stdout, /has only/.test(stderr)])).toEqual(
      Array(7).fill(['', true]),
    );
    expect((await readLedger(ledger)).charges).toHaveLength(13);
    expect(fs.readdirSync(file('')).sort()).toEqual(['ledger.json', 'small.csv']);
  });

  test('loses none of forty charges that all contend for it', async () => {
    const { ledger } = await setUp();
    const sources = Array.from({ length: 40 }, (_, i) => `file-${i}`);
    await Promise.all(sources.map((source) => chargeLedger(ledger, RELEASE, { source })));
    expect((await readLedger(ledger)).charges.map(({ source }) => source).sort()).toEqual(
      sources.sort(),
    );
  });

  test('survives a kill before each file operation of a charge', async () => {
    const { ledger } = await setUp();
    const url = (path) => JSON.stringify(pathToFileURL(join(BIN, path)));
    const script = `import { readFileSync } from 'node:fs';
      import { chargeLedger } from ${url('../node/ledger.js')};
      await chargeLedger(process.argv[1], JSON.parse(readFileSync(process.argv[2], 'utf8')));`;
    const preload = new URL('support/die-at.mjs', import.meta.url).href;
    const args = argv`--import ${preload} --input-type=module -e ${script} ${ledger} ${fixture('release-v1.json')}`;
    const charge = (DIE_AT) => startNode(args, { env: { ...process.env, DIE_AT } }).done;

    const steps = (await charge(0)).stderr.trim().split(' ');
    expect(steps.join(' ')).toMatch(/writeFile sync rename open sync/);
    let expected = 1;
    for (const index of steps.keys()) {
      expect((await charge(index + 1)).signal).toBe('SIGKILL');
      if (index > steps.indexOf('rename')) expected++;
      expect((await readLedger(ledger)).charges).toHaveLength(expected);
      expect((await chargeLedger(ledger, RELEASE)).charges).toHaveLength(++expected);
    }
  });

  test('is taken from a holder that stalls, whose late write then starts again', async () => {
    const path = scratch()('counter', '0');
    const next = () => String(Number(fs.readFileSync(path, 'utf8')) + 1);
    let clock = 0;
    const spy = vi.spyOn(performance, 'now').mockImplementation(() => (clock += 500));
    onTestFinished(() => spy.mockRestore());
    let attempts = 0;
    await lockedUpdate(path, async () => {
      const text = next();
      if (++attempts === 1) await lockedUpdate(path, async () => next());
      return text;
    });
    expect([attempts, fs.readFileSync(path, 'utf8')]).toEqual([2, '2']);
  });

  test('can be given up while another holds it', async () => {
    const { ledger } = await setUp();
    await lockedUpdate(ledger, async () => {
      const signal = AbortSignal.timeout(50);
      await expect(chargeLedger(ledger, RELEASE, { signal })).rejects.toThrow(/timeout/);
    });
    expect((await readLedger(ledger)).charges).toEqual([]);
  });
});

test('a charge names its person column, and a ledger says when one source has two units', async () => {
  const { file, ledger } = await setUp();
  const log = file('log.csv', 'id,x\na,1\na,2\nb,3\nc,4\n');
  const mean = argv`mean ${log} --column x --bounds 0:10 ${BUDGET} --replicates 20 --ledger ${ledger}`;
  const onTerminal = await run([...mean, '--person', 'id'], { isTTY: true });
  expect(onTerminal.prose).not.toMatch(/person column/);
  expect(onTerminal.stderr).not.toMatch(/\d rows/);
  expect((await run(mean)).prose).toMatch(/differ in their person column/);
  expect((await run(argv`ledger show ${ledger}`)).stderr).toMatch(/differ in their person/);
  const { charges } = await readLedger(ledger);
  expect(charges.map(({ statistic }) => statistic)).toEqual([
    'Mean of x [person: id]',
    'Mean of x',
  ]);
});
