import { readCsv } from 'dpboot';
import { describe, expect, test } from 'vitest';
import { asSentence, fieldAtFault, inPageTerms } from '../src/ui/blame.js';
import {
  EntryError,
  readFormulas,
  readList,
  readNumber,
  readOptionalNumber,
} from '../src/ui/entries.js';

const holding = (value) => ({ control: { value } });

describe('numbers', () => {
  test.each([
    [' 2500 ', 2500],
    ['−5', -5],
    ['.5', 0.5],
    ['1E-6', 1e-6],
  ])('%j is %d', (text, value) => expect(readNumber(holding(text), '')).toBe(value));

  test.each(['1,500', '0x10', 'Infinity', '1e', '5%', '1 2'])('%j is refused', (text) => {
    const field = holding(text);
    expect(() => readNumber(field, '')).toThrow(expect.objectContaining({ field, isBlank: false }));
  });

  test('a blank is never 0', () => {
    expect(readOptionalNumber(holding(' '))).toBeUndefined();
    const blank = expect.objectContaining({ message: 'Give ε', isBlank: true });
    expect(() => readNumber(holding(' '), 'Give ε')).toThrow(blank);
  });
});

test.each([
  ['north, south west,', ['north', 'south west']],
  ['"Paris, TX" , "6"" pipe",5" pipe', ['Paris, TX', '6" pipe', '5" pipe']],
  ['"open, b', ['"open', 'b']],
])('the list %j', (text, items) => expect(readList(holding(text), '')).toEqual(items));

test('derived columns are read a line each', () => {
  const text = 'log pay = log(pay)\n\n`a=b`=x == 1\n';
  expect(readFormulas(holding(text))).toEqual({ 'log pay': 'log(pay)', 'a=b': 'x == 1' });
  expect(readFormulas(holding(' \n'))).toBeUndefined();
  expect(() => readFormulas(holding('a = 1\na = 2'))).toThrow(/derived twice/);
  for (const line of ['x == 1', 'x >= 1', '= 1', 'x']) {
    expect(() => readFormulas(holding(line))).toThrow(/name = expression/);
  }
});

test('an error goes to the field that matches its argument most closely', () => {
  const fields = { x: 'x', 'x.bounds': 'x’s bounds', bounds: 'bounds', epsilon: 'ε' };
  const blamed = (argument) => fieldAtFault({ argument }, fields);
  expect(['x.bounds', 'x.column', 'privacy.epsilon'].map(blamed)).toEqual(['x’s bounds', 'x', 'ε']);
  expect([undefined, 'constructor'].map(blamed)).toEqual([undefined, undefined]);
  expect(fieldAtFault(new EntryError('', 'its own'), fields)).toBe('its own');
});

test.each([
  ['bounds must differ', 'Bounds must differ.'],
  ['resampleSize must be whole.', 'resampleSize must be whole.'],
  ['n must be 2 or more', 'n must be 2 or more.'],
])('%j as a sentence', (message, sentence) => expect(asSentence({ message })).toBe(sentence));

describe('an error in the page’s terms', () => {
  const fields = {
    decimal: { label: 'Decimal mark' },
    resampleSize: { label: 'Rows in each, m' },
    where: { label: 'Filter' },
    by: { label: 'Group by' },
  };

  test('the reader’s advice names the field, and no flag', async () => {
    const columns = [{ type: 'number', name: 'x', bounds: [0, 1] }];
    const error = await readCsv(new Blob(['x;y\n1,500;a\n']), { columns }).catch((e) => e);
    expect(error.message).toContain('--decimal');
    expect(inPageTerms(error, fields)).toMatch(/^[^-]*Set “Decimal mark” to[^-]*$/);
  });

  test.each([
    ['resampleSize must be whole', 'resampleSize', '“Rows in each, m” must be whole'],
    ["Try decimal: 'comma', not x: 'y'", undefined, "Try “Decimal mark” set to comma, not x: 'y'"],
    ['where cannot go with a penalty', 'where', '“Filter” cannot go with a penalty'],
    [
      'a count needs where or by. Go by it',
      'where',
      'a count needs “Filter” or “Group by”. Go by it',
    ],
    ['set table (--table)', 'table', 'set table'],
    ['"resampleSize" is no column', 'resampleSize', '"resampleSize" is no column'],
  ])('%j', (message, argument, text) =>
    expect(inPageTerms({ message, argument }, fields)).toBe(text),
  );
});
