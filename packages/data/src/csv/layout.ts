import { type DpbootError, showValue } from '@dpboot/numeric';
import { setting, settledBy } from '../remedy.js';
import { findName, repeatedName, tidy } from '../spelling.js';
import { type Header, NO_DELIMITER, tooWide } from './header.js';
import { MAX_COLUMNS } from './limits.js';
import type { Shape } from './plain-lines.js';
import { countFilled, isBlankCell, type NumberedRow, type Row } from './records.js';

/** Which field of a row is which column, and whether a row has the fields that it should. */
export class Layout {
  /** The header's names, after an empty one for R's row names if the rows have them. */
  readonly names: Row;
  /** Their number without empty ones at the end. */
  readonly namedWidth: number;
  private first: NumberedRow | undefined;
  /**
   * Rows one field wider than the header may also just end with a delimiter. Two people must show that
   * they do not, so that no one person decides which field holds the values of the others.
   */
  private readonly witnesses: Set<number> | undefined;

  constructor(
    private readonly header: Header,
    first: NumberedRow | undefined,
  ) {
    if (first && hasRowName(header, first)) this.witnesses = new Set();
    this.names = this.witnesses ? ['', ...header.names] : header.names;
    this.namedWidth = this.names.findLastIndex((name) => !isBlankCell(name)) + 1;
  }

  placeOf(name: string): number {
    const places = findName(name, this.names);
    if (places.length > 1) throw repeatedName(name, places, `line ${this.header.line}`);
    return places[0];
  }

  /** Whether a blank row has a field for every name. A shorter one is never a person. */
  isFull(row: Row): boolean {
    return row.length >= this.namedWidth - (this.witnesses ? 1 : 0);
  }

  /**
   * The later lines of a row that may be several rows. If a file's writer does not escape quotes, one
   * person's quote can swallow the rows down to the next, and each such line has all its delimiters.
   */
  rowsWithin(row: Row): Row[] {
    if (!row.some((cell) => cell.includes('\n'))) return [];
    const { delimiter } = this.header;
    const lines = row
      .join(delimiter)
      .split('\n')
      .map((line) => line.replaceAll('"', '').split(delimiter))
      .filter((line) => this.isFull(line) || !isBlankCell(line.join(delimiter)));
    return lines.every((line) => this.isFull(line)) ? lines.slice(1) : [];
  }

  /** Files that were joined end to end repeat their header. */
  isHeader(row: Row): boolean {
    const { names, namedWidth } = this;
    if (row[namedWidth - 1] !== names[namedWidth - 1]) return false;
    return row.every((cell, i) => tidy(cell) === tidy(names[i] ?? ''));
  }

  /**
   * A row with a field too many or too few may have its values in the wrong columns, even if the
   * odd field is empty. So a delimiter may end every row, but not just some.
   */
  check(row: Row, line: () => number): void {
    const { names, namedWidth } = this;
    if (row.length === this.first?.row.length && row.length === namedWidth) return;
    if (row.length > MAX_COLUMNS + 1) throw tooWide(line());
    const first = (this.first ??= { row, line: line() });
    const fits = row.length >= namedWidth && row.slice(names.length).every(isBlankCell);
    if (fits && row.length === first.row.length) return;
    const byFirst = fits || row.length === names.length || this.witnesses;
    throw this.misfit({ row, line: line() }, names, byFirst ? first : undefined);
  }

  notePerson(row: Row, person: number): void {
    const { witnesses } = this;
    if (witnesses && witnesses.size < 2 && !isBlankCell(row[row.length - 1])) witnesses.add(person);
  }

  /** What every later row must be like, once the rows so far have settled that. */
  shape(): Shape | undefined {
    const { first, names, namedWidth, witnesses } = this;
    if (!first || first.row.length > names.length + 1 || (witnesses && witnesses.size < 2)) {
      return undefined;
    }
    const [width, lastPlace] = [first.row.length, namedWidth - 1];
    const { delimiter } = this.header;
    if (delimiter > '~' && delimiter !== NO_DELIMITER) return undefined;
    return {
      delimiter,
      width,
      endsEmpty: width > names.length,
      lastName: names[lastPlace],
      lastPlace,
    };
  }

  finish(): void {
    const { first, witnesses, header } = this;
    if (first && witnesses && witnesses.size < 2) throw this.misfit(first, header.names, undefined);
  }

  /** @param lineText - The line on which the row starts. */
  brokenQuote(lineText: string, line: number, fault: string): DpbootError {
    const name = this.names.at(faultyField(lineText.split(this.header.delimiter)));
    const where = `line ${line}${name === undefined ? '' : `, column ${showValue(tidy(name))}`}`;
    const advice = 'Close the quote and double any quote inside it, or check {}';
    return settledBy('delimiter', 'INVALID_DATA', `${where}: the value ${fault}`, advice);
  }

  private misfit(
    { row, line }: NumberedRow,
    names: Row,
    first: NumberedRow | undefined,
  ): DpbootError {
    const { header } = this;
    const namedWidth = names.findLastIndex((name) => !isBlankCell(name)) + 1;
    const expected = first
      ? `line ${first.line} has ${first.row.length}`
      : `the header on line ${header.line} has ${names.length}`;
    const isShort = row.length < namedWidth;
    const where = isShort
      ? `ends before column ${showValue(tidy(names[row.length]))}`
      : `does not end at column ${showValue(tidy(names[namedWidth - 1]))}`;
    const problem = `line ${line} ${where}: it has ${row.length} field${row.length === 1 ? '' : 's'}, ${showValue(row)}, but ${expected}`;
    const mend = isShort
      ? `Complete the line, or remove it${countFilled(row) === 1 ? ' if it is a footnote' : ''}`
      : `Put quotes round any value that holds ${showValue(header.delimiter)}`;
    const advice = `${mend}, or if the layout was misjudged set {} or ${setting('headerLine')}`;
    return settledBy('delimiter', 'INVALID_DATA', problem, advice);
  }
}

/**
 * R's write.table gives row names no name in the header. An unquoted decimal comma makes rows as wide,
 * so there must be a sign of R too: its quotes, or a delimiter that is not found inside values.
 */
function hasRowName(header: Header, { row, line }: NumberedRow): boolean {
  const { names, delimiter, isQuoted, rest, restLine } = header;
  if (row.length !== names.length + 1 || isBlankCell(row[names.length])) return false;
  const text = rest.split('\n', line - restLine + 1).at(-1)!;
  const isFromR = text.startsWith('"') && (isQuoted || /^\d+$/.test(row[0]));
  return !names.some(isBlankCell) && (isFromR || delimiter === '\t' || delimiter === ' ');
}

/** The first column of a line, split at every delimiter, whose quotes do not close properly. */
function faultyField(pieces: readonly string[]): number {
  let [column, isQuoted] = [0, false];
  for (const piece of pieces) {
    if (isQuoted || piece.startsWith('"')) {
      const inside: string = piece.slice(isQuoted ? 0 : 1).replaceAll('""', '');
      isQuoted = !inside.includes('"');
      if (!isQuoted && inside.indexOf('"') !== inside.trimEnd().length - 1) break;
    }
    if (!isQuoted) column++;
  }
  return column;
}
