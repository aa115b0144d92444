import { unknownColumn } from '@dpboot/mechanisms/internal';
import { DpbootError, showValue } from '@dpboot/numeric';
import { isNumeral } from '../cells/number-syntax.js';
import { setting, settledBy } from '../remedy.js';
import { findName, fold, holdsAll, tidy } from '../spelling.js';
import { lineTooLong, MAX_COLUMNS, MAX_HEADER_LINE, MAX_LINE_LENGTH } from './limits.js';
import type { CsvFormat } from './options.js';
import {
  countFilled,
  countLines,
  isBlankCell,
  numberedRows,
  parseRecords,
  type Row,
} from './records.js';
import type { TextState } from './text.js';

/** A line read as the header, under one delimiter. */
export interface Header {
  readonly names: Row;
  readonly delimiter: string;
  readonly line: number;
  readonly isQuoted: boolean;
  /** The text after it that has already been taken from the source. */
  readonly rest: string;
  /** The line on which `rest` starts. */
  readonly restLine: number;
}

/** The start of a file, as each delimiter would split each line. */
interface Sample {
  readonly readings: readonly (readonly Header[])[];
  readonly format: CsvFormat;
  /** Whether it holds all of the file. */
  readonly isWhole: boolean;
  readonly sheets: TextState['sheets'];
}

/** A column that must be read. */
export interface Wanted {
  readonly name: string;
  readonly type: 'number' | 'binary' | 'category' | 'id';
}

/** From the least to the most likely to occur inside a value, which breaks ties. */
const DELIMITERS = ['\t', ';', '|', ','];
/** Stands for the delimiter of a file with one column, where a comma belongs to the value. */
export const NO_DELIMITER = '\uffff';
/** Lines below the last possible header that show which delimiter fits the rows. */
export const LINES_BELOW = 20;
/** Lines that show a table below a title that is the name of one of its columns. */
const TABLE_LINES = 5;
/** R's write.table puts a space between quoted names. */
const NAMES_FROM_R = /^"[^"\n]*"(?: "[^"\n]*")+\n/;
/** With one name it shows only in the rows. A lone column refuses these, even after one is replaced. */
const ROWS_FROM_R = /^"[^"\n]*"\n(?:"\d+" [^\s,;|].*\n){2}/;

/**
 * Finds the first line that holds all of `columns`, or with none the line that looks like a header.
 * The lines below it are people's rows, so they can have it refused but never have it moved.
 */
export async function findHeader(
  text: AsyncIterator<string>,
  format: CsvFormat,
  state: TextState,
  columns: readonly Wanted[] = [],
): Promise<Header> {
  const isOneRowEach = columns.every(({ type }) => type !== 'id');
  const sample = await takeSample(text, format, state, isOneRowEach);
  const likeliest = likeliestHeader(sample);
  const header = columns.length > 0 ? namedHeader(sample, columns, likeliest) : likeliest;
  return { ...header, delimiter: delimiterOf(header, format) };
}

function delimiterOf({ names, delimiter }: Header, format: CsvFormat): string {
  const isLone = names.length === 1 && format.delimiter === undefined && delimiter !== ' ';
  return isLone ? NO_DELIMITER : delimiter;
}

async function takeSample(
  pieces: AsyncIterator<string>,
  format: CsvFormat,
  state: TextState,
  isOneRowEach: boolean,
): Promise<Sample> {
  const firstLine = format.headerLine ?? 1;
  const wanted = (format.headerLine ? 1 : MAX_HEADER_LINE) + LINES_BELOW;
  let [text, skipped, lines, isWhole] = ['', 0, 0, false];
  while (lines < wanted && text.length <= MAX_LINE_LENGTH) {
    const next = await pieces.next();
    if (next.done) {
      isWhole = true;
      break;
    }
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
  const isFromR = NAMES_FROM_R.test(text) || (isOneRowEach && ROWS_FROM_R.test(text));
  const given = state.sheets
    ? ','
    : (format.delimiter ?? declared?.[1] ?? (isFromR ? ' ' : undefined));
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
        const isQuoted = text[start] === '"';
        rows.push({ names, delimiter, line, isQuoted, rest: text.slice(end), restLine });
      }
      [start, line] = [end, restLine];
    }
    return rows;
  });
  return {
    readings: readings.filter((rows) => rows.length > 0),
    format,
    isWhole,
    sheets: state.sheets,
  };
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
  return countFilled(names);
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
function likeliestHeader({ readings, format, sheets }: Sample): Header {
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
  const advice = ['If the header is further down, set {}', ...otherSheets(sheets)].join('. ');
  throw settledBy('headerLine', 'EMPTY_DATA', problem, advice);
}

