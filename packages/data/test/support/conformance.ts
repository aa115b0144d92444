import { checkPreparation, preparedColumns } from '@dpboot/mechanisms/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { loadCsv } from './sources.js';
import { binary, category, failure, number, people, sorted } from './tables.js';
import { loadWorkbook } from './workbook.js';

/** A table this small is not rounded under a fine spec. */
const exact = (name) => ({ ...number(name, [-1e150, 1e150]), fine: true });
const prepared = (specs, options) => preparedColumns(specs, checkPreparation(options));
const derived = (derive, options?) =>
  prepared(Object.keys(derive).map(exact), { derive, ...options });

/** Engines differ in the last digit of a logarithm, and in the order of a sum. */
const rounded = (rows) =>
  sorted(
    rows.map((row) => row.map((cell) => (typeof cell === 'number' ? +cell.toPrecision(11) : cell))),
  );

const ODD = 'it\'s a "na\\me"; --';
const INJECTION = "\\'); DROP TABLE t; --";
const EVENTS = { id: 'text', x: 'double', k: 'integer', arm: 'text', t: 'text', ok: 'boolean' };
// Neighbouring rows go to different shards or files.
const events = [
  ['ann', 1.5, 2, 'old', '10', true],
  ['ann ', 2.5, 0, 'Old', '1,204.50', true],
  ['bob', null, 3, 'new', 'NA', false],
  ['bob', NaN, null, 'old', '2.5', true],
  ['ann', 8, 5, ' old', null, null],
  ["o'neil", -4, 1, INJECTION, '7', false],
  ['Bob', 0, 0, null, '0', null],
];

/**
 * Holds a source to tables that were worked out by hand from docs/preparing-data.md, and to the CSV
 * reader's on random expressions. `load` is as for the engines' contract.
 */
