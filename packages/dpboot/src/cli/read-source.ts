import { readTable, type ReadTableOptions } from '@dpboot/data/node';
import type { ColumnSpec, MissingPolicy, Table } from '@dpboot/mechanisms';
import { counted } from '../wording/decimal.js';
import type { Terminal } from './terminal.js';

/** What to read, and from where. */
export interface Reading {
  readonly source: string;
  readonly columns: readonly ColumnSpec[];
  /** The reader's options. Unless they say otherwise, it refuses what the policy would. */
  readonly reading: Omit<ReadTableOptions, 'columns'>;
  readonly missing: MissingPolicy;
}

/** Reads the data. All that it says goes to stderr, which is for the data's holder. */
export async function readSource(
  terminal: Terminal,
  { source, columns, reading, missing }: Reading,
  signal: AbortSignal,
): Promise<Table> {
  const areRowsPublic = columns[0].preparation?.person === undefined;
  terminal.progress('Reading');
  const table = await readTable(source, {
    refuseMissing: missing === 'refuse',
    ...reading,
    columns,
    signal,
    onProgress({ rows, bytes, totalBytes }) {
      const share = totalBytes && `${Math.floor((100 * bytes) / totalBytes)}%`;
      const count = areRowsPublic && counted(rows, 'row');
      terminal.progress('Reading', [count, share].filter(Boolean).join(', '));
    },
  });
  if (table.skippedLine && missing === 'refuse') {
    const advice = 'If they are people whose values are all missing, give --blank-rows missing';
    terminal.notify(
      'warning',
      `blank rows were skipped, from line ${table.skippedLine}. ${advice}`,
    );
  }
  return table;
}

export function countPeople({ columns, counts, parts }: Table): number {
  if (parts) return countPeople(parts[0]);
  const [column] = Object.values(columns);
  if (counts) return Float64Array.from(counts).reduce((sum, count) => sum + count, 0);
  return ('codes' in column ? column.codes : column).length;
}
