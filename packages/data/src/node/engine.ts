import { DpbootError } from '@dpboot/numeric';
import type { SqlDialect } from '../sql/dialects.js';
import type { Run, Schema } from '../sql/relation.js';
import type { QueryResult } from '../sql/result.js';

/** A connection to a SQL engine. It connects at its first query. */
export interface Engine {
  readonly dialect: SqlDialect;
  query(sql: string): Promise<QueryResult>;
  /** For files, which have no table's name: what to select from. */
  describe?(run: Run): Promise<Schema>;
  /** For files: whether any was written since the engine was opened. */
  hasChanged?(): Promise<boolean>;
  /** Stops any query that is still running, on the server too, and lets go of everything. */
  close(): Promise<void>;
}

/** How long a server gets to take a cancellation, so that Ctrl-C is never stuck behind it. */
export const CANCEL_MILLISECONDS = 2000;

/** Loads an optional driver. */
export async function loadDriver<T>(name: string, use: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    const message = `${use} needs the package ${name}, which is not installed or does not load. Install it beside dpboot: npm install ${name} (with --global if dpboot is global)`;
    throw new DpbootError('MISSING_DRIVER', message, { argument: 'source', cause });
  }
}

/** Rows as arrays, turned into named columns. */
export function byColumn(names: readonly string[], rows: readonly unknown[][]): QueryResult {
  return Object.fromEntries(names.map((name, index) => [name, rows.map((row) => row[index])]));
}
