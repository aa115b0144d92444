import {
  appendFileSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { queryTable } from '@dpboot/data';
import { readColumnNames, readTable } from '@dpboot/data/node';
import { checkPreparation, preparedColumns } from '@dpboot/mechanisms/internal';
import { describe, expect, it } from 'vitest';
import { engineContract } from './support/engine-contract.js';
import { parquetWriter } from './support/parquet.js';
import { category, failure, number, people } from './support/tables.js';

const { folder, save, loadFile } = await parquetWriter();
const x = number('x', [0, 100]);
const at = (name) => join(folder, name);
const read = (name, ...columns) => readTable(at(name), { columns: columns.length ? columns : [x] });
const valuesOf = async (name, ...columns) => people(await read(name, ...columns)).flat();
const refusal = async (name, ...columns) => (await failure(read(name, ...columns))).message;

function write(name, content = '') {
  mkdirSync(dirname(at(name)), { recursive: true });
  writeFileSync(at(name), content);
}
const one = readFileSync(await save('one', 'SELECT 1 AS x'));
const two = readFileSync(await save('two', 'SELECT 2 AS x'));

describe('a file', () => {
  engineContract(loadFile);

  it('is named by its path, which is not a pattern', async () => {
    write("it's a1.parquet", one);
    write("it's [a]?.parquet", two);
    expect(await valuesOf("it's [a]?.parquet")).toEqual([2]);
  });

  // From pyarrow, whose minimum and maximum leave NaN out. They differ in one row of 1,000.
  it('is read without trust in its statistics, through any connection', async () => {
    const connection = await (await DuckDBInstance.create(':memory:')).connect();
    const query = async (sql) => (await connection.runAndReadAll(sql)).getRowObjects();
    const columns = [number('spend', [0, 100])];
    for (const [name, top] of [
      ['nan-a', 0],
      ['nan-b', 1],
    ]) {
      const path = join(import.meta.dirname, 'fixtures', `${name}.parquet`);
      await query(`CREATE OR REPLACE VIEW v AS FROM '${path}'`);
      const table = await readTable(path, { columns });
      expect(people(table).filter(([spend]) => spend > 0)).toHaveLength(top);
      expect(await queryTable(query, { table: 'v', dialect: 'duckdb', columns })).toEqual(table);
    }
  });

  it('may store text as plain binary', async () => {
    await save('binary', `SELECT encode(g) AS g FROM unnest(['Zürich', 'Bern', 'Basel']) t(g)`);
    expect(await valuesOf('binary', category('g', ['Zürich']))).toEqual(['Zürich', '', '']);
  });

  it('is refused if it is cut short', async () => {
    write('cut', one.subarray(0, -9));
    expect((await failure(read('cut'))).code).toBe('FILE_FAILED');
  });

  it('is refused if it is written to meanwhile', async () => {
    write('busy', one);
    let time = 0;
    const timer = setInterval(() => utimesSync(at('busy'), ++time, time), 0);
    expect(await refusal('busy').finally(() => clearInterval(timer))).toMatch(/while it was read/);
  });

  it('stops on a signal', async () => {
    const controller = new AbortController();
    const reading = readTable(at('one'), { columns: [x], signal: controller.signal });
    controller.abort('stop');
    await expect(reading).rejects.toBe('stop');
  });
});

describe("a folder's files", () => {
  it('are told by their content', async () => {
    const names = [
      '000000_0',
      'a.parquet',
      'b.PARQUET',
      'c.parq',
      'd.pq',
      'e.parquet.gzip',
      '[f]*',
    ];
    for (const name of names) write(`endings/${name}`, one);
    write('endings/README.md', 'PAR1 is how they start');
    expect(await valuesOf('endings')).toHaveLength(names.length);
  });

  it('leave out hidden and temporary ones', async () => {
    write('_jobs/spark/part-0.snappy.parquet', one);
    for (const name of ['_temporary/0/part-0.snappy.parquet', '.part-0.parquet', '_metadata']) {
      write(`_jobs/spark/${name}`, two);
    }
    write('_jobs/spark/_SUCCESS');
    write('_jobs/spark/_day=1/part', one);
    expect(await valuesOf('_jobs/spark')).toEqual([1, 1]);
  });

  it('count once, however links lead to them', async () => {
    write('linked/set/g=a/part', one);
    write('linked/elsewhere/part', two);
    write('linked/sibling', two);
    const links = {
      again: 'g=a/part',
      'a-latest': 'g=a',
      'g=a/loop': '..',
      up: '..',
      'g=b': '../elsewhere',
    };
    for (const [name, target] of Object.entries(links))
      symlinkSync(target, at(`linked/set/${name}`));
    expect(await valuesOf('linked/set', x, category('g', ['a', 'b']))).toEqual([1, 'a', 2, 'b']);
    symlinkSync('g=a', at('linked/set/g=c'));
    expect(await refusal('linked/set')).toMatch(/"g=c" is "g=a" again/);
  });

  it('are refused if one is lost or broken, or there is none', async () => {
    for (const name of ['lost', 'emptied', 'truncated']) write(`${name}/a`, one);
    symlinkSync('absent', at('lost/b'));
    write('emptied/b.parquet');
    write('truncated/b', one);
    appendFileSync(at('truncated/b'), 'more');
    write('none/a.csv', 'x\n1\n');
    expect(await refusal('lost')).toMatch(/link "b" leads nowhere/);
    expect(await refusal('emptied')).toMatch(/"b.parquet" is not a Parquet file/);
    expect(await refusal('truncated')).toMatch(/truncated.b/);
    expect(await refusal('none')).toMatch(/no Parquet file/);
  });

  it.each([
    ['Delta Lake', '_delta_log/00000000000000000001.json', 'day=1'],
    ['Iceberg', 'metadata/v1.metadata.json', 'data/day=1'],
    ['Hudi', '.hoodie/hoodie.properties', 'day=1'],
    ['Spark streaming', '_spark_metadata/0', 'day=1'],
  ])('are refused in, above and within a %s table', async (format, log, part) => {
    write(`${format}/table/${log}`);
    write(`${format}/table/${part}/old.parquet`, one);
    for (const source of [format, `${format}/table`, `${format}/table/${part}`]) {
      expect(await refusal(source)).toContain(`${format} table`);
    }
  });
});

describe('partitions', () => {
  it('come only from below the source', async () => {
    write('x=30/data/a.parquet', two);
    expect(await valuesOf('x=30/data')).toEqual([2]);
    expect(await valuesOf('x=30/data/a.parquet')).toEqual([2]);
  });

  it('are text, whatever the other partitions look like', async () => {
    for (const other of ['2024-1-6', 'unknown']) {
      write(`dates-${other}/g=2024-1-5/a`, one);
      write(`dates-${other}/g=${other}/a`, one);
      expect(await valuesOf(`dates-${other}`, category('g', ['2024-1-5']))).toEqual([
        '2024-1-5',
        '',
      ]);
    }
    for (const other of [30, 30.5]) {
      write(`whole-${other}/g=20/a`, one);
      write(`whole-${other}/g=${other}/a`, one);
      const table = await read(`whole-${other}`, number('g', [0, 100]));
      expect(people(table)).toEqual([[20], [other]]);
      expect(table.roundedTo).toEqual({});
    }
  });

  it('may be escaped, missing or at different depths', async () => {
    for (const place of ['g=a%2Fb/h=1', 'g=__HIVE_DEFAULT_PARTITION__', 'g=NULL', '.']) {
      write(`depths/${place}/a`, one);
    }
    expect(await valuesOf('depths', category('g', ['a/b']))).toEqual([null, null, null, 'a/b']);
    expect(await readColumnNames(at('depths'))).toEqual(['x', 'g', 'h']);
    write('twice/g=1/g=2/a', one);
    expect(await refusal('twice')).toMatch(/two partitions of "g"/);
  });
});

describe('files with different types', () => {
  it("keep each value as its own file's type has it", async () => {
    await save('floats/a', 'SELECT CAST(0.1 AS FLOAT) AS x');
    await save('floats/b', 'SELECT CAST(7 AS DOUBLE) AS X');
    await save('floats/c', 'SELECT 1 AS y');
    expect(await valuesOf('floats', category('x', ['0.1', '7']))).toEqual([null, '0.1', '7']);
    await save('decimals/a', 'SELECT CAST(3 AS DECIMAL(38, 0)) AS x');
    await save('decimals/b', 'SELECT CAST(0.4 AS DECIMAL(38, 18)) AS x');
    expect(await valuesOf('decimals', number('x', [0, 10]))).toEqual([0.4, 3]);
  });

  it('are refused as numbers if some hold text', async () => {
    write('types/a', one);
    await save('types/b', `SELECT '1' AS x, 1 AS y`);
    expect(await refusal('types')).toMatch(/column "x" different types: INTEGER, VARCHAR/);
    expect(await valuesOf('types', category('x', ['1']))).toEqual(['1', '1']);
  });

  it('give one person one id, or are refused', async () => {
    const columns = preparedColumns([x], checkPreparation({ person: 'id' }));
    await save('ids/a', 'SELECT 7 AS id, 10 AS x');
    await save('ids/b', `SELECT ' 7' AS id, 20 AS x`);
    expect(await valuesOf('ids', ...columns)).toEqual([15]);
    await save('ids/c', 'SELECT CAST(7 AS DOUBLE) AS id, 30 AS x');
    expect(await refusal('ids', ...columns)).toMatch(/column "id" different types/);
  });
});
