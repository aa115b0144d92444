import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import pg from 'pg';
import { beforeAll, describe, expect, it } from 'vitest';
import { argv, BUDGET, ROOT, run, runJson, scratch } from './support/harness.js';

const { DPBOOT_TEST_POSTGRES: postgres, DPBOOT_TEST_CLICKHOUSE: clickhouse } = process.env;
const shards = [clickhouse, process.env.DPBOOT_TEST_CLICKHOUSE_SHARD];

const example = (table) => join(ROOT, `examples/${table}.csv`);
const TYPES = {
  cps1988: ['double', 'integer', 'integer', 'text', 'text', 'text', 'text'],
  events: ['integer', 'integer', 'text', 'text', 'integer', 'integer', 'double'],
};

async function post(shard, body) {
  const { origin, password } = new URL(shard);
  const response = await fetch(`${origin}/?password=${password}`, { method: 'POST', body });
  expect(response.status, await response.text()).toBe(200);
}

// Neighbouring rows go to different shards, so most people with several lie on both.
beforeAll(async () => {
  const client = new pg.Client(postgres);
  await client.connect();
  for (const [table, types] of Object.entries(TYPES)) {
    const [header, ...lines] = readFileSync(example(table), 'utf8').trim().split(/\r?\n/);
    const fields = (names) => header.split(',').map((name, i) => `"${name}" ${names[types[i]]}`);
    const rows = lines.map((line) => `('${line.replaceAll(',', "','")}')`);
    const standard = fields({ double: 'float8', integer: 'int', text: 'text' });
    await client.query(`CREATE TABLE ${table} (${standard}); INSERT INTO ${table} VALUES ${rows}`);
    for (const [index, shard] of shards.entries()) {
      const own = fields({ double: 'Float64', integer: 'Int32', text: 'String' });
      const share = lines.filter((_, row) => row % 2 === index).join('\n');
      await post(shard, `CREATE TABLE ${table}_part (${own}) ENGINE = Memory`);
      await post(shard, `INSERT INTO ${table}_part FORMAT CSV\n${share}`);
    }
    const engine = `Distributed(shards, default, ${table}_part)`;
    await post(clickhouse, `CREATE TABLE ${table} AS ${table}_part ENGINE = ${engine}`);
  }
  await client.end();
});

/** Each gives the arguments that name a copy of an example. */
const SOURCES = {
  async Parquet(table) {
    const folder = scratch()(table);
    const connection = await (await DuckDBInstance.create(':memory:')).connect();
    const key = table === 'events' ? 'day' : 'region';
    await connection.run(`COPY (FROM read_csv('${example(table)}', auto_type_candidates = ['DOUBLE', 'VARCHAR']))
      TO '${folder}' (FORMAT parquet, PARTITION_BY ${key})`);
    return [folder];
  },
  PostgreSQL: (table) => [postgres, '--table', table],
  ClickHouse: (table) => [clickhouse, '--table', table],
};

const EXACT = argv`--epsilon 50 --delta 1e-6 --insecure-seed 1`;
/** The estimate is released by itself, so that the order of the rows does not show in it. */
const PLAN = argv`--centre separate --replicates 200`;
const COMMANDS = {
  'a median in loose bounds': [
    'cps1988',
    (source) => argv`median ${source} --column wage --bounds 0:1000000`,
  ],
  shares: [
    'cps1988',
    (source) => argv`shares ${source} --column wage --breaks 0,354.94,700,5000 ${PLAN}`,
  ],
  'a weighted mean of a subgroup, in bounds that are found': [
    'cps1988',
    (source) => argv`mean ${source} --column wage --bounds auto --weight education=18
      --where ${'region == "south" and not parttime'} ${PLAN}`,
  ],
  'a capped regression': [
    'cps1988',
    (source) => argv`linear-regression ${source} --outcome wage --bounds 0:2500
      --feature education=0:18 --feature experience=-4:63 --cap auto ${PLAN}`,
  ],
  'a ratio of people with several rows': [
    'events',
    (source) => argv`ratio ${source} --person user --derive c=sum(clicks) --derive v=sum(views)
      --numerator c=0:15 --denominator v=0:40 --by arm --groups old,new --compare relative ${PLAN}`,
  ],
  'a study': [
    'cps1988',
    (source) => argv`run ${join(ROOT, 'examples/wages.yaml')} --source ${source}`,
  ],
};

describe.each(Object.entries(COMMANDS))('%s', (_, [table, command]) => {
  async function answer(source) {
    const { release, results, intervals } = await runJson([...command(source), ...EXACT]);
    return { n: release.n, intervals: intervals ?? results.flatMap((result) => result.intervals) };
  }
  let fromCsv;

  it.each(Object.keys(SOURCES))('is the same from %s as from CSV', async (name) => {
    const expected = await (fromCsv ??= answer([example(table)]));
    const found = await answer(await SOURCES[name](table));
    expect([found.n, found.intervals.length]).toEqual([expected.n, expected.intervals.length]);
    expected.intervals.forEach(({ name, estimate, lower, upper }, index) => {
      const other = found.intervals[index];
      // Under one seed the noise is the same. A grid moves a mean by about 1/160 of the width at most.
      expect(other.name).toBe(name);
      expect(Math.abs(other.estimate - estimate), name).toBeLessThanOrEqual((upper - lower) / 50);
      // The resamples differ, and 200 of them give a width to 5%.
      expect(other.upper - other.lower, name).toBeLessThanOrEqual(1.4 * (upper - lower));
      expect(other.upper - other.lower, name).toBeGreaterThanOrEqual((upper - lower) / 1.4);
    });
  });
});

it.each(['PostgreSQL', 'ClickHouse'])('keeps no password of %s', async (name) => {
  const source = SOURCES[name]('cps1988');
  const file = scratch();
  const [ledger, release, report] = ['ledger.json', 'release.json', 'report.html'].map((f) =>
    file(f),
  );
  await run(argv`ledger create ${ledger} ${BUDGET}`);
  const printed = await runJson(
    argv`mean ${source} --column wage --bounds 0:2500 ${BUDGET} --insecure-seed 1
      --ledger ${ledger} --out ${release} --report ${report}`,
  );
  expect(printed.release.n).toBe(28155);
  const kept = [ledger, release, report].map((path) => readFileSync(path, 'utf8'));
  expect(JSON.stringify([printed, kept])).not.toContain(new URL(source[0]).password);
});
