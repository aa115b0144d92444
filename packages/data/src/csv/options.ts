import { checkChoice, checkInteger, invalidArgument } from '@dpboot/numeric';
import type { ReadOptions } from '../options.js';

/** How a text file is laid out. Whatever is left out is found from the file. */
export interface CsvFormat {
  /** One character, or `'tab'`. A comma, a semicolon, a tab and `|` are found without it. */
  readonly delimiter?: string;
  /** A name that `TextDecoder` knows. UTF-8, UTF-16 and Windows-1252 are found without it. */
  readonly encoding?: string;
  /** The line that names the columns, from 1. It is found without this in the first 100 lines. */
  readonly headerLine?: number;
  /**
   * Whether a row with all its fields blank is padding, or a person with missing values. By default
   * it is skipped and the table's `skippedLine` says so. A line with too few fields is never a person.
   */
  readonly blankRows?: 'skip' | 'missing';
}

/** How far reading has come. */
export interface ReadProgress {
  /** The rows read so far. */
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

export const FORMAT_KEYS = ['delimiter', 'encoding', 'headerLine', 'blankRows'] as const;

/** A checked copy, with the delimiter as a character and the encoding by its standard name. */
export function checkFormat(options: Partial<CsvOptions>): CsvFormat {
  const { delimiter, encoding, headerLine, blankRows, onProgress } = options;
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalidArgument('onProgress', 'a function', onProgress);
  }
  return {
    delimiter: delimiter === undefined ? undefined : checkDelimiter(delimiter),
    encoding: encoding === undefined ? undefined : checkEncoding(encoding),
    headerLine: headerLine === undefined ? undefined : checkInteger('headerLine', headerLine, 1),
    blankRows:
      blankRows === undefined
        ? undefined
        : checkChoice('blankRows', blankRows, ['skip', 'missing']),
  };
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
