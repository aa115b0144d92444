import { readCsv } from '@dpboot/data';
import { expect, it } from 'vitest';
import { binary, category, failure, number, people, sorted } from './tables.js';

/**
 * What every engine must do. `load(columns, rows, name?)` makes a table whose columns are
 * `{ name: 'double' | 'single' | 'integer' | 'decimal' | 'boolean' | 'text' }`, and gives a function
 * from options to a table.
 */
export function engineContract(load) {
  const single = (values) => values.map((value) => [value]);
  const values = async (read, spec, options?) =>
    sorted(people(await read({ columns: [spec], ...options })));

  it('clamps, and keeps NULL and NaN as missing', async () => {
    const stored = [-5, -Infinity, 0, 3, 3, 10, 1e300, Infinity, 5e-324, NaN, null];
    const read = await load({ x: 'double' }, single(stored));
    expect(await values(read, number('x', [0, 10]))).toEqual(
      sorted(single([0, 0, 0, 3, 3, 10, 10, 10, 0, null, null])),
    );
    const error = await failure(read({ columns: [number('x')], refuseMissing: true }));
    expect(error).toMatchObject({ code: 'MISSING_VALUE', argument: 'missing' });
    expect(error.message).toMatch(/column "x".*--missing/);
  });

  it.each([
    [-7.3, 11.9],
    [1e9, 1e9 + 3],
    [-3e-9, -1e-9],
    [0, 1e30],
  ])('moves no value by more than half a step within %d to %d', async (low, high) => {
    const stored = Array.from({ length: 400 }, (_, i) => low + (high - low) * (i / 399) ** 2);
    const read = await load({ x: 'double' }, single(stored));
    const table = await read({ columns: [number('x', [low, high])] });
    const halfStep = table.roundedTo.x / 2;
    // The step is the nearest of 1, 2 and 5, which are at most a factor of 2.5 apart.
    expect(Math.abs(Math.log(halfStep / ((high - low) / (200 * 20))))).toBeLessThan(
      Math.log(2.5) / 2,
    );
    const rows = people(table);
    expect(rows).toHaveLength(400);
    const roundOff = 4 * Number.EPSILON * Math.max(-low, high);
    rows.forEach(([x], i) =>
      expect(Math.abs(x - stored[i])).toBeLessThanOrEqual(halfStep + roundOff),
    );
  });

  it('reads integers, decimals, booleans and numbers stored as text', async () => {
    const read = await load({ i: 'integer', d: 'decimal', b: 'boolean', t: 'text' }, [
      [7, 0.25, true, '1,204.50'],
      [-2, 1.5, false, ' 12 '],
      [null, 1.75, null, 'NA'],
    ]);
    const columns = [number('i', [-9, 9]), number('d', [0, 2]), binary('b'), number('t')];
    expect(sorted(people(await read({ columns })))).toEqual(
      sorted([
        [7, 0.25, 1, 1204.5],
        [-2, 1.5, 0, 12],
        [null, 1.75, null, null],
      ]),
    );
    expect(await values(read, number('b', [0, 1]))).toEqual(sorted(single([1, 0, null])));
    expect(await values(read, category('b', ['true']))).toEqual(sorted(single(['true', '', null])));
    expect(await values(read, category('d', ['1.5']))).toEqual(sorted(single(['1.5', '', ''])));
    expect((await failure(read({ columns: [binary('i')] }))).message).toMatch(/is not 0 or 1/);
  });

  it('takes markers of missing values, in single precision too', async () => {
    const read = await load({ x: 'single' }, single([-99.9, 4]));
    expect(await values(read, number('x', [0, 10]), { missingValues: ['-99.9'] })).toEqual(
      sorted(single([4, null])),
    );
  });

  it.each(['allowed', 'missing'])('matches categories as a file does (%s)', async (unlisted) => {
    const stored = ['south', ' South\t', 'SOUTH', 'ZÜRICH', 'Zu\u0308rich', 'west', 'NA', '', null];
    const spec = category('region', ['south', 'Zürich', 'absent'], unlisted);
    const file = `id,region\n${stored.map((cell) => `1,${cell ?? ''}\n`).join('')}`;
    const found = await values(await load({ region: 'text' }, single(stored)), spec);
    expect(found).toEqual(sorted(people(await readCsv(file, { columns: [spec] }))));
    expect(found.filter((row) => row === '["Zürich"]')).toHaveLength(2);
  });

  it('keeps names and values as text', async () => {
    const levels = [
      "O'Neil",
      'back\\',
      "\\' OR 1=1 --",
      '"; DROP TABLE t; --',
      '$1 ? {a} `',
      'a\nb',
    ];
    const name = 'it\'s a "na\\me" `; --';
    const read = await load(
      { [name]: 'text', dp_0: 'integer' },
      levels.map((level) => [level, 1]),
      name,
    );
    const table = await read({ columns: [category(name, levels), number('dp_0', [0, 1])] });
    expect(sorted(people(table))).toEqual(sorted(levels.map((level) => [level, 1])));
  });

  it('finds a column in any letter case, and lists them when it cannot', async () => {
    const read = await load({ 'Weekly Wage': 'integer', select: 'text' }, [[5, 'a']]);
    expect(await values(read, number('weekly_wage', [0, 10]))).toEqual(['[5]']);
    const error = await failure(read({ columns: [number('wages')] }));
    expect(error.code).toBe('UNKNOWN_COLUMN');
    expect(error.message).toContain('"Weekly Wage", "select"');
  });

  it('refuses a result that is too large, but not one that only could have been', async () => {
    const rows = Array.from({ length: 60 }, (_, i) => [i, i % 3]);
    const read = await load({ x: 'integer', y: 'integer' }, rows);
    const error = await failure(read({ columns: [number('x', [0, 60])], maxGroups: 59 }));
    expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', argument: 'maxGroups' });
    const early = await failure(read({ columns: [number('x', [0, 60])], maxGroups: 5 }));
    expect(early.message).toContain('maxGroups (--max-groups)');
    const { counts } = await read({ columns: [number('y', [0, 60])], maxGroups: 3 });
    expect([...counts]).toEqual([20, 20, 20]);
  });

  it('gives no rows for an empty table', async () => {
    const read = await load({ x: 'double', g: 'text' }, []);
    expect(people(await read({ columns: [number('x'), category('g', ['a'])] }))).toEqual([]);
  });
}

const TYPES = {
  double: 'DOUBLE PRECISION',
  single: 'REAL',
  integer: 'BIGINT',
  decimal: 'DECIMAL(9, 2)',
  boolean: 'BOOLEAN',
  text: 'VARCHAR',
};

export const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

let tables = 0;
export const freshName = (name = 'people') => `${name}${++tables}`;

/** Makes a table in DuckDB or PostgreSQL. Values go as parameters, so no quoting is shared. */
export async function createStandardTable(run, columns, rows, name) {
  const table = quoted(freshName(name));
  const types = Object.values(columns).map((type) => TYPES[type]);
  const fields = Object.keys(columns).map((column, i) => `${quoted(column)} ${types[i]}`);
  await run(`CREATE TABLE ${table} (${fields})`);
  if (rows.length === 0) return table;
  const slots = rows.map(
    (_, row) => `(${types.map((type, i) => `CAST($${row * types.length + i + 1} AS ${type})`)})`,
  );
  const parameters = rows.flat().map((value) => (value === null ? null : String(value)));
  await run(`INSERT INTO ${table} VALUES ${slots}`, parameters);
  return table;
}
