import { DpbootError } from '@dpboot/numeric';
import { type Setting, setting } from '../remedy.js';
import { type Bytes, concatenate } from './bytes.js';
import { gunzip } from './gzip.js';

/** A file's bytes, with its first few as a binary string. */
interface Opened {
  readonly head: string;
  readonly bytes: Bytes;
}

/** Enough to tell a format, and UTF-16 without a byte-order mark. */
const HEAD_LENGTH = 512;

const GZIP = '\x1f\x8b';
const ZIP = 'PK\x03\x04';
const FROM_STATA = 'a Stata file. In Stata, run export delimited to save it as CSV';
const FROM_SPSS = 'an SPSS file. In SPSS, use File > Export > CSV Data';
const FROM_SAS = 'a SAS file. In SAS, run proc export with dbms=csv';
const FROM_R = 'an R data file (.rds or .RData). Load it in R, and save it with write.csv';
/* eslint-disable no-control-regex -- These are the formats' magic numbers. */
const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [
    /^\xd0\xcf\x11\xe0/,
    'an old or encrypted Excel workbook. Save it as .xlsx or CSV, with no password',
  ],
  [/^PAR1\x15/, 'a Parquet file, which can be read only from a path, in Node'],
  [/^ARROW1\0\0/, 'an Arrow or Feather file. Save it as Parquet or CSV'],
  [/^<stata_dta>|^[\x66-\x73][\x01\x02]\x01[\0\x01]/, FROM_STATA],
  [/^\$FL[23]@\(#\)|ASCII SPSS PORT FILE/, FROM_SPSS],
  [/^\0{12}\xc2\xea\x81\x60|^HEADER RECORD\*{7}LIB/, FROM_SAS],
  [/^RD[XA][23]\n[XA]\n|^X\n\0\0\0[\x02\x03]|^A\n[23]\n\d{6}\n(?:131840|197888)\n/, FROM_R],
  [/^\x28\xb5\x2f\xfd/, 'compressed with zstd. Unpack it first'],
  [
    /^\xfd7zXZ/,
    'compressed with xz. Unpack it first, or if it is an R data file save it with write.csv',
  ],
  [
    /^BZh\d1AY/,
    'compressed with bzip2. Unpack it first, or if it is an R data file save it with write.csv',
  ],
  [/^[^]{257}ustar(?:\0| {2}\0)/, 'a tar archive. Unpack it first'],
  [/^%PDF-/, 'a PDF document. Export the data as CSV'],
  [/^SQLite format 3/, 'a SQLite database. Export the table as CSV'],
  [/^\xff\xfe\0\0|^\0\0\xfe\xff/, 'in UTF-32. Save it as UTF-8'],
];
/* eslint-enable no-control-regex */

/** Unzips gzip, and tells a workbook from text by its content. Any other format is refused by name. */
export async function openFile(source: Bytes): Promise<Opened & { readonly isWorkbook: boolean }> {
  let opened = await peek(source);
  if (opened.head.startsWith(GZIP)) opened = await peek(gunzip(opened.bytes));
  const { head } = opened;
  const format = OTHER_FORMATS.find(([magic]) => magic.test(head))?.[1];
  if (!format) return { ...opened, isWorkbook: head.startsWith(ZIP) };
  throw new DpbootError('INVALID_DATA', `the data is ${format}`, { argument: 'source' });
}

export function notFor(option: Setting, kind: string): DpbootError {
  const message = `${setting(option)} does not apply, since the data is ${kind}. Leave it out`;
  return new DpbootError('INVALID_ARGUMENT', message, { argument: option });
}

async function peek(source: Bytes): Promise<Opened> {
  const iterator = source[Symbol.asyncIterator]();
  const taken: Uint8Array[] = [];
  for (let length = 0; length < HEAD_LENGTH;) {
    const next = await iterator.next();
    if (next.done) break;
    taken.push(next.value.slice());
    length += next.value.length;
  }
  const start = concatenate(taken);
  async function* bytes(): Bytes {
    yield start;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head: String.fromCharCode(...start.subarray(0, HEAD_LENGTH)), bytes: bytes() };
}
