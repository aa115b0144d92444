import { showValue } from '@dpboot/numeric';
import { settledBy } from '../remedy.js';
import { findName } from '../spelling.js';
import { type Entry, notWorkbook, unpack } from './archive.js';

/** A worksheet, as the workbook lists it. */
export interface Sheet {
  readonly name: string;
  /** Its place among all tabs, from 1. */
  readonly place: number;
  /** The archive's entry for its cells. */
  readonly path: string;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const ATTRIBUTE = /\s(?:\w+:)?(\w+)\s*=\s*(?:"([^"<]*)"|'([^'<]*)')/gy;

function unescaped(text: string): string {
  return text.replace(
    /&(?:#(\d{1,6}|x[\da-f]{1,5})|(\w+));/gi,
    (whole, code?: string, name = '') =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name as string] ?? whole),
  );
}

/** The attributes of each element with this name. */
async function elementsOf(entries: readonly Entry[], path: string, name: string) {
  const entry = entries.findLast((entry) => entry.name === path);
  if (!entry) throw notWorkbook();
  const xml = new TextDecoder().decode(await unpack(entry)).replace(/\s+/g, ' ');
  return Array.from(xml.matchAll(new RegExp(`<(?:\\w+:)?${name}( [^<]*)`, 'g')), ([, tag]) => {
    const pairs = Array.from(tag.matchAll(ATTRIBUTE), ([, key, double, single]) => [
      key,
      unescaped(double ?? single),
    ]);
    return Object.fromEntries(pairs) as Partial<Record<string, string>>;
  });
}

/** The worksheets in the order of their tabs, and then the hidden ones. A chart is no worksheet. */
export async function sheetsOf(entries: readonly Entry[]): Promise<Sheet[]> {
  const tabs = await elementsOf(entries, 'xl/workbook.xml', 'sheet');
  const links = await elementsOf(entries, 'xl/_rels/workbook.xml.rels', 'Relationship');
  const targets = new Map(
    links.flatMap(({ Id, Type, Target }) => (Type?.endsWith('/worksheet') ? [[Id, Target]] : [])),
  );
  const sheets = tabs.flatMap(({ name = '', id, state = 'visible' }, index) => {
    const target = targets.get(id);
    if (!target) return [];
    const path = target.startsWith('/') ? target.slice(1) : `xl/${target}`;
    return { name, place: index + 1, path, isHidden: state !== 'visible' };
  });
  if (sheets.length === 0) throw notWorkbook();
  return sheets.sort((a, b) => +a.isHidden - +b.isHidden);
}

/** By name, or else by place, which a flag gives as text. */
export function chooseSheet(sheets: readonly Sheet[], choice: string | number): Sheet {
  const names = sheets.map(({ name }) => name);
  const named = typeof choice === 'string' ? findName(choice, names) : [];
  const sheet = sheets[named.length === 1 ? named[0] : Number(choice) - 1] as Sheet | undefined;
  if (sheet) return sheet;
  const problem = `the workbook has no sheet ${showValue(choice)}. Its sheets are ${showValue(names)}`;
  throw settledBy('sheet', 'INVALID_ARGUMENT', problem, 'Set {} to one of them');
}
