/**
 * Tables for the private bootstrap, from delimited text, a workbook or from a SQL engine.
 *
 * @module @dpboot/data
 */
export { DpbootError, type ErrorCode } from '@dpboot/numeric';
export type { CsvSource } from './csv/bytes.js';
export {
  type CsvFormat,
  type CsvOptions,
  READING_KEYS,
  type ReadingOptions,
  type ReadProgress,
} from './csv/options.js';
export { readCsv, readCsvHeader } from './csv/read-csv.js';
export type { ReadOptions } from './options.js';
export type { SqlDialect } from './sql/dialects.js';
export { type QueryOptions, queryTable } from './sql/query-table.js';
export type { QueryFunction, QueryResult } from './sql/result.js';
