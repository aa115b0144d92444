import type { ColumnSpec, Table } from '@dpboot/mechanisms';

/** Something that looks like a slip. It comes from the rows without noise, so it is not private. */
export interface Finding {
  readonly kind:
    | 'empty-filter'
    | 'empty-level'
    | 'unlisted'
    | 'missing'
    | 'clamped'
    | 'repeated-ids'
    | 'gives-up'
    | 'refused';
  readonly column?: string;
  /** It holds no count and no estimate. */
  readonly message: string;
}

/** A source that can be read more than once. Missing values stay in its tables. */
export interface Source {
  read(columns: readonly ColumnSpec[]): Promise<Table>;
  columnNames(): Promise<string[]>;
}

/** How many people a table's rows stand for, among those that pass a test. */
export function peopleWhere(table: Table, passes: (row: number) => boolean): number {
  const [first] = Object.values(table.columns);
  const { length } = 'codes' in first ? first.codes : first;
  let people = 0;
  for (let row = 0; row < length; row++) if (passes(row)) people += table.counts?.[row] ?? 1;
  return people;
}
