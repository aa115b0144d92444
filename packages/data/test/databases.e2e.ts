import { inspect } from 'node:util';
import { readTable } from '@dpboot/data/node';
import pg from 'pg';
import { afterAll, describe, expect, it, vi } from 'vitest';
import {
  createStandardTable,
  engineContract,
  freshName,
  quoted,
} from './support/engine-contract.js';
import { category, failure, number, people, sorted } from './support/tables.js';

const { DPBOOT_TEST_POSTGRES, DPBOOT_TEST_CLICKHOUSE, DPBOOT_TEST_CLICKHOUSE_SHARD } = process.env;
if (!DPBOOT_TEST_POSTGRES) throw new Error('Run these tests under .ci/databases');
const columns = [number('x')];
const PATIENCE = { timeout: 30_000, interval: 50 };

/** `slowTable` takes minutes to count, and `running` says how many such counts the server has. */
function serverContract(url, slowTable, running) {
  it('keeps the password out of errors', async () => {
    const wrong = Object.assign(new URL(url), { password: 'wrong-secret' }).href;
    for (const source of [wrong, url]) {
      const error = await failure(readTable(source, { table: 'absent', columns }));
      expect(error.code).toBe('SOURCE_FAILED');
      expect(error.message).toMatch(source === url ? /absent/ : /password/);
      expect(inspect(error, { depth: null })).not.toContain(new URL(source).password);
    }
  });

  it('stops the query on the server when the signal fires', async () => {
    const controller = new AbortController();
    const reading = readTable(url, {
      table: await slowTable(),
      columns,
      signal: controller.signal,
    });
    await vi.waitUntil(async () => (await running()) === 1, PATIENCE);
    controller.abort('stop');
    await expect(reading).rejects.toBe('stop');
    await vi.waitUntil(async () => (await running()) === 0, PATIENCE);
  });
}

describe('PostgreSQL', () => {
  const pool = new pg.Pool({ connectionString: DPBOOT_TEST_POSTGRES });
  const run = (sql, values?) => pool.query(sql, values);
  afterAll(() => pool.end());

  engineContract(async (columns, rows, name) => {
    const table = await createStandardTable(run, columns, rows, name);
    return (options) => readTable(DPBOOT_TEST_POSTGRES, { table, ...options });
  });

  serverContract(
    DPBOOT_TEST_POSTGRES,
    () => run('CREATE VIEW slow AS SELECT 1 AS x FROM pg_sleep(600)').then(() => 'slow'),
    async () => (await run(`SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'`)).rowCount,
  );

  it('says how to give a password that is left out', async () => {
    const source = Object.assign(new URL(DPBOOT_TEST_POSTGRES), { password: '' }).href;
    const error = await failure(readTable(source, { table: 'absent', columns }));
    expect(error.message).toContain('PGPASSWORD');
  });

  it('reads each row by its own spelling, whatever the collation', async () => {
    await run(`CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
      CREATE TABLE cities (city text COLLATE loose);
      INSERT INTO cities VALUES ('Bogotá'), ('Bogota'), ('Bogota')`);
    const columns = [category('city', ['Bogota'])];
    const table = await readTable(DPBOOT_TEST_POSTGRES, { table: 'cities', columns });
    expect(people(table)).toEqual([['Bogota'], ['Bogota'], ['']]);
  });

  it('reads domains, money, enums and padded text, with old-style strings', async () => {
    await run(String.raw`CREATE SCHEMA hr; CREATE DOMAIN hr.age AS int; CREATE TYPE hr.arm AS ENUM ('a\', 'b');
      CREATE TABLE hr.staff (age hr.age, pay money, arm hr.arm, code char(5));
      INSERT INTO hr.staff VALUES (40, 1234.5, 'a\', 'x')`);
    const table = await readTable(
      `${DPBOOT_TEST_POSTGRES}?options=-c%20standard_conforming_strings=off`,
      {
        table: 'hr.staff',
        columns: [
          number('age', [0, 100]),
          number('pay'),
          category('arm', ['a\\']),
          category('code', ['x']),
        ],
      },
    );
    expect(people(table)).toEqual([[40, 1234.5, 'a\\', 'x']]);
    expect(Object.keys(table.roundedTo)).toEqual(['age']);
  });
});

describe('ClickHouse with two shards', () => {
  const shards = [DPBOOT_TEST_CLICKHOUSE, DPBOOT_TEST_CLICKHOUSE_SHARD];
  async function run(sql, shard = shards[0]) {
    const { origin, password } = new URL(shard);
    const response = await fetch(`${origin}/?password=${password}`, { method: 'POST', body: sql });
    const text = await response.text();
    if (!response.ok) throw new Error(text);
    return text;
  }
  // Every byte is escaped, so no quoting is shared with the code under test.
  const escaped = (text) => Buffer.from(text).toString('hex').replace(/../g, '\\x$&');
  const TYPES = {
    double: 'Nullable(Float64)',
    single: 'Float32',
    integer: 'Nullable(Int64)',
    decimal: 'Decimal(9, 2)',
    boolean: 'Nullable(UInt8)',
    text: 'Nullable(String)',
  };
  const literal = (value) => {
    if (typeof value === 'string') return `'${escaped(value)}'`;
    return value === null
      ? 'NULL'
      : String(+value).replace('Infinity', 'inf').replace('5e-324', '3e-308');
  };

  async function load(columns, rows, name?) {
    const [local, table] = [freshName('part'), freshName(name)];
    const fields = Object.entries(columns).map(
      ([key, type]) => `\`${escaped(key)}\` ${TYPES[type] ?? type}`,
    );
    for (const [index, shard] of shards.entries()) {
      await run(`CREATE TABLE ${local} (${fields}) ENGINE = Memory`, shard);
      const share = rows
        .filter((_, row) => row % 2 === index)
        .map((row) => `(${row.map(literal)})`);
      if (share.length > 0) await run(`INSERT INTO ${local} VALUES ${share}`, shard);
    }
    await run(
      `CREATE TABLE \`${escaped(table)}\` AS ${local} ENGINE = Distributed(shards, default, ${local})`,
    );
    return (options) =>
      readTable(DPBOOT_TEST_CLICKHOUSE, { table: `default.${quoted(table)}`, ...options });
  }

  engineContract(load);

  serverContract(
    DPBOOT_TEST_CLICKHOUSE,
    () => run('CREATE VIEW slow AS SELECT number AS x FROM system.numbers').then(() => 'slow'),
    async () =>
      Number(await run(`SELECT count() FROM system.processes WHERE query LIKE 'SELECT count(*)%'`)),
  );

  it('adds up a group that is on both shards, and reads enums and fixed strings', async () => {
    const read = await load(
      { x: 'UInt64', arm: "Enum8('a' = 1, 'b' = 2)", code: 'FixedString(4)' },
      [
        [50, 'b', 'x'],
        [50, 'b', 'x'],
      ],
    );
    const table = await read({
      columns: [number('x', [0, 100]), category('arm', ['b']), category('code', ['x'])],
    });
    expect([...table.counts]).toEqual([2]);
    expect(sorted(people(table))[0]).toBe('[50,"b","x"]');
  });
});
