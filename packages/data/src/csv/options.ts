import { checkChoice, checkInteger, invalidArgument } from '@dpboot/numeric';
import type { ReadOptions } from '../options.js';

/** How a text file or a workbook is laid out. Whatever is left out is found from the file. */
export interface CsvFormat {
  /** One character, or `'tab'`. A comma, a semicolon, a tab and `|` are found without it. */
  readonly delimiter?: string;
  /** A name that `TextDecoder` knows. UTF-8, UTF-16 and Windows-1252 are found without it. */
  readonly encoding?: string;
  /** The line that names the columns, from 1. It is found without this in the first 100 lines. */
  readonly headerLine?: number;
  /** How many rows right below the header are not people, such as a survey tool's question texts. */
  readonly skipRows?: number;
  /**
   * Whether a row that equals the header is skipped, as in files that were joined, or is a person.
   * By default it is refused, since skipping a person would change n.
   */
  readonly repeatedHeaders?: 'skip' | 'keep';
  /**
   * Whether a quoted cell may hold lines that all look like rows. By default that is refused, since two
   * stray quotes would hide the people between them. Keep it only if the file's writer escapes quotes.
   */
  readonly multilineCells?: 'keep';
  /** In an .xlsx workbook, the sheet's name, or its place from 1. By default, the first that is not hidden. */
  readonly sheet?: string | number;
  /**
   * Whether a row with all its fields blank is padding, or a person with missing values. By default
   * it is skipped and the table's `skippedLine` says so. A line with too few fields is never a person.
   */
  readonly blankRows?: 'skip' | 'missing';
}

/** How far reading has come. */
export interface ReadProgress {
  /** The rows read so far. This count is exact, and so is not private. */
  readonly rows: number;
  /** The bytes taken from the source so far, before any decompression. For a string, characters. */
  readonly bytes: number;
  /** The size of the source in the same unit, if it is known. */
  readonly totalBytes: number | undefined;
}

/** Options of {@link readCsv}. */
export interface CsvOptions extends ReadOptions, CsvFormat {
  /** Called after each piece of text. */
  readonly onProgress?: (progress: ReadProgress) => void;
}

export const FORMAT_KEYS = [
  'delimiter',
  'encoding',
  'headerLine',
  'skipRows',
  'repeatedHeaders',
  'multilineCells',
  'sheet',
  'blankRows',
] as const;

/** The options that describe a source, as against what to read from it. All are plain JSON. */
export const READING_KEYS = [...FORMAT_KEYS, 'decimal', 'missingValues'] as const;

/** The options that {@link READING_KEYS} lists. */
export type ReadingOptions = Pick<CsvOptions, (typeof READING_KEYS)[number]>;

/** A checked copy, with the delimiter as a character and the encoding by its standard name. */
export function checkFormat(options: Partial<CsvOptions>): CsvFormat {
  const { onProgress } = options;
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalidArgument('onProgress', 'a function', onProgress);
  }
  const format = FORMAT_KEYS.filter((key) => options[key] !== undefined).map(
    (key) => [key, CHECKS[key](options[key] as never)] as const,
  );
  return Object.fromEntries(format);
}

const CHECKS: { [Key in keyof Required<CsvFormat>]: (value: never) => CsvFormat[Key] } = {
  delimiter: checkDelimiter,
  encoding: checkEncoding,
  headerLine: (line) => checkInteger('headerLine', line, 1),
  skipRows: (rows) => checkInteger('skipRows', rows, 0),
  repeatedHeaders: (choice) => checkChoice('repeatedHeaders', choice, ['skip', 'keep']),
  multilineCells: (choice) => checkChoice('multilineCells', choice, ['keep']),
  sheet: checkSheet,
  blankRows: (choice) => checkChoice('blankRows', choice, ['skip', 'missing']),
};

function checkSheet(sheet: string | number): string | number {
  if (typeof sheet === 'string' ? sheet !== '' : Number.isInteger(sheet) && sheet > 0) return sheet;
  throw invalidArgument('sheet', "a sheet's name, or its place from 1", sheet);
}

function checkDelimiter(delimiter: unknown): string {
  if (delimiter === 'tab' || delimiter === '\\t') return '\t';
  if (typeof delimiter === 'string' && /^[^\r\n"\ufeff]$/.test(delimiter)) return delimiter;
  throw invalidArgument('delimiter', 'one character other than a quote, or "tab"', delimiter);
}

function checkEncoding(encoding: string): string {
  try {
    return new TextDecoder(encoding.replace(/^latin-1$/i, 'latin1')).encoding;
  } catch {
    const rule = 'the name of an encoding, such as utf-8, utf-16le or windows-1252';
    throw invalidArgument('encoding', rule, encoding);
  }
}
