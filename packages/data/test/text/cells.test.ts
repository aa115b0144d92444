import { readCsv } from '@dpboot/data';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { binary, category, cells, failure, number } from '../support/tables.js';

async function read(texts, { spec = number('x'), between = ';', ...options } = {}) {
  const file = ['x', ...texts].map((text, id) => `${id || 'id'}${between}"${text}"\n`).join('');
  return cells((await readCsv(file, { columns: [spec], ...options })).columns.x);
}

describe('numbers', () => {
  it.each([
    ['.5', 0.5],
    ['5.', 5],
    ['+007', 7],
    ['-0', 0],
    ['−1,5', -1.5],
    ['0,123', 0.123],
    ['1234,567', 1234.567],
    ['1,234E+03', 1234],
    ['1,234,567', 1234567],
    ['1.234.567,8', 1234567.8],
    ['1\u202f234,567', 1234.567],
    ['1’234.5', 1234.5],
    ['12,34,567.5', 1234567.5],
    ['-$5', -5],
    ['US$ -5', -5],
    ['$ (5.00)', -5],
    ['(5,00 €)', -5],
    ['5-', -5],
    ['CHF 5', 5],
    ['5 zł', 5],
    ["'5", 5],
    ['-Inf', -Infinity],
    ['1e999', Infinity],
    ['9007199254740993', 9007199254740992],
  ])('reads %j as %d', async (text, value) => {
    expect(await read([text])).toEqual([value]);
  });

  it.each(
    '- . 1e 0x10 1_000 10² 1,23,4 1.2.3 01.02.2024 2024-01-02 12:30 5k 5kg <5 (5 --5 -(5) $5€ 1,234.567,8 #DIV/0!'
      .split(' ')
      .concat('12 34', 'none'),
  )('refuses %j', async (text) => {
    const error = await failure(read(['2', text]));
    expect(error).toMatchObject({ code: 'INVALID_DATA', argument: 'missingValues' });
    expect(error.message).toMatch(/^line 3, column "x": .* missingValues \(--missing-value\)/);
  });

  // The expected text comes from ICU, through Intl.
  it.each([
    ['en-US', 'USD'],
    ['de-DE', 'EUR'],
    ['fr-FR', 'EUR'],
    ['de-CH', 'CHF'],
    ['en-IN', 'INR'],
    ['pt-BR', 'BRL'],
    ['sv-SE', 'SEK'],
    ['nl-NL', 'EUR'],
  ])('reads money as %s writes it', async (locale, currency) => {
    const style = { style: 'currency', currency, currencySign: 'accounting' };
    const { format } = new Intl.NumberFormat(locale, style);
    const amounts = fc.array(fc.integer().map((cents) => cents / 100));
    await fc.assert(
      fc.asyncProperty(amounts, async (values) => {
        expect(await read(values.map(format))).toEqual(values);
      }),
    );
  });

  it('gives the double that Number gives', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(fc.stringMatching(/^-?\d{1,12}\.\d{1,12}$/)), async (texts) => {
        expect(await read(texts, { between: ',' })).toEqual(texts.map((text) => Number(text) + 0));
      }),
    );
  });

  it.each([
    [['5%'], /percentage/],
    [['$5', '€5'], /^line 3.*another currency than "\$5" on line 2/],
    [['T', '0.3'], /^line 2.*"T" is not a number/],
    [['0.3', 'T'], /^line 3.*"T" is not a number/],
  ])('does not guess at %j', async (texts, message) => {
    expect((await failure(read(texts))).message).toMatch(message);
  });
});

