import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { argv, BUDGET, run, runJson, scratch } from './support/harness.js';

const { DPBOOT_TEST_POSTGRES: postgres, DPBOOT_TEST_CLICKHOUSE: clickhouse } = process.env;

/** Each makes a view `digits` of 100,000 rows whose x runs from 0 to 9, with a mean of 4.5. */
const ENGINES = {
  async PostgreSQL() {
    const client = new (await import('pg')).default.Client(postgres);
    await client.connect();
    await client.query(
      'CREATE VIEW digits AS SELECT i % 10 AS x FROM generate_series(1, 100000) i',
    );
    await client.end();
    return postgres;
  },
  async ClickHouse() {
    const { origin, password } = new URL(clickhouse);
    const body = 'CREATE VIEW digits AS SELECT number % 10 AS x FROM numbers(100000)';
    await fetch(`${origin}/?password=${password}`, { method: 'POST', body });
    return clickhouse;
  },
};

it.each(Object.keys(ENGINES))('releases a mean from %s, and keeps no password', async (name) => {
  const url = await ENGINES[name]();
  const file = scratch();
  const [ledger, release, report] = ['ledger.json', 'release.json', 'report.html'].map((f) =>
    file(f),
  );
  await run(argv`ledger create ${ledger} ${BUDGET}`);
  const printed = await runJson(
    argv`mean ${url} --table digits --column x --bounds 0:10 ${BUDGET} --insecure-seed 1
      --ledger ${ledger} --out ${release} --report ${report}`,
  );

  const [{ lower, upper }] = printed.intervals;
  expect(printed.release.n).toBe(100_000);
  expect(lower < 4.5 && 4.5 < upper).toBe(true);
  // The digits have variance 8.25.
  expect((upper - lower) / (2 * 1.96 * Math.sqrt(8.25 / 100_000))).toBeLessThan(1.1);
  const kept = [ledger, release, report].map((path) => readFileSync(path, 'utf8'));
  expect(JSON.stringify([printed, kept])).not.toContain(new URL(url).password);
});
