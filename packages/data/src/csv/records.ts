import Papa from 'papaparse';

export type Row = readonly string[];

/** The complete rows at the start of some text. */
export interface Records {
  readonly rows: readonly Row[];
  /** How much of the text they take. */
  readonly length: number;
  /** The first row, complete or not, with text after a closing quote. */
  readonly brokenRow: number | undefined;
}

/** Parses up to the last line ending that is outside quotes, or only the first `most` rows. */
export function parseRecords(text: string, delimiter: string, most?: number): Records {
  const fastMode = most === undefined ? undefined : false;
  const parser = new Papa.Parser({ delimiter, newline: '\n', preview: most, fastMode });
  const lines = text.slice(0, text.lastIndexOf('\n') + 1);
  const { data, errors, meta } = parser.parse(lines, 0, true) as Papa.ParseResult<string[]>;
  return { rows: data, length: meta.cursor, brokenRow: errors.at(0)?.row };
}

/** A row with the line on which it starts. */
export interface NumberedRow {
  readonly row: Row;
  readonly line: number;
}

/** The sound rows at the start of some text. */
export function numberedRows(
  text: string,
  delimiter: string,
  firstLine: number,
  most?: number,
): NumberedRow[] {
  const { rows, brokenRow } = parseRecords(text, delimiter, most);
  let next = firstLine;
  return rows.slice(0, brokenRow).map((row) => {
    const line = next;
    next += 1 + countLines(row.join());
    return { row, line };
  });
}

export function countFilled(row: Row): number {
  return row.filter((cell) => !isBlankCell(cell)).length;
}

export function isBlankCell(cell: string): boolean {
  return cell.trim() === '';
}

export function countLines(text: string, end = text.length): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) count++;
  return count;
}
