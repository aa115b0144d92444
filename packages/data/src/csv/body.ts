import type { Table } from '@dpboot/mechanisms';
import { DpbootError } from '@dpboot/numeric';
import type { Collector } from '../cells/collector.js';
import { type ColumnReader, QUOTED_EMPTY } from '../cells/context.js';
import { setting, settledBy } from '../remedy.js';
import { type Header, LINES_BELOW } from './header.js';
import { Layout } from './layout.js';
import { lineTooLong, MAX_LINE_LENGTH, MAX_VALUES } from './limits.js';
import type { CsvOptions } from './options.js';
import { PlainLines } from './plain-lines.js';
import {
  countFilled,
  countLines,
  isBlankCell,
  type NumberedRow,
  numberedRows,
  parseRecords,
  type Row,
} from './records.js';
import { checkFirstRows, checkLastRows, checkRow } from './stray-rows.js';

/** Text that has been read, with the number of rows before it. */
interface Passage {
  readonly text: string;
  readonly line: number;
  readonly rowsBefore: number;
}

/** More lines than a footnote has. */
const LAST_ROWS = 50;

/** Reads the rows below a header into a collector, a piece of text at a time. */
export class Body {
  rowCount = 0;
  private readonly layout: Layout;
  private readonly readers: readonly ColumnReader[];
  private readonly places: readonly number[];
  private readonly firstRows: readonly NumberedRow[];
  /** The passages that hold the last rows. */
  private readonly recent: Passage[] = [];
  private readonly keepsHeaders: boolean;
  private plain: PlainLines | undefined;
  private rowsToSkip: number;
  private skippedLine: number | undefined;
  /** The start of a row whose end is still to come. */
  private held = '';
  /** The line on which the text in hand starts, and how far into it the row in hand is. */
  private firstLine: number;
  private linesRead = (): number => 0;

  constructor(
    private readonly header: Header,
    private readonly collector: Collector,
    private readonly options: CsvOptions,
  ) {
    const { rest, delimiter, restLine } = header;
    const { fields } = collector;
    this.rowsToSkip = options.skipRows ?? 0;
    this.firstLine = restLine;
    this.firstRows = numberedRows(rest, delimiter, restLine, LINES_BELOW).slice(this.rowsToSkip);
    const first = this.firstRows.find(({ row }) => countFilled(row) > 0);
    const layout = (this.layout = new Layout(header, first));
    this.readers = fields.map(({ reader }) => reader);
    this.places = fields.map(({ name }) => layout.placeOf(name));
    this.checkQuotes(header.names, () => header.line);
    // A lone column "treatment" may well hold the value "treatment".
    const isLoneCategory = layout.namedWidth === 1 && fields[0].type === 'category';
    this.keepsHeaders = (options.repeatedHeaders ?? (isLoneCategory && 'keep')) === 'keep';
    const people = this.firstRows.filter(({ row }) => !layout.isHeader(row));
    checkFirstRows(people, options, this.rowsToSkip);
  }

  /** The line of the row in hand. */
  line(): number {
    return this.firstLine + this.linesRead();
  }

