import { createTable, type Table } from '@dpboot/mechanisms';
import { DpbootError, showValue } from '@dpboot/numeric';
import { CategoryColumn } from '../cells/category-column.js';
import { type CellContext, type ColumnReader, QUOTED_EMPTY } from '../cells/context.js';
import { NumberColumn } from '../cells/number-column.js';
import { setting, settledBy } from '../remedy.js';
import { findName, repeatedName, tidy } from '../spelling.js';
import { type Header, tooWide } from './header.js';
import { lineTooLong, MAX_COLUMNS, MAX_LINE_LENGTH, MAX_VALUES } from './limits.js';
import type { CsvOptions } from './options.js';
import { countLines, isBlankCell, parseRecords, type Row } from './records.js';
import { isSummaryRow, isUnitsRow } from './stray-rows.js';
import type { TextState } from './text.js';

/** Reads the rows below a header into typed columns, a piece of text at a time. */
export class Body {
  rowCount = 0;
  private readonly readers: ColumnReader[];
  private readonly places: number[];
  /** The header's width without empty names at its end. */
  private readonly namedWidth: number;
  private readonly skipsHeaders: boolean;
  /** The start of a row whose end is still to come. */
  private held = '';
  /** The rows being read, the line of their first, and the one in hand. */
  private rows: readonly Row[] = [];
  private firstLine: number;
  private index = 0;
  private skippedLine: number | undefined;
  private first: { row: Row; line: number } | undefined;
  private last: { rows: readonly Row[]; index: number; firstLine: number } | undefined;

  constructor(
    private readonly header: Header,
    private readonly options: CsvOptions,
    state: TextState,
  ) {
    const { names, delimiter } = header;
    const context: CellContext = {
      ...options,
      delimiter,
      line: () => this.line(),
      isEncodingGuessed: () => state.isEncodingGuessed,
    };
    this.places = options.columns.map(({ name }) => {
      const places = findName(name, names);
      if (places.length > 1) throw repeatedName(name, places, `line ${header.line}`);
      return places[0];
    });
    this.readers = options.columns.map((spec) =>
      spec.type === 'category'
        ? new CategoryColumn(spec, context)
        : new NumberColumn(spec, context),
    );
    this.namedWidth = names.findLastIndex((name) => !isBlankCell(name)) + 1;
    // A lone column "treatment" may well hold the value "treatment".
    this.skipsHeaders = this.namedWidth > 1 || options.columns[0].type !== 'category';
    this.firstLine = header.restLine;
  }