export function conformanceContract(load, numRuns = 6) {
  let loaded;
  const read = async (columns, options?) =>
    (await (loaded ??= load(EVENTS, events)))({ columns, ...options });
  const expectPeople = (table, rows) => expect(rounded(people(table))).toEqual(rounded(rows));

  it('computes with NULL, NaN and zero, and never fails', async () => {
    const columns = derived({
      a: 'x / k',
      b: 'log(x)',
      c: 'sqrt(x) + exp(k)',
      d: 'least(x, k)',
      e: 'x > 2 or k > 2',
      f: 'x > 2 and k > 2',
      g: 'if(isMissing(x), t, x != 0)',
      h: '1 / 0',
    });
    expectPeople(await read(columns), [
      [0.75, Math.log(1.5), Math.sqrt(1.5) + Math.exp(2), 1.5, 0, 0, 1, null],
      [null, Math.log(2.5), Math.sqrt(2.5) + 1, 0, 1, 0, 1, null],
      [null, null, null, null, 1, null, null, null],
      [null, null, null, null, null, null, 2.5, null],
      [1.6, Math.log(8), Math.sqrt(8) + Math.exp(5), 5, 1, 1, 1, null],
      [-4, null, null, -4, 0, 0, 1, null],
      [null, null, 1, 0, 0, 0, 0, null],
    ]);
  });

  it('clamps what would overflow, and takes what would underflow for 0', async () => {
    const stored = [1e300, -Infinity, 1e-140, 1e-300];
    const read = await load(
      { x: 'double' },
      stored.map((x) => [x]),
    );
    const columns = derived({
      a: 'x * x * x',
      b: '1e-140 / x',
      c: 'exp(x)',
      d: 'x + x',
      e: '1e99 / x',
    });
    expectPeople(await read({ columns }), [
      [1e150, 0, 1e150, 1e150, 1e-51],
      [-1e150, 0, 0, -1e150, -1e-51],
      [0, 1, 1, 2e-140, 1e150],
      [0, null, 1, 0, null],
    ]);
  });

  it('keeps those whom a filter leaves out, and lets them lack values', async () => {
    const columns = prepared([exact('x'), category('arm', ['old', 'new'])], {
      where: 'arm == "OLD" and x >= 2 and t > 0',
    });
    const table = await read(columns, { refuseMissing: true });
    expectPeople(table, [[2.5, 'old', 1], ...Array(6).fill([null, null, 0])]);
    const lacking = prepared([exact('x')], { where: 'k > 2' });
    expect((await failure(read(lacking, { refuseMissing: true }))).code).toBe('MISSING_VALUE');
  });

  it('gathers the rows of each person', async () => {
    const derive = {
      s: 'sum(x)',
      w: 'sum(k)',
      n: 'count()',
      c: 'count(ok)',
      lo: 'min(t)',
      a: 'any(x > 2)',
    };
    const specs = [
      ...Object.keys(derive).map(exact),
      exact('k'),
      category('arm', ['old']),
      binary('ok'),
    ];
    expectPeople(await read(prepared(specs, { derive, person: 'id' })), [
      [12, 7, 3, 2, 10, 1, 7 / 3, 'old', 1],
      [null, 3, 2, 1, 2.5, null, 3, null, null],
      [-4, 1, 1, 0, 7, 0, 1, '', 0],
      [0, 0, 1, 0, 0, 0, 0, null, null],
    ]);
  });

  it('tells ids apart by all but the spaces at their ends', async () => {
    const ids = ['7', ' 7\t', '07', '7.0', 'a b', 'a  b', 'A b', '7\u00a0', '7\f'];
    const read = await load(
      { id: 'text', k: 'integer' },
      ids.map((id) => [id, 1]),
    );
    const table = await read({ columns: derived({ n: 'count()' }, { person: 'id' }) });
    expectPeople(table, [[2], ...Array(7).fill([1])]);
  });

  it('filters rows before aggregates, and people after them', async () => {
    const columns = derived({ s: 'sum(k)' }, { person: 'id', where: 'k > 0 and max(k) > 1' });
    expectPeople(await read(columns), [
      [7, 1],
      [3, 1],
      [null, 0],
      [null, 0],
    ]);
  });

  it('sums whole numbers of any size and sign', async () => {
    const stored = [2 ** 62, 2 ** 62, 2 ** 62, -3, -(2 ** 40)].map((k, row) => [
      +(row > 2),
      BigInt(k),
    ]);
    const read = await load({ id: 'integer', k: 'integer' }, stored);
    const table = await read({ columns: derived({ s: 'sum(k)' }, { person: 'id' }) });
    expect(sorted(people(table))).toEqual(sorted([[3 * 2 ** 62], [-(2 ** 40) - 3]]));
  });

  it('keeps names and text in expressions from being SQL', async () => {
    const read = await load({ [ODD]: 'text', dp_a0: 'integer', dp_v0: 'text' }, [
      [INJECTION, 1, 'p'],
      ['other', 2, 'q'],
    ]);
    const derive = { [INJECTION]: `if(\`${ODD}\` == ${JSON.stringify(INJECTION)}, dp_a0, -1)` };
    for (const person of [undefined, 'dp_v0', ODD]) {
      expectPeople(await read({ columns: derived(derive, { person }) }), [[1], [-1]]);
    }
  });

  it.each([
    ['text', 'a', ' '],
    ['text', 'a', 'NULL'],
    ['integer', 1, null],
    ['integer', 1, -999],
  ])("refuses a row that is nobody's (%s, %j, %j)", async (type, ...ids) => {
    const read = await load(
      { id: type, x: 'double' },
      ids.map((id) => [id, 1]),
    );
    const columns = prepared([exact('x')], { person: 'id' });
    const error = await failure(read({ columns, missingValues: ['-999'] }));
    expect(error).toMatchObject({ code: 'INVALID_DATA', argument: 'person' });
  });

  it("takes two people's word for a decimal comma, not two rows'", async () => {
    const columns = derived({ top: 'max(t)' }, { person: 'id' });
    const withOwner = async (owner) =>
      (
        await load({ id: 'text', t: 'text' }, [
          ['a', '1,234'],
          ['b', '12,5'],
          [owner, '13,5'],
        ])
      )({ columns });
    expectPeople(await withOwner('c'), [[1.234], [12.5], [13.5]]);
    expect((await failure(withOwner('b'))).argument).toBe('decimal');
  });

  it('follows a deep expression, whose guards would multiply if they were copied', async () => {
    const columns = derived({ y: `x${' - k'.repeat(24)}` });
    const expected = events.map(([, x, k]) => [x === null || k === null ? null : x - 24 * k]);
    expectPeople(await read(columns), expected);
  });

  it("reads a study's questions from one reading", async () => {
    const questions = [
      derived({ y: 'count()' }, { person: 'id' }),
      derived({ y: 'max(k)' }, { person: 'id', where: 'arm == "old"' }),
    ];
    const { parts } = await read(
      questions.flatMap((specs, part) => specs.map((spec) => ({ ...spec, part }))),
    );
    expectPeople(parts[0], [[3], [2], [1], [1]]);
    expectPeople(parts[1], [
      [5, 1],
      [null, 1],
      [null, 0],
      [null, 0],
    ]);
  });

  if (load === loadCsv || load === loadWorkbook) return;

  it('takes its grid from the number of people, not of rows', async () => {
    const read = await load(
      { id: 'integer', x: 'double' },
      Array.from({ length: 400 }, (_, row) => [row % 4, 1]),
    );
    const table = await read({ columns: prepared([number('x', [0, 200])], { person: 'id' }) });
    // The range over 100·√4.
    expect(table.roundedTo).toEqual({ x: 1 });
  });

  it("gives the CSV reader's table for random expressions", async () => {
    const csv = await loadCsv(EVENTS, events);
    const ofRow = expressions(
      ['x', 'k', 't'],
      ['ok', 'arm == "old"', 'arm in ["new", "x"]', 'isMissing(arm)'],
    );
    const ofPerson = expressions(
      ['sum(k)', 'mean(k)', 'min(x / k)', 'count(ok)', 'sum(t)', 'x'],
      ['any(x > 2)', 'arm == "old"', 'any(ok)'],
    );
    const question = ({ value, test }, person?) =>
      fc
        .tuple(
          fc.array(value, { minLength: 4, maxLength: 4 }),
          fc.option(test, { nil: undefined, freq: 2 }),
        )
        .map(([values, where]) =>
          derived(Object.fromEntries(values.map((text, i) => [`y${i}`, text])), { where, person }),
        );
    await fc.assert(
      fc.asyncProperty(fc.oneof(question(ofRow), question(ofPerson, 'id')), async (columns) => {
        const [found, expected] = [await read(columns), await csv({ columns })];
        expectPeople(found, people(expected));
        expect(found.prepared).toBe(expected.prepared);
      }),
      { numRuns, endOnFailure: true },
    );
  });
}

