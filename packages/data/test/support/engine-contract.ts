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

  it.each([
    [-1e30, 1e30, [1e-9, 3e-5, 1, 2000, 1e12]],
    [1900, 1901, [1900.5]],
  ])(
    'keeps to a relative step within %d to %d, when there is no room for all',
    async (low, high, centres) => {
      const round = [0, -0.25, 0.1, 1, 12.5, 1024, 1900.5, 2024, -3e11].filter(
        (x) => x > low && x < high,
      );
      const near = centres.flatMap((centre) =>
        [-1e-4, -1e-9, 1e-9, 3.3e-5, 1.7e-4].flatMap((by) =>
          (low < 0 ? [1, -1] : [1]).map((sign) => sign * centre * (1 + by)),
        ),
      );
      const stored = [...round, ...near].sort((a, b) => a - b);
      const maxGroups = stored.length + 3;
      const read = await load({ x: 'double' }, single([...stored, -Infinity, Infinity, null, NaN]));
      const columns = [{ ...number('x', [low, high]), fine: true }];
      const present = (table) =>
        people(table)
          .flat()
          .filter((x) => x !== null);

      const exact = await read({ columns });
      expect(present(exact)).toEqual([low, ...stored, high]);
      expect([exact.roundedTo, exact.relativeRounding]).toEqual([{}, undefined]);

      const table = await read({ columns, maxGroups });
      expect(table.relativeRounding).toEqual({ x: 2 ** -12 });
      expect(present(table)).toHaveLength(stored.length + 2);
      stored.forEach((x, index) => {
        const found = present(table)[index + 1];
        const allowed = round.includes(x)
          ? 0
          : Math.min(table.roundedTo.x / 2, Math.abs(x) * 2 ** -12);
        expect(Math.abs(found - x)).toBeLessThanOrEqual(allowed);
        const octave = 2 ** Math.floor(Math.log2(Math.abs(x)));
        expect(Math.abs(found) >= octave && Math.abs(found) <= 2 * octave).toBe(true);
      });
    },
  );

  it('puts a value in its bin exactly', async () => {
    const read = await load(
      { x: 'double' },
      single([-1e-9, 0, 0.3 - 1e-12, 0.3, 7, 7 + 1e-9, NaN]),
    );
    const table = await read({ columns: [{ ...number('x', [-7, 14]), breaks: [0, 0.3, 7] }] });
    expect(people(table).flat()).toEqual([null, -7, -7, 0, 0, 0.3, 0.3]);
    expect(table.roundedTo).toEqual({});
  });

  it('does not round whole numbers under a fine spec', async () => {
    const read = await load({ x: 'integer' }, single([123456789, 123456789, 2024]));
    const table = await read({
      columns: [{ ...number('x', [0, 1e30]), fine: true }],
      maxGroups: 2,
    });
    expect(people(table).flat()).toEqual([2024, 123456789, 123456789]);
    expect(table.relativeRounding).toBeUndefined();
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
