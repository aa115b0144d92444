import type { ColumnSpec } from '@dpboot/mechanisms';
import { unknownColumn } from '@dpboot/mechanisms/internal';
import { DpbootError } from '@dpboot/numeric';
import { findName, repeatedName } from '../spelling.js';
import type { Dialect } from './dialects.js';
import { type QueryResult, resultColumn, texts } from './result.js';

/** Runs one statement. */
export type Run = (sql: string) => Promise<QueryResult>;

/** A column of the source, with the SQL for each way to read it. */
export interface Field {
  readonly name: string;
  readonly type: string;
  /** Only a column of a numeric type has it. */
  readonly number?: string;
  readonly isWhole: boolean;
  readonly text: string;
  /** What to group by, when it says whose each row is. */
  readonly id: string;
  /** Why it cannot be read as a number, or as an id. */
  readonly numberClash?: string;
  readonly idClash?: string;
}

/** What is known of a source without reading a value. It is public. */
export interface Schema {
  readonly from: string;
  readonly fields: readonly Field[];
}

/** A table in an engine. */
export interface Relation extends Schema {
  readonly dialect: Dialect;
  /** Starts no name of a column, because in ClickHouse an alias would hide that column. */
  readonly prefix: string;
  readonly run: Run;
}

export async function describeColumns(run: Run, dialect: Dialect, table: string): Promise<Field[]> {
  const description = dialect.describe(table);
  const described = await run(description.sql);
  const [names, types] = [description.name, description.type].map((key) =>
    texts(resultColumn(described, key)),
  );
  return names.map((name, index) => {
    const [column, type] = [dialect.name(name), types[index]];
    const isNumeric = dialect.numericType.test(type);
    return {
      name,
      type,
      number: isNumeric ? dialect.asNumber(column, type) : undefined,
      isWhole: dialect.wholeType.test(type),
      text: dialect.asText(column, type),
      id: isNumeric ? column : dialect.trim(dialect.asText(column)),
    };
  });
}

export function relationOf(run: Run, dialect: Dialect, schema: Schema): Relation {
  return { ...schema, dialect, prefix: freePrefix(schema.fields), run };
}

export function freePrefix(fields: readonly Field[]): string {
  let prefix = 'dp_';
  while (fields.some(({ name }) => name.toLowerCase().startsWith(prefix))) prefix += '_';
  return prefix;
}

/** The column with this name, or the closest spelling of it, if it can be put to this use. */
export function fieldOf({ fields }: Schema, name: string, use: ColumnSpec['type'] | 'id'): Field {
  const names = fields.map((field) => field.name);
  const places = names.includes(name) ? [names.indexOf(name)] : findName(name, names);
  if (places.length === 0) throw unknownColumn(name, names);
  if (places.length > 1) throw repeatedName(name, places, 'the table');
  const field = fields[places[0]];
  const clash = use === 'number' ? field.numberClash : use === 'id' ? field.idClash : undefined;
  if (clash === undefined) return field;
  const message = `${clash}. Write them all with one type`;
  throw new DpbootError('AMBIGUOUS_DATA', message, { argument: 'source' });
}
