import { DuckDBInstance } from '@duckdb/node-api';
import { queryTable, readCsv } from '@dpboot/data';
import {
  groupMeans,
  insecureSeededRandom,
  mean,
  median,
  privateBootstrap,
  total,
} from '@dpboot/mechanisms';
import { describe, expect, it } from 'vitest';
import { createStandardTable, engineContract } from './support/engine-contract.js';
import { category, failure, number, people } from './support/tables.js';

const connection = await (await DuckDBInstance.create(':memory:')).connect();
const query = async (sql, values?) => (await connection.runAndReadAll(sql, values)).getRowObjects();

await query(`CREATE SCHEMA hr; CREATE TABLE hr."a.b" AS
  SELECT 1250 + 1200 * sin(i) AS wage, ['south', 'west'][i % 2 + 1] AS region FROM range(20000) r(i)`);
const options = { table: 'hr."a.b"', columns: [number('wage')], dialect: 'duckdb' };

describe('DuckDB', () => {
  engineContract(async (columns, rows, name) => {
    const table = await createStandardTable(query, columns, rows, name);
    return (options) => queryTable(query, { table, dialect: 'duckdb', ...options });
  });
});

describe('queryTable', () => {
  it('reads each row by its own spelling, whatever the collation', async () => {
    await query(`CREATE TABLE cities (city VARCHAR COLLATE NOACCENT);
      INSERT INTO cities VALUES ('Bogotá'), ('Bogota'), ('Bogota')`);
    const columns = [category('city', ['Bogota'])];
    const table = await queryTable(query, { table: 'cities', columns, dialect: 'duckdb' });
    expect(people(table)).toEqual([['Bogota'], ['Bogota'], ['']]);
  });

  it('gives the release of the rows, with a rounding far below the standard error', async () => {
    const statistic = mean({ column: 'wage', bounds: [0, 2500] });
    const wages = (await query('SELECT wage FROM hr."a.b"')).map(({ wage }) => wage);
    const sources = [
      await queryTable(query, options),
      await readCsv(`wage\n${wages.join('\n')}`, { columns: statistic.columns }),
    ];
    const [grouped, plain] = sources.map((table) =>
      privateBootstrap(table, statistic, {
        privacy: { epsilon: 1, delta: 1e-6 },
        random: insecureSeededRandom(1),
        replicates: 200,
      }),
    );
    expect(grouped.n).toBe(20000);
    expect(grouped.noise).toEqual(plain.noise);
    // A sine of amplitude 1200 has the standard deviation 1200/√2.
    const standardError = 1200 / Math.sqrt(2 * 20000);
    const { bias, estimate } = grouped.parameters[0].values;
    expect(bias).toBeGreaterThan(0);
    expect(bias).toBeLessThan(standardError / 20);
    expect(Math.abs(estimate - 1250)).toBeLessThan(4 * standardError);
  });

  it('reads values in one query a question, also for a median and for bounds to be found', async () => {
    const statistics = [
      median({ column: 'wage', bounds: [0, 1e6], where: 'region == "west"' }),
      mean({ column: 'wage', bounds: 'auto', by: 'region', groups: ['south', 'west'] }),
    ];
    const columns = statistics.flatMap(({ columns }, part) =>
      columns.map((spec) => ({ ...spec, part })),
    );
    const sent = [];
    const { parts } = await queryTable((sql) => (sent.push(sql), query(sql)), {
      ...options,
      columns,
    });
    expect(parts.map((part) => people(part).length)).toEqual([20000, 20000]);
    // Beside them come the schema, n, and once the spellings of region.
    expect([sent.filter((sql) => sql.includes('"wage"')).length, sent.length]).toEqual([2, 5]);
  });

  it.each([
    [mean, 1],
    [total, 20000],
  ])(
    'allows for a relative grid by the size of the values, not of the bounds (%#)',
    async (make, scale) => {
      const statistic = make({ column: 'wage', bounds: 'auto' });
      const table = await queryTable(query, {
        ...options,
        columns: statistic.columns,
        maxGroups: 19999,
      });
      const { parameters } = privateBootstrap(table, statistic, {
        privacy: { epsilon: 10, delta: 1e-6 },
        random: insecureSeededRandom(1),
        replicates: 50,
      });
      // The wages are positive, with a mean of 1250, and each moves by at most 2⁻¹² of itself.
      expect(parameters[0].values.bias / (scale * 1250 * 2 ** -12)).toBeCloseTo(1, 1);
    },
  );

  it('serves the columns of a statistic with groups', async () => {
    const { columns } = groupMeans({
      column: 'wage',
      bounds: [0, 2500],
      by: 'region',
      groups: ['West'],
    });
    const rows = people(await queryTable(query, { ...options, columns }));
    expect(rows.filter(([, region]) => region === 'West')).toHaveLength(10000);
  });

  it('takes a result as columns, with numbers as text', async () => {
    const asColumns = async (sql) => (await connection.runAndReadAll(sql)).getColumnsObjectJson();
    expect(await queryTable(asColumns, options)).toEqual(await queryTable(query, options));
  });

  it('fetches none of a result that is too large', async () => {
    const sizes = [];
    const counting = (sql) => query(sql).then((rows) => (sizes.push(rows.length), rows));
    await failure(queryTable(counting, { ...options, maxGroups: 1000 }));
    expect(Math.max(...sizes)).toBe(2);
  });

  it('refuses a column with too many values for a category', async () => {
    await query('CREATE VIEW ids AS SELECT * FROM range(200001) r(id)');
    const columns = [category('id', ['7'])];
    const error = await failure(queryTable(query, { ...options, table: 'ids', columns }));
    expect(error.code).toBe('LIMIT_EXCEEDED');
  });

  it('notices a driver that gives only the first page', async () => {
    const paged = async (sql) => (await query(sql)).slice(0, 1000);
    expect((await failure(queryTable(paged, options))).message).toMatch(/cut the result short/);
  });

  it('stops waiting when the signal fires', async () => {
    const controller = new AbortController();
    const stalled = () => new Promise(() => controller.abort('stop'));
    await expect(queryTable(stalled, { ...options, signal: controller.signal })).rejects.toBe(
      'stop',
    );
  });

  it.each([
    ['query', 'SELECT', {}],
    ['query', async (sql) => ({ rows: await query(sql) }), {}],
    ['query', async (sql) => (await query(sql)).map(Object.values), {}],
    ['dialect', query, { dialect: 'mysql' }],
    ['table', query, { table: undefined }],
    ['table', query, { table: 'hr.' }],
    ['table', query, { table: '"hr"x' }],
    ['maxGroups', query, { maxGroups: 0 }],
    ['columns[0].bounds', query, { columns: [number('wage', [0, '1); --'])] }],
    ['options', query, { where: 'wage > 0' }],
  ])('refuses a bad %s', async (argument, given, change) => {
    expect((await failure(queryTable(given, { ...options, ...change }))).argument).toBe(argument);
  });
});
