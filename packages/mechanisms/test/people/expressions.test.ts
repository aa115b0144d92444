import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkPreparation, preparedColumns, prepareTable } from '../../src/people/index.js';

const NUMBER = { type: 'number', name: 'y', bounds: [0, 1] };

function valuesOf(expression, data, spec = NUMBER, others = {}) {
  const preparation = checkPreparation({ derive: { y: expression, ...others } });
  const column = prepareTable(data, preparedColumns([spec], preparation)).columns.y;
  return Array.from(column.codes ?? column);
}

describe('an expression', () => {
  const row = {
    a: [2],
    b: [-3],
    gap: [null],
    t: ['south'],
    'odd `name': [7],
    'x.y': [5],
    no: [false],
  };

  it.each([
    ['1 + 2 * 3 - 4 / 8', 6.5],
    ['10 - 3 - 2', 5],
    ['-a^2', -4],
    ['(-a)^2 + 2 * a^3', 20],
    ['b % a', 1],
    ['`odd ``name` + x.y', 12],
    ['log(exp(a)) + sqrt(9) + abs(b) + floor(-0.5)', 7],
    ['least(a, b, 0) * greatest(a, b)', -6],
    ['not a > 5 and b > 0', 0],
    ['not (a > 5 and b > 0)', 1],
    ['a > 0 or b > 0 and no', 1],
    ['(a > 0) + (b > 0) + true', 2],
    ['a + 1 in [1, 3]', 1],
    ['b not in (-3)', 0],
    [`t == "south" and 'west' != t and t in ("east", "south")`, 1],
    ['no == false', 1],
    ['if(a > 0, "p", t) == "p"', 1],
    ['gap + 1', NaN],
    ['gap != 1', NaN],
    ['gap not in ["a"]', NaN],
    ['greatest(gap, 1)', NaN],
    ['gap > 0 and false', 0],
    ['gap > 0 and true', NaN],
    ['gap > 0 or true', 1],
    ['gap > 0 or false', NaN],
    ['if(gap > 0, 1, 1)', NaN],
    ['if(a > 0, a, gap)', 2],
    ['if(b < 0, null, b)', NaN],
    ['isMissing(gap) + isMissing(t) + isMissing(1 / 0)', 2],
    ['0 / 0', NaN],
    ['a % 0', NaN],
    ['log(0)', NaN],
    ['sqrt(b)', NaN],
    ['exp(1000)', 1e150],
    ['1e999 - 1e200', 0],
    ['-1e100 * 1e100', -1e150],
    ['1e-100 * 1e-100', 0],
  ])('%s is %s', (expression, expected) => {
    expect(valuesOf(expression, row)).toEqual([expected]);
  });

  it('serves as yes or no, and as a category', () => {
    const data = { age: [25, 31, 47, null], t: ['a', 'b', 'c', null] };
    const among = (...levels) => ({ type: 'category', name: 'y', levels, unlisted: 'allowed' });
    const binary = { type: 'binary', name: 'y' };
    expect(valuesOf('floor(age / 10) - 2', data, binary)).toEqual([0, 1, NaN, NaN]);
    expect(valuesOf('floor(age / 10)', data, among('3', '2'))).toEqual([1, 0, 2, -1]);
    expect(valuesOf('age > 30', data, among('true', 'false'))).toEqual([1, 0, 0, -1]);
    expect(valuesOf('if(age < 30, "Young", t)', data, among('b', 'young'))).toEqual([1, 0, 2, -1]);
    expect(() => valuesOf('age > 30', data, among('old'))).toThrow('is never among ["old"]');
    expect(() => valuesOf('"a"', data)).toThrow('the statistic needs a number');
  });

  it('uses other derived columns, which hide the source but in their own definition', () => {
    expect(valuesOf('y + w', { y: [1], w: [10] }, NUMBER, { w: 'w * k', k: '2' })).toEqual([21]);
  });

  it('gives a finite number or a missing value, whatever the data', () => {
    const { expression } = fc.letrec((tie) => ({
      expression: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom('a', 'b', '0'),
        fc
          .tuple(tie('expression'), fc.constantFrom(...'+-*/%<'), tie('expression'))
          .map((parts) => `(${parts.join(' ')})`),
        fc
          .tuple(fc.constantFrom('log', 'exp', 'sqrt', 'floor'), tie('expression'))
          .map(([name, operand]) => `${name}(${operand})`),
      ),
    }));
    const property = fc.property(expression, fc.double(), fc.double(), (text, a, b) => {
      const [value] = valuesOf(text, { a: [a], b: [b] });
      expect(Math.abs(value) > 1e150 || (value !== 0 && Math.abs(value) < 1e-150)).toBe(false);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('a bad expression', () => {
  it.each([
    ['region ▶= "south"', 'Write == to compare'],
    ['a > 1 ▶&& b > 1', 'Write and'],
    ['a > 1 ▶AND b > 1', 'Write and'],
    ['▶!a', 'Write not'],
    ['a ▶** 2 > 1', 'Write ^'],
    ['a ▶? 1 : 2', 'Write if'],
    ['hours ▶worked > 1', 'backticks'],
    ['a > 1 and▶', 'ends too soon'],
    ['(a > 1▶', 'bracket is never closed'],
    ['a > 1▶)', 'cannot stand here'],
    ['a == "b▶', 'quote is never closed'],
    ['least(a ▶b) > 1', 'cannot stand here'],
    ['2▶x > 1', 'runs into a name'],
    ['1 < a ▶< 3', 'cannot be chained'],
    ['1 + ▶lg(a) > 1', 'there is no function "lg"'],
    ['▶constructor(a)', 'there is no function'],
    ['▶a["b"]("c")', 'no name or call'],
    ['▶log(a, 2) > 1', 'takes 1 value, not 2'],
    ['a^▶0.5 > 1', 'whole number'],
    ['a < ▶"b"', 'this is text, but a number is needed'],
    ['a + 1 == ▶"b"', 'cannot equal a number'],
    ['a == ▶null', 'isMissing'],
    ['a in [1, ▶b]', 'list of numbers or of quoted text'],
    ['a == ▶[1]', 'can only follow in'],
    ['b and a ▶+ 1', 'a test is needed'],
    ['if(a, "x", ▶1) == "x"', 'one branch'],
    ['▶sum(a) > 1', 'needs person'],
  ])('%s', (marked, problem) => {
    const check = () => checkPreparation({ where: marked.replace('▶', '') });
    expect(check).toThrow(`where, character ${marked.indexOf('▶') + 1} (${marked}): `);
    expect(check).toThrow(problem);
  });

  it('is refused in a derived column that nothing uses', () => {
    const check = (derive) => () => checkPreparation({ derive, person: 'id' });
    expect(check({ a: 'b + 1', b: 'a' })).toThrow('"b" is derived from itself');
    expect(check({ a: 'sum(x)', b: 'max(a)' })).toThrow('(max(▶a)): this has one value a person');
    expect(check({ a: 3 })).toThrow('derive must be an expression in a string for "a"');
    expect(check({ id: '1' })).toThrow('person must be a column of the source');
  });

  it('meets a limit before it meets the stack or the clock', () => {
    const chain = (length, text) =>
      Object.fromEntries(Array.from({ length }, (_, i) => [`c${i}`, text(`c${i + 1}`)]));
    for (const where of [
      '('.repeat(3000),
      '-'.repeat(3000),
      'not '.repeat(900),
      `${'1+'.repeat(1900)}1`,
    ]) {
      expect(() => checkPreparation({ where })).toThrow('nest more than 100 deep');
    }
    expect(() => checkPreparation({ where: 'a'.repeat(4001) })).toThrow('4000 characters');
    const check = (derive) => () => checkPreparation({ derive });
    expect(check(chain(200, (next) => `${next} + 1`))).toThrow('100 deep');
    expect(check(chain(40, (next) => `${next} + ${next}`))).toThrow('2000 terms');
    expect(check(chain(201, () => '1'))).toThrow('the limit is 200');
  });

  it('never gives an error that is not ours', () => {
    const pieces = [
      ...'ab1.e"`()[],+-*^<=!?; \\',
      'not ',
      ' in ',
      ' and ',
      'if(',
      'sum(',
      'null',
      '==',
    ];
    const property = fc.property(
      fc.array(fc.constantFrom(...pieces), { maxLength: 8 }),
      (parts) => {
        try {
          checkPreparation({ derive: { y: parts.join('') }, person: 'id' });
        } catch (error) {
          expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', argument: 'derive' });
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
