import { rename } from 'node:fs/promises';
import { expect, test, vi } from 'vitest';
import { chargeLedger, createLedger, readLedger } from '../src/node/ledger.js';
import { fixture, readJson, scratch } from './support/harness.js';

vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  return { ...real, rename: vi.fn(real.rename) };
});

test('a charge waits out a rename that Windows refuses, and is made once', async () => {
  const ledger = scratch()('ledger.json');
  await createLedger(ledger, { epsilon: 3, delta: 1e-5 });
  for (const code of ['EPERM', 'EBUSY']) {
    rename.mockRejectedValueOnce(Object.assign(new Error(code), { code, syscall: 'rename' }));
  }
  rename.mock.calls.length = 0;
  await chargeLedger(ledger, readJson(fixture('release-v1.json')));
  expect(rename).toHaveBeenCalledTimes(3);
  expect((await readLedger(ledger)).charges).toHaveLength(1);
});
