import type { ColumnSpec } from '@dpboot/mechanisms';
import { unknownColumn } from '@dpboot/mechanisms/internal';
import { DpbootError, showValue } from '@dpboot/numeric';
import { isNumeral } from '../cells/number-syntax.js';
import { setting, settledBy } from '../remedy.js';
import { findName, fold, holdsAll, tidy } from '../spelling.js';
import { lineTooLong, MAX_COLUMNS, MAX_HEADER_LINE, MAX_LINE_LENGTH } from './limits.js';
import type { CsvFormat } from './options.js';
import { countLines, isBlankCell, parseRecords, type Row } from './records.js';

/** A line read as the header, under one delimiter. */
export interface Header {
  readonly names: Row;
  readonly delimiter: string;
  readonly line: number;
  /** The text after it that has already been taken from the source. */
  readonly rest: string;
  /** The line on which `rest` starts. */
  readonly restLine: number;
}

/** The start of a file, as each delimiter would split each line. */
interface Sample {
  readonly readings: readonly (readonly Header[])[];
  readonly format: CsvFormat;
}

/** From the least to the most likely to occur inside a value, which breaks ties. */
const DELIMITERS = ['\t', ';', '|', ','];
/** Stands for the delimiter of a file with one column, where a comma belongs to the value. */
const NO_DELIMITER = '\uffff';
/** Lines below the last possible header that show which delimiter fits the rows. */
const LINES_BELOW = 20;

/** Finds the line that holds all of `columns`, or with none the line that looks like a header. */
export async function findHeader(
  text: AsyncIterator<string>,
  format: CsvFormat,
  columns: readonly ColumnSpec[] = [],
): Promise<Header> {
  const sample = await takeSample(text, format);
  const likeliest = likeliestHeader(sample);
  const header = columns.length > 0 ? namedHeader(sample, columns, likeliest) : likeliest;
  const isSingle = header.names.length === 1 && format.delimiter === undefined;
  return isSingle ? { ...header, delimiter: NO_DELIMITER } : header;
}

async function takeSample(pieces: AsyncIterator<string>, format: CsvFormat): Promise<Sample> {
  const firstLine = format.headerLine ?? 1;
  const wanted = (format.headerLine ? 1 : MAX_HEADER_LINE) + LINES_BELOW;
  let [text, skipped, lines] = ['', 0, 0];
  while (lines < wanted && text.length <= MAX_LINE_LENGTH) {
    const next = await pieces.next();
    if (next.done) break;
    let piece = next.value;
    for (; skipped < firstLine - 1 && piece.includes('\n'); skipped++) {
      piece = piece.slice(piece.indexOf('\n') + 1);
    }
    if (skipped < firstLine - 1) continue;
    text += piece;
    lines += countLines(piece);
  }
  if (lines === 0 && text.length > MAX_LINE_LENGTH) throw lineTooLong(firstLine);
  if (text.slice(0, text.indexOf('\n')).includes('\0')) {
    const problem = `line ${firstLine} has zero bytes, so the data does not look like text`;
    throw settledBy('encoding', 'INVALID_DATA', problem, 'If it is text, set {}');
  }

  // Excel takes a first line "sep=;" as the delimiter.
  const declared = /^"?sep=([^"\n])"?[,;\t]*\n/i.exec(text);
  const given = format.delimiter ?? declared?.[1];
  const readings = (given ? [given] : DELIMITERS).map((delimiter) => {
    const rows: Header[] = [];
    let [start, line] = declared ? [declared[0].length, firstLine + 1] : [0, firstLine];
    while (line < firstLine + Math.min(lines, wanted)) {
      const { rows: parsed, length, brokenRow } = parseRecords(text.slice(start), delimiter, 1);
      // A title is free text, so a stray quote in it must not swallow the lines below.
      const isSound = parsed.length > 0 && brokenRow === undefined;
      const end = isSound ? start + length : text.indexOf('\n', start) + 1;
      if (end - start > MAX_LINE_LENGTH + 1) throw lineTooLong(line);
      const names = isSound ? parsed[0] : [text.slice(start, end - 1)];
      const restLine = line + countLines(text.slice(start, end));
      if (!names.every(isBlankCell)) {
        if (rows.length === 0 && names.length > MAX_COLUMNS) throw tooWide(line);
        rows.push({ names, delimiter, line, rest: text.slice(end), restLine });
      }
      [start, line] = [end, restLine];
    }
    return rows;
  });
  return { readings: readings.filter((rows) => rows.length > 0), format };
}

export function tooWide(line: number): DpbootError {
  const problem = `line ${line} has more than ${MAX_COLUMNS} columns, which is the limit`;
  return settledBy('delimiter', 'LIMIT_EXCEEDED', problem, 'Export fewer columns, or check {}');
}

function mayBeHeader({ line, names }: Header, { headerLine }: CsvFormat): boolean {
  return (
    names.length <= MAX_COLUMNS && (headerLine ? line === headerLine : line <= MAX_HEADER_LINE)
  );
}

function filled({ names }: Header): number {
  return names.filter((name) => !isBlankCell(name)).length;
}

function hasNumber({ names }: Header): boolean {
  return names.some((name) => isNumeral(fold(name)));
}

