import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { inspect } from 'node:util';
import { readTable } from '@dpboot/data/node';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { conformanceContract } from './support/conformance.js';
import {
  createStandardTable,
  engineContract,
  freshName,
  quoted,
} from './support/engine-contract.js';
import { stabilityContract } from './support/stability.js';
import {
  binary,
  category,
  failure,
  number,
  people,
  scratchFolder,
  sorted,
} from './support/tables.js';

const { DPBOOT_TEST_POSTGRES, DPBOOT_TEST_CLICKHOUSE, DPBOOT_TEST_CLICKHOUSE_SHARD } = process.env;
const { DPBOOT_TEST_CERTIFICATE, DPBOOT_TEST_CLICKHOUSE_HTTPS } = process.env;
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

  async function load(columns, rows, name?) {
    const table = await createStandardTable(run, columns, rows, name);
    return (options) => readTable(DPBOOT_TEST_POSTGRES, { table, ...options });
  }

  engineContract(load);
  conformanceContract(load, 4);
  stabilityContract(load, 2);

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
    await run(String.raw`CREATE SCHEMA hr; CREATE DOMAIN hr.amount AS numeric; CREATE DOMAIN hr.age AS hr.amount;
      CREATE TYPE hr.arm AS ENUM ('a\', 'b');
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

  it('reads numerics beyond the range of a double, and text in bytea', async () => {
    await run(`CREATE TABLE wide AS SELECT x, convert_to('Zürich', 'UTF8') AS g
      FROM unnest(CAST('{1e400, -1e400, 1e-400, NaN}' AS numeric[])) x`);
    const columns = [number('x', [-1, 1]), category('g', ['Zürich'])];
    const table = await readTable(DPBOOT_TEST_POSTGRES, { table: 'wide', columns });
    expect(people(table)).toEqual([null, -1, 0, 1].map((x) => [x, 'Zürich']));
  });

  it("gives all of a study's questions one snapshot", async () => {
    await run(`CREATE TABLE growing AS SELECT 1 AS x;
      CREATE VIEW waiting AS SELECT x FROM growing, pg_advisory_xact_lock_shared(1)`);
    const holder = await pool.connect();
    await holder.query('BEGIN; SELECT pg_advisory_xact_lock(1)');
    const study = [0, 1].map((part) => ({ ...number('x', [0, 10]), part }));
    const reading = readTable(DPBOOT_TEST_POSTGRES, { table: 'waiting', columns: study });
    await vi.waitUntil(
      async () => (await run('SELECT FROM pg_locks WHERE NOT granted')).rowCount,
      PATIENCE,
    );
    await holder.query('INSERT INTO growing VALUES (2); COMMIT');
    holder.release();
    expect((await reading).parts.map(people)).toEqual([[[1]], [[1]]]);
  });

  describe('sslmode', () => {
    const home = scratchFolder();
    const [ours, other] = [DPBOOT_TEST_CERTIFICATE, join(home, 'other.crt')];
    writeFileSync(other, rootCertificates[0]);
    const misnamed = 'host=db.invalid&hostaddr=127.0.0.1';

    beforeAll(async () => {
      for (const database of ['plain_only', 'tls_only']) await run(`CREATE DATABASE ${database}`);
      for (const database of ['postgres', 'plain_only', 'tls_only']) {
        const view = 'CREATE VIEW link AS SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
        execFileSync('psql', [`${DPBOOT_TEST_POSTGRES}?dbname=${database}`, '-c', view]);
      }
    });

    /** Holds both dpboot and libpq itself to `expected`: whether it is encrypted, or the refusal. */
    async function expectLink(query, expected, folder = home) {
      vi.stubEnv('HOME', folder);
      onTestFinished(() => void vi.unstubAllEnvs());
      const url = `${DPBOOT_TEST_POSTGRES}?${query}`;
      const { stdout } = spawnSync('psql', [url, '-Atc', 'SELECT ssl FROM link'], {
        encoding: 'utf8',
      });
      expect(stdout.trim()).toBe(expected === true ? 't' : expected === false ? 'f' : '');
      const reading = readTable(url, { table: 'link', columns: [binary('ssl')] });
      if (expected instanceof RegExp) expect((await failure(reading)).message).toMatch(expected);
      else expect(people(await reading)).toEqual([[+expected]]);
    }

    it.each([
      ['', true],
      ['dbname=plain_only', false],
      ['sslmode=disable', false],
      ['sslmode=disable&dbname=tls_only', /no encryption/],
      ['sslmode=allow', false],
      ['sslmode=allow&dbname=tls_only', true],
      ['sslmode=prefer&sslrootcert=OTHER', false],
      ['sslmode=require', true],
      ['sslmode=require&dbname=plain_only', /SSL encryption/],
      ['sslmode=require&sslrootcert=OTHER', /self-signed/],
      ['sslmode=verify-ca', /sslrootcert/],
      [`sslmode=verify-ca&sslrootcert=OURS&${misnamed}`, true],
      ['sslmode=verify-full', /self-signed/],
      ['sslmode=verify-full&sslrootcert=OURS', true],
      [`sslmode=verify-full&sslrootcert=OURS&${misnamed}`, /db.invalid/],
    ])('is as in libpq for %j', (query, expected) =>
      expectLink(query.replace('OURS', ours).replace('OTHER', other), expected),
    );

    it("finds libpq's default root certificate", async () => {
      mkdirSync(join(home, 'ann/.postgresql'), { recursive: true });
      copyFileSync(ours, join(home, 'ann/.postgresql/root.crt'));
      await expectLink('sslmode=verify-full', true, join(home, 'ann'));
    });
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
      : String(typeof value === 'boolean' ? +value : value)
          .replace('Infinity', 'inf')
          .replace('5e-324', '3e-308');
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
  conformanceContract(load, 4);
  stabilityContract(load, 2);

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

  const as = (username, rest = '') =>
    Object.assign(new URL(rest, DPBOOT_TEST_CLICKHOUSE), { username }).href;
  const sizeOf = async (source, table) =>
    people(await readTable(source, { table, columns })).length;

  it('takes the database from the path', async () => {
    await run('CREATE DATABASE hr');
    await run('CREATE TABLE hr.staff ENGINE = Memory AS SELECT number AS x FROM numbers(2)');
    await run('CREATE VIEW staff AS SELECT 1 AS x');
    expect(await sizeOf(as('default', 'hr'), 'staff')).toBe(2);
    expect(await sizeOf(as('reader', 'hr/'), 'staff')).toBe(2);
    expect((await failure(sizeOf(as('default', 'rh'), 'staff'))).message).toMatch(/Database rh/);
  });

  it('counts each person once where a table keeps old versions', async () => {
    const replacing = 'ENGINE = ReplacingMergeTree ORDER BY x';
    for (const shard of shards) await run(`CREATE TABLE kept (x UInt64) ${replacing}`, shard);
    await run(`CREATE MATERIALIZED VIEW copied ${replacing} AS SELECT x FROM kept`);
    await run('CREATE MATERIALIZED VIEW aimed TO kept AS SELECT x FROM staff');
    await run('CREATE TABLE spread AS kept ENGINE = Distributed(shards, default, kept)');
    await run("CREATE TABLE merged AS kept ENGINE = Merge(default, '^kept$')");
    await run('CREATE TABLE buffered AS kept ENGINE = Buffer(default, kept, 1, 1, 1, 1, 1, 1, 1)');
    await run('CREATE VIEW careless AS SELECT x FROM spread');
    await run('CREATE VIEW careful AS SELECT x FROM kept FINAL');
    await run('SYSTEM STOP MERGES');
    for (let i = 0; i < 2; i++) await run('INSERT INTO kept SELECT number FROM numbers(100)');
    expect(await run('SELECT count() FROM kept')).toBe('200\n');
    for (const table of ['kept', 'copied', 'aimed', 'spread', 'merged', 'buffered', 'careful']) {
      expect(await sizeOf(DPBOOT_TEST_CLICKHOUSE, table), table).toBe(100);
    }
    const error = await failure(sizeOf(DPBOOT_TEST_CLICKHOUSE, 'careless'));
    expect(error.message).toMatch(/"careless" reads "spread".*FINAL/);
  });

  it.each([
    ['ReplacingMergeTree', 100],
    ['MergeTree', 200],
  ])('reads a %s that only another server has', async (engine, people) => {
    await run(`CREATE TABLE ${engine} (x UInt64) ENGINE = ${engine} ORDER BY x`, shards[1]);
    await run('SYSTEM STOP MERGES', shards[1]);
    for (let i = 0; i < 2; i++)
      await run(`INSERT INTO ${engine} SELECT number FROM numbers(100)`, shards[1]);
    await run(
      `CREATE TABLE far${engine} (x UInt64) ENGINE = Distributed(second, default, ${engine})`,
    );
    expect(await sizeOf(as('reader'), `far${engine}`)).toBe(people);
  });

  it('reads all the rows or fails, whatever the URL or the profile allows', async () => {
    // The second shard has no such table, so it is unavailable.
    await run('CREATE TABLE half ENGINE = Memory AS SELECT number AS x FROM numbers(2000)');
    await run('CREATE TABLE halves AS half ENGINE = Distributed(shards, default, half)');
    expect(await run('SELECT count() FROM halves SETTINGS skip_unavailable_shards = 1')).toBe(
      '2000\n',
    );
    await run('CREATE TABLE blocks ENGINE = Memory AS SELECT number AS x FROM numbers(200000)');
    for (const [source, table, message] of [
      [as('default', '?skip_unavailable_shards=1'), 'halves', /All connection tries failed/],
      [as('lossy'), 'halves', /All connection tries failed/],
      [as('lossy_reader'), 'halves', /skip_unavailable_shards=1.*readonly/],
      [
        as('default', '?max_rows_to_read=99999&read_overflow_mode=break'),
        'blocks',
        /Limit for rows/,
      ],
      [
        as('default', '?max_rows_to_group_by=5&group_by_overflow_mode=any'),
        'half',
        /Limit for rows/,
      ],
    ]) {
      expect((await failure(sizeOf(source, table))).message).toMatch(message);
    }
  });

  it('speaks HTTPS to a server whose certificate is trusted, and to no other', async () => {
    await run('CREATE VIEW secret AS SELECT number AS x FROM numbers(3)');
    const error = await failure(sizeOf(DPBOOT_TEST_CLICKHOUSE_HTTPS, 'secret'));
    expect(error.message).toMatch(/self-signed.*NODE_EXTRA_CA_CERTS/);
    // Node reads that variable only as it starts.
    const script = `import { readTable } from '@dpboot/data/node';
      const options = ${JSON.stringify({ table: 'secret', columns })};
      console.log((await readTable(process.env.DPBOOT_TEST_CLICKHOUSE_HTTPS, options)).counts.join());`;
    const output = execFileSync(process.execPath, ['--input-type=module', '--eval', script], {
      cwd: import.meta.dirname,
      env: { ...process.env, NODE_EXTRA_CA_CERTS: DPBOOT_TEST_CERTIFICATE },
      encoding: 'utf8',
    });
    expect(output).toBe('3\n');
  });
});
