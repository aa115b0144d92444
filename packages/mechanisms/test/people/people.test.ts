import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  checkPreparation,
  preparedColumns,
  prepareTable,
  sourceColumns,
} from '../../src/people/index.js';
import { createTable } from '../../src/tables/table.js';

const number = (name) => ({ type: 'number', name, bounds: [0, 100] });
const ARM = { type: 'category', name: 'arm', levels: ['old', 'new'], unlisted: 'missing' };
const specsOf = (specs, options) => preparedColumns(specs, checkPreparation(options));
const plain = ({ columns }) =>
  Object.fromEntries(
    Object.entries(columns).map(([name, column]) => [name, Array.from(column.codes ?? column)]),
  );
const prepare = (data, specs, options) => plain(prepareTable(data, specsOf(specs, options)));

const EVENTS = {
  id: ['ann', 'bob', ' ann', 'cy', 'bob', 'ann'],
  x: [1, 10, 2, null, null, 6],
  arm: ['old', 'old', null, 'new', 'new', 'old'],
  won: [0, 1, 1, null, 1, 0],
};

describe('people', () => {
  it.each([
    ['x', [3, 10, NaN]],
    ['sum(x)', [9, 10, NaN]],
    ['max(x) - min(x)', [5, 0, NaN]],
    ['count()', [3, 2, 1]],
    ['count(x > 1)', [2, 1, 0]],
    ['any(x > 6)', [0, 1, NaN]],
    ['x * x', [41 / 3, 100, NaN]],
    ['mean(x) * x', [9, 100, NaN]],
    ['count() > 0 and arm == "old"', [1, NaN, 0]],
  ])('have %s', (y, expected) => {
    expect(prepare(EVENTS, [number('y')], { person: 'id', derive: { y } }).y).toEqual(expected);
  });

  it('have the category, or the yes or no, that their rows agree on', () => {
    expect(prepare(EVENTS, [ARM, { type: 'binary', name: 'won' }], { person: 'id' })).toEqual({
      arm: [0, -1, 1],
      won: [NaN, 1, NaN],
    });
  });

  it.each([
    ['arm == "old"', [7, 10, NaN], [1, 1, 0]],
    ['count() >= 3', [9, NaN, NaN], [1, 0, 0]],
    ['count() == 2 and arm == "old"', [7, NaN, NaN], [1, 0, 0]],
    ['sum(x) < 10', [9, NaN, NaN], [1, 0, 0]],
  ])('all stay in the table under the filter %s', (where, y, counted) => {
    const options = { person: 'id', derive: { y: 'sum(x)' }, where };
    expect(prepare(EVENTS, [number('y')], options)).toEqual({ y, '(where)': counted });
  });

  it('need an id in every row', () => {
    for (const id of [null, NaN, ' ', {}]) {
      expect(() => prepare([{ id: 1 }, { id }], [], { person: 'id', where: 'true' })).toThrow(
        'column "id" must say whose each row is, in text or a number, but row 2',
      );
    }
  });

  it('are the same from counted rows as from those rows written out', () => {
    const table = createTable({ id: [3, 1, 2, 1], x: [9, 2, 5, 8] }, { counts: [0, 3, 1, 1] });
    const options = { person: 'id', derive: { rows: 'count()' } };
    const prepared = prepareTable(table, specsOf([number('x'), number('rows')], options));
    expect(plain(prepared)).toEqual({ x: [3.5, 5], rows: [4, 1] });
    expect(prepared.counts).toBeUndefined();
  });

  it("keep their entries when all of another's rows are replaced by any number of others", () => {
    const cells = { x: fc.option(fc.double()), arm: fc.constantFrom('old', 'new', 'odd', null) };
    const rowsOf = (id) => fc.array(fc.record({ id, at: fc.nat(50), ...cells }), { minLength: 1 });
    const specs = specsOf([number('me'), number('y'), number('x'), ARM], {
      person: 'id',
      derive: { me: 'min(id)', y: 'sum(x) / count(arm == "new")' },
      where: 'x != 0 and count() < 4',
    });
    const others = (rows) => {
      const table = plain(
        prepareTable(
          rows.toSorted((a, b) => a.at - b.at),
          specs,
        ),
      );
      const entries = table.me.map((_, i) => Object.values(table).map((values) => values[i]));
      return { n: entries.length, entries: entries.filter(([me]) => me > 0) };
    };
    const [rest, one] = [rowsOf(fc.integer({ min: 1, max: 3 })), rowsOf(fc.constant(0))];
    const property = fc.property(rest, one, one, (common, a, b) => {
      expect(others([...common, ...a])).toEqual(others([...common, ...b]));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('a prepared table', () => {
  const doubled = specsOf([number('x')], { derive: { x: '2 * x' }, where: 'x > 2' });

  it('keeps every row and count, with a missing filter as false', () => {
    const table = prepareTable(createTable({ x: [1, 2, null] }, { counts: [4, 5, 6] }), doubled);
    expect(plain(table)).toEqual({ x: [NaN, 4, NaN], '(where)': [0, 1, 0] });
    expect(table.counts).toEqual([4, 5, 6]);
  });

  it('is right across batches', () => {
    const x = Array.from({ length: 9000 }, (_, row) => row);
    const options = { person: 'id', derive: { x: 'sum(x)' } };
    expect(prepare({ x, id: x.map((row) => row % 4500) }, [number('x')], options).x).toEqual(
      x.slice(0, 4500).map((id) => 2 * id + 4500),
    );
    expect(plain(prepareTable({ x }, doubled)).x.slice(2)).toEqual(x.slice(2).map((v) => 2 * v));
  });

  it('is not prepared twice, nor taken for another', () => {
    const table = prepareTable({ x: [2, 3] }, doubled);
    expect(plain(prepareTable(table, doubled)).x).toEqual([4, 6]);
    for (const other of [[number('x')], specsOf([number('x')], { where: 'x > 2' })]) {
      expect(() => prepareTable(table, other)).toThrow('read with another derive, where or person');
    }
  });

  it('comes from the right part of a study', () => {
    const study = createTable({}, { parts: [createTable({ x: [1] }), createTable({ x: [2] })] });
    expect(plain(prepareTable(study, [{ ...number('x'), part: 1 }])).x).toEqual([2]);
    expect(() => prepareTable(study, [number('x')])).toThrow('read for a study');
  });

  it('carries the rounding of a column, unless an expression would change its size', () => {
    const table = createTable({ x: [1, 2], z: [0, 1] }, { roundedTo: { x: 0.5 } });
    const filtered = specsOf([number('x')], { where: 'z' });
    expect(prepareTable(table, filtered).roundedTo).toEqual({ x: 0.5 });
    expect(() => prepareTable(table, doubled)).toThrow('column "x" rounded');
  });

  it('needs only the columns that are used', () => {
    const derive = { y: 'a + b', b: 'c', unused: 'd' };
    const specs = specsOf([number('y')], { derive, where: 'e', person: 'id' });
    expect(sourceColumns(specs).sort()).toEqual(['a', 'c', 'e', 'id']);
    expect(prepare({ z: [5, 5] }, [], { where: 'true' })).toEqual({ '(where)': [1, 1] });
  });
});
