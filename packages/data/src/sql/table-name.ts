import { invalidArgument } from '@dpboot/numeric';

const NAME_PART = /"((?:[^"]|"")+)"|([^."][^.]*)/gy;

/** The parts of `schema.table`. A part in double quotes may hold dots. */
export function tableParts(table: unknown): string[] {
  const parts: string[] = [];
  const pattern = new RegExp(NAME_PART);
  while (typeof table === 'string' && !table.includes('\0')) {
    const part = pattern.exec(table);
    if (!part) break;
    parts.push(part[2] ?? part[1].replaceAll('""', '"'));
    if (pattern.lastIndex === table.length) return parts;
    if (table[pattern.lastIndex++] !== '.') break;
  }
  throw invalidArgument('table', 'the name of a table or view, such as people or hr.people', table);
}