  push(piece: string): void {
    let text = this.held + piece;
    if (!piece.includes('\n')) return this.hold(text);
    // In a lone column "" is a missing value, but the parser would make it a blank line.
    if (this.header.names.length === 1) text = text.replace(/^""(?=\n)/gm, QUOTED_EMPTY);
    const { rows, length, brokenRow } = parseRecords(text, this.header.delimiter);
    if (length > MAX_LINE_LENGTH && rows[0].join().length > MAX_LINE_LENGTH) {
      throw lineTooLong(this.firstLine);
    }
    this.rows = rows;
    this.readRows(brokenRow ?? rows.length);
    if (brokenRow !== undefined) throw this.brokenQuote(text, 'has text after its closing quote');
    this.firstLine += text.includes('"') ? countLines(text, length) : rows.length;
    this.hold(text.slice(length));
    if (this.rowCount * this.readers.length > MAX_VALUES) {
      const message = `line ${this.firstLine} is past the limit of ${MAX_VALUES} values from a text file. Convert it to Parquet, or load it into a database`;
      throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'source' });
    }
  }

  finish(): Table {
    [this.rows, this.index] = [[], 0];
    if (this.held !== '') throw this.brokenQuote(this.held, 'opens a quote that is never closed');
    const columns = this.readers.map((reader) => reader.finish());
    if (this.first && this.last && this.rowCount > 1) {
      const { rows, index, firstLine } = this.last;
      if (isUnitsRow(this.first.row, rows[index], this.options.missingValues)) {
        const problem = `line ${this.first.line} looks like units or a second header, not one person's row: ${showValue(this.first.row)}`;
        const advice = 'Remove it, or if its words mark missing values add them to {}';
        throw settledBy('missingValues', 'AMBIGUOUS_DATA', problem, advice);
      }
      if (isSummaryRow(rows[index], this.first.row, columns)) {
        const message = `line ${lineOf(rows, index, firstLine)} looks like a total or a note, not one person's row: ${showValue(rows[index])}. Remove it`;
        throw new DpbootError('AMBIGUOUS_DATA', message, { argument: 'source' });
      }
    }
    const entries = this.options.columns.map(({ name }, index) => [name, columns[index]] as const);
    const { skippedLine } = this;
    return createTable(Object.fromEntries(entries), skippedLine ? { skippedLine } : {});
  }

  private hold(text: string): void {
    if (text.length > MAX_LINE_LENGTH) throw lineTooLong(this.firstLine);
    this.held = text;
  }

  private readRows(end: number): void {
    const { rows, readers, places, firstLine } = this;
    const lastPlace = this.namedWidth - 1;
    const lastName = this.header.names[lastPlace];
    let width = this.first?.row.length;
    let lastRead = -1;
    for (this.index = 0; this.index < end; this.index++) {
      const row = rows[this.index];
      if (row.every(isBlankCell)) {
        if (row.length >= this.namedWidth) this.readBlankRow();
        continue;
      }
      if (row[lastPlace] === lastName && this.isHeader(row)) continue;
      if (row.length !== width || width > this.namedWidth) width = this.checkWidth(row);
      for (let i = 0; i < readers.length; i++) readers[i].push(row[places[i]]);
      lastRead = this.index;
      this.rowCount++;
    }
    if (lastRead >= 0) this.last = { rows, index: lastRead, firstLine };
  }

  /** Spreadsheets pad with such rows, and databases write a row of NULLs the same way. */
  private readBlankRow(): void {
    const { blankRows } = this.options;
    if (blankRows === undefined) this.skippedLine ??= this.line();
    if (blankRows !== 'missing') return;
    for (const reader of this.readers) reader.push('');
    this.rowCount++;
  }

  /** Files that were joined end to end repeat their header. */
  private isHeader(row: Row): boolean {
    const { names } = this.header;
    return this.skipsHeaders && row.every((cell, i) => tidy(cell) === tidy(names[i] ?? ''));
  }

  /**
   * A row with a field too many or too few may have its values in the wrong columns, even if the
   * odd field is empty. So a delimiter may end every row, but not just some.
   */
  private checkWidth(row: Row): number {
    if (row.length > MAX_COLUMNS + 1) throw tooWide(this.line());
    const { names, line, delimiter } = this.header;
    const first = (this.first ??= { row, line: this.line() });
    const fits = row.length >= this.namedWidth && row.slice(names.length).every(isBlankCell);
    if (fits && row.length === first.row.length) return row.length;

    const count = ({ length }: Row): string => `${length} field${length === 1 ? '' : 's'}`;
    const expected =
      fits || row.length === names.length
        ? `line ${first.line} has ${first.row.length}`
        : `the header on line ${line} has ${names.length}`;
    const isShort = row.length < this.namedWidth;
    const where = isShort
      ? `ends before column ${showValue(tidy(names[row.length]))}`
      : `does not end at column ${showValue(tidy(names[this.namedWidth - 1]))}`;
    const problem = `line ${this.line()} ${where}: it has ${count(row)}, ${showValue(row)}, but ${expected}`;
    const mend = isShort
      ? 'Complete or remove the line'
      : `Put quotes round any value that holds ${showValue(delimiter)}`;
    const advice = `${mend}, or if the layout was misjudged set {} or ${setting('headerLine')}`;
    throw settledBy('delimiter', 'INVALID_DATA', problem, advice);
  }

  /** For the row in hand, which starts within `text`. */
  private brokenQuote(text: string, fault: string): DpbootError {
    const { delimiter, names } = this.header;
    const line = this.line();
    const fields = text
      .split('\n', line - this.firstLine + 1)
      .at(-1)!
      .split(delimiter);
    const name = names[faultyField(fields)] as string | undefined;
    const where = `line ${line}${name === undefined ? '' : `, column ${showValue(tidy(name))}`}`;
    const advice = 'Close the quote and double any quote inside it, or check {}';
    return settledBy('delimiter', 'INVALID_DATA', `${where}: the value ${fault}`, advice);
  }

  private line(): number {
    return lineOf(this.rows, this.index, this.firstLine);
  }
}

function lineOf(rows: readonly Row[], index: number, firstLine: number): number {
  return rows.slice(0, index).reduce((line, row) => line + 1 + countLines(row.join()), firstLine);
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