describe('the decimal mark', () => {
  it.each([
    [['1,234', '2.5'], {}, [1234, 2.5]],
    [['1,234', '2,5', '3,5', '4,567'], {}, [1.234, 2.5, 3.5, 4.567]],
    [['1.234', '2,5', '3,5'], { between: ',' }, [1234, 2.5, 3.5]],
    [['1.234', '2'], { between: ',' }, [1.234, 2]],
    [['1.234', '2.345'], { between: '\t', spec: number('x', [0, 10]) }, [1.234, 2.345]],
    [['1,234', '1.234'], { decimal: ',' }, [1.234, 1234]],
    [['1,234', '1.234'], { decimal: '.' }, [1234, 1.234]],
  ])('of %j with %j is settled', async (texts, options, values) => {
    expect(await read(texts, options)).toEqual(values);
  });

  it.each([
    [['2', '1,234'], { between: ',' }],
    [['2', '1,234'], {}],
    [['2', '1.234'], {}],
    [['2,5', '1,234'], {}],
    [['987', '1.234'], { between: '\t', spec: number('x', [0, 10]) }],
    [['NA', '1.234'], { between: '\t' }],
    [['2', '€1.234'], { between: ',' }],
    [['2.5', '2,5'], {}],
    [['2', '2,5'], { decimal: '.' }],
  ])('of %j with %j is asked for', async (texts, options) => {
    const error = await failure(read(texts, options));
    expect(error.argument).toBe('decimal');
    expect(error.message).toMatch(/^line 3, column "x": .*decimal \(--decimal\)/);
  });

  it('never lets one row change the value of another', async () => {
    const cell = fc.constantFrom(
      '1.234',
      '2.345',
      '1,234',
      '2.5',
      '2,5',
      '7',
      '€7',
      '',
      '1.234.567',
    );
    const between = fc.constantFrom(',', ';', '\t');
    const spec = fc.constantFrom(number('x'), number('x', [0, 10]));
    const others = fc.array(cell, { maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(others, cell, cell, between, spec, async (others, a, b, between, spec) => {
        const [first, second] = await Promise.allSettled(
          [a, b].map((row) => read([row, ...others], { between, spec })),
        );
        if (first.value && second.value)
          expect(first.value.slice(1)).toEqual(second.value.slice(1));
      }),
      { numRuns: 2000 },
    );
  });
});

describe('missing values', () => {
  const specs = [number('x'), binary('x'), category('x', ['1'])];

  it.each(specs)('are found in a $type column', async (spec) => {
    const texts = ['', ' ', 'NA', 'n/a', 'NaN', 'NULL', '#N/A', '\\N', ' Unknown', '-999.0'];
    const missingValues = ['unknown', '-999'];
    expect(await read(texts, { spec, missingValues })).toEqual(texts.map(() => null));
  });

  it.each(specs)('can be refused in a $type column', async (spec) => {
    const error = await failure(read(['1', 'NA'], { spec, refuseMissing: true }));
    expect(error).toMatchObject({ code: 'MISSING_VALUE', argument: 'missing' });
    expect(error.message).toMatch(/^line 3, column "x": "NA" .* missing \(--missing\)/);
  });

  it('are found behind a thousands separator', async () => {
    expect(await read(['9,999', '2.5', '9,999'], { missingValues: ['9999'] })).toEqual([
      null,
      2.5,
      null,
    ]);
  });

  it('differ from blank lines in a lone column', async () => {
    const table = await readCsv('x\n1,5\n\n""\n', { columns: [number('x')] });
    expect(cells(table.columns.x)).toEqual([1.5, null]);
  });
});

describe('yes or no', () => {
  it('is read in a binary column, and in a column of numbers that holds nothing else', async () => {
    for (const spec of [binary('x'), number('x', [0, 1])]) {
      const texts = ['Yes', 'n', 'TRUE', 'falsch', '1.0', '0'];
      expect(await read(texts, { spec })).toEqual([1, 0, 1, 0, 1, 0]);
    }
  });

  it.each(['2', '0.5', 'maybe'])('is not %j', async (text) => {
    expect((await failure(read([text], { spec: binary('x') }))).message).toMatch(/is not 0 or 1/);
  });
});

describe('categories', () => {
  it.each([
    [
      ['New York', 'Straße'],
      [' new  york', 'STRASSE', 'York'],
      ['New York', 'Straße', ''],
    ],
    [
      ['a', 'A'],
      ['A ', 'a'],
      ['A', 'a'],
    ],
    [
      ['NA', 'EU'],
      ['NA', 'NULL', 'None'],
      ['NA', null, ''],
    ],
    [
      ['1', '2.5', '100'],
      ['1.0', '2,50', '01', '100.00', '1,000'],
      ['1', '2.5', '', '100', ''],
    ],
    [['true'], ['Yes', '1', 't', 'no'], ['true', 'true', 'true', '']],
    [
      ['NO', 'SE'],
      ['0', 'no'],
      ['', 'NO'],
    ],
  ])('%j take %j', async (levels, texts, expected) => {
    expect(await read(texts, { spec: category('x', levels) })).toEqual(expected);
  });

  it('count a value off the list as missing if the statistic does', async () => {
    const spec = category('x', ['a'], 'missing');
    expect(await read(['a', 'b'], { spec })).toEqual(['a', null]);
    const { message } = await failure(read(['b'], { spec, refuseMissing: true }));
    expect(message).toContain('"b" is missing or not among ["a"]');
  });

  it('refuse a spelling that fits two levels', async () => {
    const error = await failure(read(['Ab'], { spec: category('x', ['ab', 'AB']) }));
    expect(error.code).toBe('AMBIGUOUS_DATA');
  });
});
