import { readCsv } from '@dpboot/data';
import { strToU8, zipSync } from 'fflate';

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

const escaped = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function cellXml(value, address) {
  if (value === null || value === '') return '';
  if (Number.isNaN(value)) return `<c r="${address}" t="e"><v>#N/A</v></c>`;
  if (Number.isFinite(value)) return `<c r="${address}"><v>${value}</v></c>`;
  if (typeof value === 'boolean') return `<c r="${address}" t="b"><v>${+value}</v></c>`;
  return `<c r="${address}" t="inlineStr"><is><t>${escaped(String(value))}</t></is></c>`;
}

function sheetXml(rows) {
  const row = (values, i) =>
    `<row r="${i + 1}">${values.map((value, j) => cellXml(value, 'ABCDEF'[j] + (i + 1))).join('')}</row>`;
  return `<worksheet><sheetData>${typeof rows === 'string' ? rows : rows.map(row).join('')}</sheetData></worksheet>`;
}

/** An .xlsx file. Each sheet is its name, its rows or their XML, and perhaps "hidden" or "chart". */
export function workbook(sheets) {
  const each = (write) => sheets.map(([name, , kind], i) => write(name, i + 1, kind)).join('');
  const tabs = each(
    (name, i, kind) =>
      `<sheet name="${escaped(name)}" sheetId="${i}"${kind === 'hidden' ? ' state="hidden"' : ''} r:id="r${i}"/>`,
  );
  const links = each(
    (_, i, kind) =>
      `<Relationship Id="r${i}" Type="${RELATIONS}/${kind === 'chart' ? kind : 'work'}sheet" Target="worksheets/sheet${i}.xml"/>`,
  );
  const files = {
    'xl/workbook.xml': `<workbook xmlns:r="${RELATIONS}"><sheets>${tabs}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links}</Relationships>`,
    ...Object.fromEntries(
      sheets.map(([, rows], i) => [`xl/worksheets/sheet${i + 1}.xml`, sheetXml(rows)]),
    ),
  };
  const entries = Object.entries(files).map(([name, xml]) => [name, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(entries)));
}

/** Loads rows as a workbook, with the signature of the engines' contract. */
export async function loadWorkbook(columns, rows) {
  const file = workbook([['People', [Object.keys(columns), ...rows]]]);
  return (options) => readCsv(file, options);
}