/** Numbers and tests over these leaves. Rounded functions come outermost, where no test sees them. */
function expressions(numbers, tests) {
  const joined = (first, operators, second) =>
    fc.tuple(first, fc.constantFrom(...operators), second).map((parts) => `(${parts.join(' ')})`);
  const called = (names, ...operands) =>
    fc.tuple(fc.constantFrom(...names), ...operands).map(([name, ...rest]) => `${name}(${rest})`);
  let value = fc.constantFrom(...numbers, ...numbers, '0', '2', '-0.5', '1e150');
  let test = fc.constantFrom(...tests);
  for (let depth = 0; depth < 3; depth++) {
    [value, test] = [
      fc.oneof(
        value,
        joined(value, ['+', '-', '*', '/', '%'], value),
        called(['abs', 'floor', 'sqrt'], value),
        called(['least', 'greatest'], value, value),
        called(['if'], test, value, value),
      ),
      fc.oneof(
        test,
        joined(value, ['==', '!=', '<', '<=', '>', '>='], value),
        joined(test, ['and', 'or', 'and not'], test),
        joined(value, ['in'], fc.constant('[0, 2.5]')),
        called(['isMissing'], value),
      ),
    ];
  }
  return { value: fc.oneof(value, test, called(['log', 'exp'], value)), test };
}
