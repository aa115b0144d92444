import type { Field } from './fields.js';

type TextField = Field<HTMLInputElement | HTMLSelectElement>;

/** A mistake that the page finds by itself, in a field that it knows. */
export class EntryError extends Error {
  constructor(
    message: string,
    readonly field: Field,
    /** A field that is only not filled in yet is no mistake until the form is sent. */
    readonly isBlank = false,
  ) {
    super(message);
  }
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** The number in `text`, which was typed in `field`. A comma is refused: 1,500 has two readings. */
export function parseNumber(text: string, field: Field, prompt: string): number {
  const plain = text.trim().replaceAll('−', '-');
  if (plain === '') throw new EntryError(prompt, field, true);
  if (DECIMAL.test(plain)) return Number(plain);
  throw new EntryError(`“${plain}” is not a plain number, such as 2500, 0.5 or 1e-6`, field);
}

export function readNumber(field: TextField, prompt: string): number {
  return parseNumber(field.control.value, field, prompt);
}

export function readOptionalNumber(field: TextField): number | undefined {
  return field.control.value.trim() === '' ? undefined : readNumber(field, '');
}

export function readText(field: TextField, prompt: string): string {
  if (field.control.value.trim() === '') throw new EntryError(prompt, field, true);
  return field.control.value;
}

/** Values between commas. One that holds a comma goes in double quotes. */
export function readList(field: TextField, prompt: string): string[] {
  const items = readText(field, prompt).matchAll(/\s*(?:"((?:[^"]|"")*)"\s*|([^,]*))(?:,|$)/g);
  return [...items]
    .map(([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare.trim())
    .filter((item) => item !== '');
}

/** Lines such as `logWage = log(wage)`, with `undefined` for one that is not of that form. */
export function parseFormulas(text: string): ([name: string, formula: string] | undefined)[] {
  return text
    .split('\n')
    .filter((line) => line.trim() !== '')
    .map((line) => {
      const [, quoted, bare, formula] =
        /^\s*(?:`([^`]+)`\s*|([^=<>!]+))=(?!=)(.*)$/.exec(line) ?? [];
      const name = quoted ?? bare?.trim();
      return name ? [name, formula.trim()] : undefined;
    });
}

export function readFormulas(
  field: Field<HTMLTextAreaElement>,
): Record<string, string> | undefined {
  const formulas = new Map<string, string>();
  for (const line of parseFormulas(field.control.value)) {
    if (!line) throw new EntryError('Write each line as name = expression', field);
    if (formulas.has(line[0])) throw new EntryError(`“${line[0]}” is derived twice`, field);
    formulas.set(...line);
  }
  return formulas.size > 0 ? Object.fromEntries(formulas) : undefined;
}