function namedHeader(sample: Sample, columns: readonly Wanted[], likeliest: Header): Header {
  const { readings, format } = sample;
  const hasAll = holdsAll(columns.map(({ name }) => name));
  const matches = readings
    .flat()
    .filter((row) => mayBeHeader(row, format) && hasAll(row.names))
    .sort((a, b) => a.line - b.line || b.names.length - a.names.length);
  if (matches.length === 0) throw absentColumn(likeliest, columns, sample);

  const rivals = matches.filter((row) => filled(row) > filled(matches[0]) && !hasNumber(row));
  const header = headerBelowTitle(matches[0], rivals, columns, sample) ?? matches[0];
  if (header === matches[0] && rivals.length > 0) {
    const problem = `line ${header.line} and line ${rivals[0].line} both name the column ${showValue(columns[0].name)}`;
    throw settledBy('headerLine', 'AMBIGUOUS_DATA', problem, 'Set {} to the header');
  }

  // A row of data can hold the name too. A column of numbers would show that at its next cell.
  const isBelowFullLine =
    likeliest.line < header.line &&
    likeliest.names.length > 1 &&
    filled(likeliest) >= filled(header);
  const isSelfChecking = columns.some(({ type }) => type === 'number' || type === 'binary');
  if (isBelowFullLine && filled(header) > 1 && (hasNumber(header) || !isSelfChecking)) {
    throw absentColumn(likeliest, columns, sample, header.line);
  }

  if (!isSelfChecking && mayBeTitle(header) && likeliest.line > header.line) {
    throw titleOrHeader(header, columns, likeliest.line);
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

/**
 * A title can be the very name of a column. But the next line may also be a person's value in a lone
 * column, so what decides is whether the lines after that one are a table. Whenever they are, the
 * lone column is refused, and so no two neighbours are read in the two ways.
 */
function headerBelowTitle(
  title: Header,
  rivals: readonly Header[],
  columns: readonly Wanted[],
  { readings, format, isWhole }: Sample,
): Header | undefined {
  if (format.headerLine || !mayBeTitle(title) || isBlankCell(title.names[0])) return undefined;
  const records = numberedRows(
    title.rest,
    delimiterOf(title, format),
    title.restLine,
    MAX_HEADER_LINE,
  );
  const [next, ...others] = records.filter(({ row }) => countFilled(row) > 0);
  const lines = title.rest.split('\n');
  const below = others.slice(0, TABLE_LINES).map(({ line }) => lines[line - title.restLine]);
  const fits = ({ delimiter }: Header): boolean =>
    below.every((line) => {
      const { rows } = parseRecords(`${line}\n`, delimiter);
      return countFilled(rows.at(0) ?? []) > 1 && !isNumeral(fold(line));
    });
  // A row so long that it hides those below it.
  if (below.length === 0 && !isWhole && title.rest.includes('"'))
    throw titleOrHeader(title, columns);
  if (below.length === 0 || !readings.some(([first]) => fits(first))) return undefined;
  const [header, another] = rivals.filter(({ line }) => line === next.line);
  const isOneRowEach = format.blankRows !== 'missing' && columns.every(({ type }) => type !== 'id');
  if (header && !another && fits(header) && isOneRowEach) return header;
  if (rivals.length > 0) return undefined;
  throw titleOrHeader(title, columns, next.line);
}

/** R writes no titles. */
function mayBeTitle(line: Header): boolean {
  return filled(line) === 1 && !(line.isQuoted && line.delimiter === ' ');
}

function titleOrHeader(title: Header, columns: readonly Wanted[], below?: number): DpbootError {
  const problem = `line ${title.line} names the column ${showValue(columns[0].name)}, but may be a title above a header${below ? ` on line ${below}` : ''}`;
  return settledBy('headerLine', 'AMBIGUOUS_DATA', problem, 'Set {} to the header');
}

function otherSheets(sheets: Sample['sheets']): string[] {
  if (!sheets || sheets.all.length < 2) return [];
  const { read, all } = sheets;
  const others = showValue(all.filter((name) => name !== read));
  return [`The sheet is ${showValue(read)}. For one of ${others}, set ${setting('sheet')}`];
}

function absentColumn(
  header: Header,
  columns: readonly Wanted[],
  { format, sheets }: Sample,
  lineWithName?: number,
): DpbootError {
  const { name } =
    columns.find(({ name }) => findName(name, header.names).length === 0) ?? columns[0];
  const { message, argument } = unknownColumn(name, header.names.map(tidy));
  const hints = [`That is line ${header.line}`];
  if (lineWithName)
    hints.push(`If the header is line ${lineWithName}, set ${setting('headerLine')}`);
  else hints.push(`If the header is another line, set ${setting('headerLine')}`);
  hints.push(...otherSheets(sheets));
  if (!sheets && header.names.length === 1)
    hints.push(`If it has more columns, set ${setting('delimiter')}`);
  if (!sheets && !format.encoding && /[^ -~]/.test(name)) {
    hints.push(`If the names look garbled, set ${setting('encoding')}`);
  }
  return new DpbootError('UNKNOWN_COLUMN', [message, ...hints].join('. '), {
    argument: lineWithName ? 'headerLine' : argument,
  });
}