/** The first well-filled line of the width that most lines have, and how many have that width. */
function fitHeader(
  rows: readonly Header[],
  format: CsvFormat,
): { header: Header; score: number } | undefined {
  const groups = rows.map((row) => rows.filter(({ names }) => names.length === row.names.length));
  const commonest = groups
    .filter(([first]) => first.names.length > 1)
    .reduce((best, group) => (group.length >= best.length ? group : best), []);
  const fullest = Math.max(...commonest.map(filled));
  // An index column has an empty name.
  const isFull = (row: Header): boolean =>
    filled(row) > 0.5 * fullest || (row.names[0] === '' && filled(row) === fullest - 1);
  let index = rows.findIndex((row) => commonest.includes(row) && isFull(row));
  if (index < 0) return undefined;
  // A title such as "Wages, March" can be as wide as a narrow table. A gap below gives it away.
  const [title, next, afterNext] = rows.slice(index, index + 3);
  const isGap = afterNext && next.line > title.restLine && afterNext.line === next.restLine;
  if (isGap && !format.headerLine && isFull(next) && !hasNumber(next) && hasNumber(afterNext))
    index++;
  // The rows may be wider than their header, by design or by mistake.
  if (hasNumber(rows[index])) {
    const above = rows.slice(0, index).findLastIndex((row) => !hasNumber(row));
    if (above >= 0 && filled(rows[above]) > 1 && isFull(rows[above])) index = above;
  }
  const header = rows[index];
  // Below a single name, 12,5 or the odd "Lee, Ann" is a value.
  const isValue = isNumeral(fold(header.names.join(header.delimiter)));
  if (index > 0 && (isValue || 2 * commonest.length < rows.length - index)) return undefined;
  return mayBeHeader(header, format) ? { header, score: commonest.length } : undefined;
}

/** The header as the shape of the lines alone suggests it. */
function likeliestHeader({ readings, format }: Sample): Header {
  const fits = readings.flatMap((rows) => fitHeader(rows, format) ?? []);
  const best = fits.sort((a, b) => b.score - a.score).at(0);
  const first = readings.flat().filter((row) => row.line === readings[0][0].line);
  const widest = first.sort((a, b) => b.names.length - a.names.length);
  const header = best?.header ?? widest.find((row) => mayBeHeader(row, format));
  if (header) return header;
  if (format.headerLine) {
    const problem = `line ${format.headerLine} is empty or past the end of the data`;
    throw settledBy(
      'headerLine',
      'EMPTY_DATA',
      problem,
      'Set {} to the line that names the columns',
    );
  }
  const problem = `the data is empty, or at least its first ${MAX_HEADER_LINE} lines are`;
  throw settledBy('headerLine', 'EMPTY_DATA', problem, 'If the header is further down, set {}');
}

function namedHeader(sample: Sample, columns: readonly ColumnSpec[], likeliest: Header): Header {
  const { readings, format } = sample;
  const hasAll = holdsAll(columns.map(({ name }) => name));
  const rowsOf = ({ delimiter }: Header): readonly Header[] =>
    readings.find((rows) => rows[0].delimiter === delimiter)!;
  const matches = readings
    .flat()
    .filter((row) => mayBeHeader(row, format) && hasAll(row.names))
    .sort((a, b) => a.line - b.line || b.names.length - a.names.length);
  if (matches.length === 0) throw absentColumn(likeliest, columns, format);

  let header = matches[0];
  const rival = matches.find((row) => filled(row) > filled(header) && !hasNumber(row));
  if (rival) {
    // A title can be the very name of a column.
    const between = rowsOf(rival).filter(({ line }) => line >= header.line && line < rival.line);
    const isTitle = filled(header) === 1 && rival.names.length > 1 && header.names[0] !== '';
    if (!isTitle || between.some((row) => filled(row) >= filled(rival))) {
      const problem = `line ${header.line} and line ${rival.line} both name the column ${showValue(columns[0].name)}`;
      throw settledBy('headerLine', 'AMBIGUOUS_DATA', problem, 'Set {} to the header');
    }
    header = rival;
  }

  // A row of data can hold the name too. A column of numbers would show that at its next cell.
  const isBelowFullLine =
    likeliest.line < header.line &&
    likeliest.names.length > 1 &&
    filled(likeliest) >= filled(header);
  const isSelfChecking = columns.some(({ type }) => type !== 'category');
  if (isBelowFullLine && filled(header) > 1 && (hasNumber(header) || !isSelfChecking)) {
    throw absentColumn(likeliest, columns, format, header.line);
  }

  if (!isSelfChecking && filled(header) === 1 && likeliest.line > header.line) {
    const problem = `line ${header.line} names the column ${showValue(columns[0].name)}, but may be a title above a header on line ${likeliest.line}`;
    throw settledBy('headerLine', 'AMBIGUOUS_DATA', problem, 'Set {} to the header');
  }

  const isContested =
    likeliest.line === header.line &&
    likeliest.names.length > 1 &&
    likeliest.delimiter !== header.delimiter;
  if (isContested) {
    const problem = `line ${header.line} names the column ${showValue(columns[0].name)} if ${showValue(header.delimiter)} separates its fields, but the rows fit ${showValue(likeliest.delimiter)} as well`;
    throw settledBy('delimiter', 'AMBIGUOUS_DATA', problem, 'Set {} to one of them');
  }
  return header;
}

function absentColumn(
  header: Header,
  columns: readonly ColumnSpec[],
  format: CsvFormat,
  lineWithName?: number,
): DpbootError {
  const { name } =
    columns.find(({ name }) => findName(name, header.names).length === 0) ?? columns[0];
  const { message, argument } = unknownColumn(name, header.names.map(tidy));
  const hints = [`That is line ${header.line}`];
  if (lineWithName)
    hints.push(`If the header is line ${lineWithName}, set ${setting('headerLine')}`);
  else hints.push(`If the header is another line, set ${setting('headerLine')}`);
  if (header.names.length === 1) hints.push(`If it has more columns, set ${setting('delimiter')}`);
  if (!format.encoding && /[^ -~]/.test(name)) {
    hints.push(`If the names look garbled, set ${setting('encoding')}`);
  }
  return new DpbootError('UNKNOWN_COLUMN', [message, ...hints].join('. '), {
    argument: lineWithName ? 'headerLine' : argument,
  });
}
