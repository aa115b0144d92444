import { readCsv, readCsvHeader } from '@dpboot/data';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { binary, category, failure, number, people } from '../support/tables.js';

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

function sheetXml(rows) {
  const cell = (value, address) => {
    if (typeof value === 'number') return `<c r="${address}"><v>${value}</v></c>`;
    if (typeof value === 'boolean') return `<c r="${address}" t="b"><v>${+value}</v></c>`;
    return value ? `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>` : '';
  };
  const row = (values, i) =>
    `<row r="${i + 1}">${values.map((value, j) => cell(value, 'ABCD'[j] + (i + 1))).join('')}</row>`;
  return `<worksheet><sheetData>${typeof rows === 'string' ? rows : rows.map(row).join('')}</sheetData></worksheet>`;
}

function workbook(sheets) {
  const each = (write) => sheets.map(([name], i) => write(name, i + 1)).join('');
  const files = {
    'xl/workbook.xml': `<workbook xmlns:r="${RELATIONS}"><sheets>${each((name, i) => `<sheet name="${name}" sheetId="${i}" r:id="r${i}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, i) => `<Relationship Id="r${i}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${i}.xml"/>`)}</Relationships>`,
    ...Object.fromEntries(
      sheets.map(([, rows], i) => [`xl/worksheets/sheet${i + 1}.xml`, sheetXml(rows)]),
    ),
  };
  const entries = Object.entries(files).map(([name, xml]) => [name, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(entries)));
}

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
