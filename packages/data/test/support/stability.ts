import { checkPreparation, preparedColumns } from '@dpboot/mechanisms/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { binary, category, number, people, sorted } from './tables.js';

const COLUMNS = { id: 'text', x: 'double', g: 'text', t: 'text', b: 'text' };
const IDS = ['ann', 'bob', 'cy', 'di', 'ed', 'flo'];
const GROUPS = ['2024-1-5', '20', '21', 'a'];

/** Rows that are alike, so that whatever infers a type or a format from them will infer one. */
const rowsOf = (groups, texts) =>
  fc.array(
    fc.tuple(
      fc.constantFrom(0.1, 0.2, 0.3, 7, 20, NaN),
      fc.constantFrom(...groups),
      fc.constantFrom(...texts),
      fc.constantFrom('yes', 'no'),
    ),
    { minLength: IDS.length, maxLength: 2 * IDS.length },
  );
const ordinary = fc.oneof(
  rowsOf(['2024-1-5'], ['1.234', '2.345']),
  rowsOf(['20', '21'], ['1,234', '12,5', '13,5']),
  rowsOf(GROUPS, ['1,234', '12.5']),
  rowsOf(GROUPS, ['7', '8']),
);

const awkward = fc.tuple(
  fc.constantFrom(NaN, null, Infinity, -1e300, 1e17, 1e-300, 0, 30.5, 1),
  fc.constantFrom('g', 'A', ' a', 'unknown', '30.5', '020', '2024-01-05', 'NULL', '', null, "'/=%"),
  fc.constantFrom('12,5', '13,5', '12.5', '1,234', '1e3', '$5', 'NA', null, '7', '8', 't'),
  fc.constantFrom('yes', 'no', 'TRUE', '1.0', '0', '', null, 'b'),
);

const prepared = (specs, options) => preparedColumns(specs, checkPreparation(options));
const fine = (name) => ({ ...number(name, [-1e30, 1e30]), fine: true });
const groups = category('g', GROUPS);

const BY_ROW = [
  [number('x', [0, 100]), groups],
  [number('t'), binary('b')],
  [number('g', [0, 100])],
  [fine('x'), category('x ', ['0.1', '7'])],
  prepared([fine('y'), groups], { derive: { y: 't / x' }, where: 'g != "a" and x > 0.1' }),
];
const BY_PERSON = [
  prepared([number('x', [0, 100]), groups, binary('b')], { person: 'id' }),
  prepared([fine('s'), number('n', [0, 9])], {
    person: 'id',
    derive: { s: 'sum(x)', n: 'count(b)' },
    where: 'not isMissing(g)',
  }),
  prepared([fine('t')], { person: 'id', where: 'count() > 1 or max(x) > 0.2' }),
];

/** How many of the first table's people the second lacks. */
function differences(first, second) {
  const others = sorted(people(second));
  return sorted(people(first)).filter((person) => {
    const place = others.indexOf(person);
    if (place >= 0) others.splice(place, 1);
    return place < 0;
  }).length;
}

/**
 * For sources that differ in one person, either one is refused, or the tables differ in that person
 * and agree in all else. `load` is as for the engines' contract.
 */
export function stabilityContract(load, numRuns = 12) {
  async function check(neighbours, questions) {
    let compared = 0;
    const property = fc.asyncProperty(neighbours, async (pair) => {
      const reads = [await load(COLUMNS, pair[0]), await load(COLUMNS, pair[1])];
      for (const columns of questions) {
        const [first, second] = await Promise.all(
          reads.map((read) =>
            read({ columns }).catch((error) => {
              expect(error.code, error.stack).toMatch(/^(?:INVALID|AMBIGUOUS)_DATA$/);
            }),
          ),
        );
        if (!first || !second) continue;
        compared++;
        const rest = (table) => ({
          ...table,
          columns: null,
          counts: null,
          n: people(table).length,
        });
        expect(rest(second)).toEqual(rest(first));
        expect(differences(first, second)).toBeLessThanOrEqual(1);
      }
    });
    await fc.assert(property, { numRuns, endOnFailure: true });
    // A reader that refused everything would be stable too.
    expect(compared).toBeGreaterThan((numRuns * questions.length) / 3);
  }
  const withIds = (rows) => rows.map((row, index) => [IDS[index % IDS.length], ...row]);
  const header = Object.keys(COLUMNS).map((name) => (name === 'x' ? 0 : name));

  it('is stable when one row is replaced by an awkward one', () => {
    const replacement = fc.oneof(
      { weight: 5, arbitrary: awkward.map((row) => ['zed', ...row]) },
      fc.constantFrom(header, ['zed', null, null, null, null]),
    );
    const neighbours = fc
      .tuple(ordinary.map(withIds), fc.nat(), replacement)
      .map(([rows, place, row]) => [rows, rows.with(place % rows.length, row)]);
    return check(neighbours, BY_ROW);
  });

  it("is stable when all of a person's rows are replaced by any number of others", () => {
    const replacements = fc.array(fc.tuple(awkward, fc.nat(), fc.constantFrom(1, 1, 2, 40)), {
      minLength: 1,
      maxLength: 3,
    });
    const neighbours = fc
      .tuple(ordinary.map(withIds), fc.constantFrom(...IDS), fc.boolean(), replacements)
      .map(([rows, id, isRenamed, others]) => {
        const changed = rows.filter((row) => row[0] !== id);
        for (const [row, place, copies] of others) {
          const added = Array(copies).fill([isRenamed ? 'ANN' : id, ...row]);
          changed.splice(place % (changed.length + 1), 0, ...added);
        }
        return [rows, changed];
      });
    return check(neighbours, BY_PERSON);
  });
}
