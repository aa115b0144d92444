import { readCsv, readCsvHeader } from '@dpboot/data';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { binary, category, failure, number, people } from '../support/tables.js';
import { workbook } from '../support/workbook.js';

const x = number('x');
const read = async (file, options) => people(await readCsv(file, { columns: [x], ...options }));
const column = (...values) => ['x', ...values].map((value) => [value]);

describe('a workbook', () => {
  const file = workbook([
    [
      'People',
      [['Survey; March'], [], ['x', 'g', 'ok'], [1.234, 'a, "b"\nc', true], [null, 'd', false]],
    ],
    ['Notes', column(2, 'NA', 'two')],
    ['1', column(3)],
  ]);

  it('is read from its first sheet by the rules for text', async () => {
    const columns = [x, category('g', ['a, "b" c']), binary('ok')];
    expect(await read(file, { columns })).toEqual([
      [1.234, 'a, "b" c', 1],
      [null, '', 0],
    ]);
    expect(await readCsvHeader(file)).toEqual(['x', 'g', 'ok']);
  });

  it('is read from the sheet that is named, and an error gives the row', async () => {
    for (const sheet of ['Notes', ' notes', 2, '2']) {
      expect((await failure(read(file, { sheet }))).message).toMatch(/^line 4, column "x": "two"/);
    }
    expect(await read(file, { sheet: '1' })).toEqual([[3]]);
    for (const sheet of ['Wages', 4]) {
      expect((await failure(read(file, { sheet }))).message).toContain('["People", "Notes", "1"]');
    }
  });

  it('starts at the first sheet that shows, and names the others when that lacks a column', async () => {
    const tabs = workbook([
      ['Old', column(1), 'hidden'],
      ['Chart', [], 'chart'],
      ['About', [['Exported in March']]],
      ['R&D', column(2)],
      ['Empty', []],
    ]);
    const { message } = await failure(read(tabs));
    expect(message).toMatch(/sheet is "About".*\["R&D", "Empty", "Old"\].*--sheet/);
    expect(message).not.toContain('delimiter');
    expect((await failure(read(tabs, { sheet: 'Empty' }))).message).toContain('--sheet');
    for (const sheet of ['R&D', 2]) expect(await read(tabs, { sheet })).toEqual([[2]]);
    expect(await read(tabs, { sheet: 'Old' })).toEqual([[1]]);
  });

  it.each([NaN, ' '])('keeps last rows that hold only %s, as it does others', async (cell) => {
    for (const header of [['x'], ['x', 'y']]) {
      const last = workbook([['A', [header, [1], [cell], [cell]]]]);
      expect(await read(last, { blankRows: 'missing' })).toEqual([[1], [null], [null]]);
      expect((await readCsv(last, { columns: [x] })).skippedLine).toBe(3);
    }
  });

  it('takes cells that hold only a format for no rows', async () => {
    const rows = [
      '<c r="A1" t="str"><v>x</v></c>',
      '<c r="A2"><v>1</v></c>',
      '<c r="A3"/>',
      '<c r="A4"></c>',
    ];
    const padded = workbook([['A', rows.map((cells) => `<row>${cells}</row>`).join('')]]);
    expect(await read(padded, { blankRows: 'missing' })).toEqual([[1]]);
  });

  it('never takes a number for thousands, whatever its text cells say', async () => {
    const mixed = workbook([['A', column(1.234, '2,5', '3,5')]]);
    expect((await failure(read(mixed))).argument).toBe('decimal');
    expect(await read(mixed, { decimal: ',' })).toEqual([[1.234], [2.5], [3.5]]);
  });

  it('takes no option of text, and text no sheet', async () => {
    expect((await failure(read(file, { delimiter: ';' }))).argument).toBe('delimiter');
    for (const text of ['x\n1\n', Buffer.from('x\n1\n')]) {
      expect((await failure(read(text, { sheet: 1 }))).argument).toBe('sheet');
    }
  });

  it('is refused if it is larger than it claims, or than the limits', async () => {
    const claiming = (size) => {
      const copy = Buffer.from(file);
      copy.writeUInt32LE(size, copy.lastIndexOf('PK\x01\x02') + 24);
      return copy;
    };
    expect((await failure(read(claiming(50)))).message).toContain('no sound Excel workbook');
    expect((await failure(read(claiming(2 ** 30)))).message).toContain('bytes when unpacked');
    const sparse = (xml) => failure(read(workbook([['A', xml]])));
    const corner = await sparse('<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>');
    expect(corner.code).toBe('LIMIT_EXCEEDED');
    expect((await sparse('<row r="1e9"></row>')).code).toBe('INVALID_DATA');
  });

  it.each([
    ['cut short', file.subarray(0, -30)],
    ['another archive', zipSync({ 'wages.csv': strToU8('x\n1\n') })],
    ['broken inside', workbook([['A', '<row r="2"></row><row r="1"></row>']])],
  ])('is refused if it is %s', async (_, bytes) => {
    expect((await failure(read(bytes))).message).toContain('no sound Excel workbook');
  });
});
