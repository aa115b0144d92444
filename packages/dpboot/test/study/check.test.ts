import { existsSync, readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { argv, BUDGET, run, runJson, scratch } from '../support/harness.js';

/** 900 rows. Age is in decades, one value of `gap` is missing, and `rare` is 1 in a single row. */
function csvOf(id = (i) => i, name = 'id') {
  const rows = Array.from({ length: 900 }, (_, i) => [
    id(i),
    6.5 + (i % 7) / 2,
    ['north', 'south', 'west'][i % 3],
    i === 17 ? '' : i % 10,
    i === 5 ? 1 : 0,
    'no',
    i % 2,
  ]);
  return `${name},age,region,gap,rare,never,odd\n${rows.join('\n')}\n`;
}
const CSV = csvOf();
const AGE = argv`mean --column age --bounds 6:11`;

async function check([command, ...flags], text = CSV) {
  return (await runJson([command, scratch()('data.csv', text), ...flags, '--check'])).findings;
}

test.each([
  [AGE],
  [argv`proportion --column region --value south`],
  [argv`mean --column age --bounds 6.5:9.5 --by region --groups north,south,west`],
  [argv`mean --column gap --bounds 0:9 --missing exclude`],
  [argv`mean --column gap --bounds 0:9 --where ${'region == "south" and id != 17'}`],
  [argv`mean --column age --bounds 0:auto`],
])('finds nothing in %j', async (args) => {
  expect(await check(args)).toEqual([]);
});

test.each([
  [argv`mean --column age --bounds 65:110`, 'clamped', /All values of "age" are below 65/],
  [argv`median --column age --bounds 0:7.2`, 'clamped', /Most values of "age" are above 7.2/],
  [argv`mean --column age --bounds 8:auto`, 'clamped', /Many values of "age" are below 8/],
  [argv`${AGE} --weight gap=1 --missing exclude`, 'clamped', /Most values of "gap" are above 1/],
  [argv`shares --column age --breaks 0,5,7`, 'clamped', /Most .* fall in no bin/],
  [argv`proportion --column region --value sotuh`, 'empty-level', /Nobody has "sotuh" in "region"/],
  [argv`proportion --column never`, 'empty-level', /"never" is true for nobody/],
  [argv`${AGE} --where ${'region != "sotuh"'}`, 'empty-level', /looks for "sotuh" in "region"/],
  [argv`${AGE} --where odd --by odd --groups 0,1`, 'empty-level', /who passes the filter has "0"/],
  [argv`${AGE} --where ${'age >= 65'}`, 'empty-filter', /matches nobody: age >= 65/],
  [
    argv`${AGE} --by region --groups north,south`,
    'unlisted',
    /Many values of "region" are off the list/,
  ],
  [
    argv`linear-regression --outcome age --bounds 6:11 --feature region=north,west`,
    'unlisted',
    /stop the run/,
  ],
  [
    argv`mean --column gap --bounds 0:9`,
    'missing',
    /Some values of "gap" are missing. That would stop/,
  ],
])('%j has a finding of kind %s', async (args, kind, message) => {
  expect(await check(args)).toMatchObject([{ kind, message: expect.stringMatching(message) }]);
});

test('ids that repeat are found by their name, unless person is given', async () => {
  const repeated = (name, count = 300) => csvOf((i) => i % count, name);
  for (const name of ['id', 'userId', 'Respondent No', 'household_id']) {
    expect(await check(AGE, repeated(name))).toMatchObject([
      { kind: 'repeated-ids', column: name },
    ]);
  }
  expect(
    await check(
      AGE,
      csvOf((i) => i || 1),
    ),
  ).toHaveLength(1);
  expect(await check([...AGE, '--person', 'id'], repeated('id'))).toEqual([]);
  expect(await check(AGE, repeated('shop_id', 12))).toEqual([]);
  expect(await check(AGE, repeated('paid'))).toEqual([]);
});

test('standard input is checked as a file is', async () => {
  const { findings } = await runJson(argv`mean - --column age --bounds 65:110 --check`, {
    stdin: csvOf((i) => i % 300),
  });
  expect(findings.map(({ kind }) => kind)).toEqual(['repeated-ids', 'clamped']);
});

test("an engine's grid does not hide clamped values, nor invent them", async () => {
  const file = scratch();
  const connection = await (await DuckDBInstance.create()).connect();
  const rows = 'SELECT i % 100 AS id, 7.3013 AS x FROM range(300) t(i)';
  await connection.run(`COPY (${rows}) TO '${file('data.parquet')}'`);
  const kinds = async (bounds) => {
    const args = argv`mean ${file('data.parquet')} --column x --bounds ${bounds} --check`;
    return (await runJson(args)).findings.map(({ kind }) => kind);
  };
  expect(await kinds('0:7')).toEqual(['repeated-ids', 'clamped']);
  expect(await kinds('7.3013:20')).toEqual(['repeated-ids']);
});

test('a fit that would give up is found, and one that would not is passed', async () => {
  const fit = (feature) =>
    argv`linear-regression --outcome age --bounds 6:11 --feature ${feature} ${BUDGET}`;
  expect(await check(fit('rare=0:1'))).toMatchObject([
    { kind: 'gives-up', message: expect.stringMatching(/give up on .*"rare"/) },
  ]);
  expect(await check(fit('odd=0:1'))).toEqual([]);
});

test('on a study it names the questions, prints no figure, and spends and writes nothing', async () => {
  const file = scratch();
  file('data.csv', CSV);
  const study = file(
    'study.yaml',
    `source: data.csv
privacy: { epsilon: 1, delta: 1e-6 }
columns: { age: [6, 11], gap: [0, 9] }
questions:
  - { statistic: mean, column: age }
  - { statistic: mean, column: gap }
  - { name: South, statistic: proportion, column: region, value: sotuh }
`,
  );
  await run(argv`ledger create ${file('ledger.json')} ${BUDGET}`);
  const before = readFileSync(file('ledger.json'), 'utf8');
  const { status, prose } = await run(
    argv`run ${study} --check --ledger ${file('ledger.json')} --out ${file('out.json')}`,
  );
  expect(status).toBe(0);
  expect(prose).toMatch(
    /Question 2 \(Mean of gap\): Some .* Question 3 \(South\): Nobody has "sotuh"/,
  );
  expect(prose).toMatch(/not private.*voids the guarantee.*Nothing was spent/);
  expect(prose.replace(/Question \d|found \d/g, '')).not.toMatch(/\d/);
  expect(readFileSync(file('ledger.json'), 'utf8')).toBe(before);
  expect(existsSync(file('out.json'))).toBe(false);
});