  push(piece: string): void {
    let text = this.held + piece;
    if (!piece.includes('\n')) return this.hold(text);
    // In a lone column "" is a missing value, but the parser would make it a blank line.
    if (this.header.names.length === 1) text = text.replace(/^""(?=\n)/gm, QUOTED_EMPTY);
    const { plain } = this;
    if (plain && text.length <= MAX_LINE_LENGTH) {
      text = this.read(text, () => this.readPlain(plain, text));
    }
    this.hold(text.includes('\n') ? this.read(text, () => this.readAny(text)) : text);
    const shape = plain ? undefined : this.layout.shape();
    if (shape) this.plain = new PlainLines(shape, this.readers, this.places);
    this.collector.advance(this.rowCount);
    if (this.collector.size(this.rowCount) > MAX_VALUES) {
      const message = `line ${this.firstLine} is past the limit of ${MAX_VALUES} values from a text file. Convert it to Parquet, or load it into a database`;
      throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'source' });
    }
  }

  finish(): Table {
    const { held, layout, collector } = this;
    if (held !== '') {
      const fault = 'opens a quote that is never closed';
      throw layout.brokenQuote(held.split('\n', 1)[0], this.firstLine, fault);
    }
    layout.finish();
    const makeTable = collector.finish(this.rowCount);
    const last = this.recent
      .flatMap(({ text, line }) => numberedRows(text, this.header.delimiter, line))
      .filter(({ row }) => countFilled(row) > 0);
    checkLastRows(last.slice(-LAST_ROWS), this.firstRows, () => collector.endsWithSum());
    return makeTable(this.skippedLine);
  }

  private hold(text: string): void {
    if (text.length > MAX_LINE_LENGTH) throw lineTooLong(this.firstLine);
    this.held = text;
  }

  /** Runs one of the two readers, which gives the length that it read, and returns the rest. */
  private read(text: string, reader: () => number): string {
    const { recent, firstLine: line, rowCount: rowsBefore } = this;
    try {
      const length = reader();
      this.firstLine = this.line();
      this.linesRead = () => 0;
      if (this.rowCount > rowsBefore)
        recent.push({ text: text.slice(0, length), line, rowsBefore });
      while (recent.length > 1 && this.rowCount - recent[1].rowsBefore >= LAST_ROWS) recent.shift();
      return text.slice(length);
    } catch (error) {
      throw error instanceof DpbootError ? this.explained(error, text) : error;
    }
  }

  private readPlain(plain: PlainLines, text: string): number {
    this.linesRead = () => plain.count;
    const length = plain.read(text);
    this.rowCount += plain.count;
    return length;
  }

  private readAny(text: string): number {
    const { rows, length, brokenRow } = parseRecords(text, this.header.delimiter);
    if (length > MAX_LINE_LENGTH && rows[0].join().length > MAX_LINE_LENGTH) {
      throw lineTooLong(this.firstLine);
    }
    let index = 0;
    const line = (): number => this.line();
    this.linesRead = () =>
      rows.slice(0, index).reduce((lines, row) => lines + 1 + countLines(row.join()), 0);
    for (; index < (brokenRow ?? rows.length); index++) this.readRow(rows[index], line);
    if (brokenRow !== undefined) {
      const lineText = text.split('\n', this.linesRead() + 1).at(-1)!;
      throw this.layout.brokenQuote(lineText, line(), 'has text after its closing quote');
    }
    this.linesRead = () => (text.includes('"') ? countLines(text, length) : rows.length);
    return length;
  }

  private readRow(row: Row, line: () => number): void {
    const { layout, readers, places } = this;
    this.checkQuotes(row, line);
    if (this.rowsToSkip > 0) {
      this.rowsToSkip--;
    } else if (row.every(isBlankCell)) {
      if (layout.isFull(row)) this.readBlankRow();
    } else if (!this.keepsHeaders && layout.isHeader(row)) {
      if (this.options.repeatedHeaders !== 'skip') throw repeatedHeader(line());
    } else {
      layout.check(row, line);
      for (let i = 0; i < readers.length; i++) readers[i].push(row[places[i]]);
      layout.notePerson(row, this.collector.ids?.current ?? this.rowCount);
      this.rowCount++;
    }
  }

  private checkQuotes(row: Row, line: () => number): void {
    if (this.options.multilineCells) return;
    // Prose where a number belongs is nobody's row, so a true note of several lines passes.
    const mayBePerson = (cells: Row): boolean =>
      this.readers.every((reader, i) => !reader.isForeign?.(cells[this.places[i]] ?? ''));
    if (this.layout.rowsWithin(row).some(mayBePerson))
      throw hiddenRows(line(), countLines(row.join()));
  }

  /** Spreadsheets pad with such rows, and databases write a row of NULLs the same way. */
  private readBlankRow(): void {
    const { blankRows } = this.options;
    const { ids, isPrepared } = this.collector;
    if (blankRows === 'missing') {
      for (const reader of this.readers) reader.push('');
      this.rowCount++;
    } else if (blankRows === undefined && !ids) {
      // A person with no values may fail a filter, or be given values, under any policy.
      if (isPrepared) throw blankRow(this.line());
      this.skippedLine ??= this.line();
    }
  }

  /** A cell or a row that cannot be read may be no person's at all. */
  private explained(error: DpbootError, text: string): DpbootError {
    const line = this.line();
    const rows = numberedRows(text, this.header.delimiter, this.firstLine);
    const row = rows.find((other) => other.line === line);
    if (!row || error.code === 'LIMIT_EXCEEDED') return error;
    checkRow(row, this.firstRows);
    if (line !== this.firstRows.at(0)?.line || error.argument !== 'missingValues') return error;
    const message = `${error.message}. If the line is a second header, set ${setting('skipRows')}`;
    return new DpbootError(error.code, message, { argument: error.argument });
  }
}

function repeatedHeader(line: number): DpbootError {
  const problem = `line ${line} repeats the header, and skipping a person's row would change n`;
  const advice = 'Set {} to "skip" if files were joined, or to "keep" if the row is a person';
  return settledBy('repeatedHeaders', 'AMBIGUOUS_DATA', problem, advice);
}

function hiddenRows(line: number, more: number): DpbootError {
  const problem = `a quoted cell runs from line ${line} to line ${line + more}, but each of those lines looks like a row, so stray quotes may hide people`;
  const advice =
    'Save the file with its quotes escaped, or if the cell does hold those lines set {} to "keep"';
  return settledBy('multilineCells', 'AMBIGUOUS_DATA', problem, advice);
}

function blankRow(line: number): DpbootError {
  const problem = `line ${line} is blank, which may be padding or a person whose values are all missing, and n must count every person`;
  return settledBy('blankRows', 'AMBIGUOUS_DATA', problem, 'Set {} to "skip" or "missing"');
}
