import { showValue } from '@dpboot/numeric';
import { DIALECTS } from '../sql/dialects.js';
import { describeColumns, type Field, freePrefix, type Run, type Schema } from '../sql/relation.js';
import { resultColumn, texts } from '../sql/result.js';
import type { ParquetFile } from './parquet-folder.js';

const { duckdb } = DIALECTS;
const VIEW = 'parquet';
/** The type that Arrow gives a column with no values. */
const UNTYPED = '"NULL"';

/** Files with the same columns, types and partition keys. */
interface Batch {
  readonly scan: string;
  /** By name in lower case. */
  readonly fields: ReadonlyMap<string, Field>;
}

/**
 * Makes one view of the files, in which each value is read by its own file's type. DuckDB's
 * `union_by_name` would widen every file to the type of one, so that one person's file could change
 * everybody's values.
 */
export async function folderSchema(run: Run, files: readonly ParquetFile[]): Promise<Schema> {
  const batches: Batch[] = [];
  for (const alike of await sortBySchema(run, files)) batches.push(await batchOf(run, alike));
  const keys = [...new Set(batches.flatMap(({ fields }) => [...fields.keys()]))];
  const fields = keys.map((key, index) => {
    const versions = batches.flatMap(({ fields }) => fields.get(key) ?? []);
    const typed = versions.filter(({ type }) => type !== UNTYPED);
    return merged(typed.length > 0 ? typed : versions, index);
  });
  const selects = batches.map((batch) => {
    const columns = keys.map((key, index) => {
      const field = batch.fields.get(key);
      const { number = duckdb.missing, text = "''" } = field ?? {};
      const id = field?.type === fields[index].type ? field.id : 'NULL';
      return `${number} AS n${index}, ${text} AS t${index}, ${id} AS i${index}`;
    });
    return `SELECT ${columns.join(', ')} FROM ${batch.scan}`;
  });
  await run(`CREATE VIEW ${VIEW} AS ${selects.join(' UNION ALL ')}`);
  return { from: VIEW, fields };
}

/** One column of the view, from its versions in the files. */
function merged(versions: readonly Field[], index: number): Field {
  const [{ name }] = versions;
  const types = [...new Set(versions.map(({ type }) => type))];
  const numeric = versions.filter(({ number }) => number !== undefined).length;
  const clash = `the files give the column ${showValue(name)} different types: ${types.join(', ')}`;
  const isTextOrWhole = (field: Field): boolean => field.isWhole || field.type === 'VARCHAR';
  return {
    name,
    type: types.join(', '),
    // One more file, of one person, could make it false for everybody.
    isWhole: false,
    number: numeric === versions.length ? `n${index}` : undefined,
    text: `t${index}`,
    id: types.length > 1 ? duckdb.trim(`t${index}`) : `i${index}`,
    // Numbers are rounded and text is not. And as ids, 7 and 7.0 would be two people.
    numberClash: numeric > 0 && numeric < versions.length ? clash : undefined,
    idClash: types.length > 1 && !versions.every(isTextOrWhole) ? clash : undefined,
  };
}

/** One file by itself. Its types are its schema. */
export async function fileSchema(run: Run, path: string): Promise<Schema> {
  const { scan, fields } = await batchOf(run, [{ path, partitions: new Map() }]);
  return { from: scan, fields: [...fields.values()] };
}

/** DuckDB takes every path as a pattern. */
const patterns = (files: readonly ParquetFile[]): string =>
  `[${files.map(({ path }) => duckdb.text(path.replace(/[*?[]/g, '[$&]'))).join(', ')}]`;

async function sortBySchema(run: Run, files: readonly ParquetFile[]): Promise<ParquetFile[][]> {
  const result = await run(
    'SELECT file_name, md5(CAST(list((name, type, type_length, num_children, converted_type, ' +
      'scale, precision, logical_type, repetition_type)) AS VARCHAR)) AS digest ' +
      `FROM parquet_schema(${patterns(files)}) GROUP BY file_name`,
  );
  const [paths, digests] = ['file_name', 'digest'].map((key) => texts(resultColumn(result, key)));
  const digestOf = new Map(paths.map((path, index) => [path, digests[index]]));
  const batches = new Map<string, ParquetFile[]>();
  for (const file of files) {
    const key = JSON.stringify([digestOf.get(file.path), ...file.partitions.keys()]);
    if (!batches.has(key)) batches.set(key, []);
    batches.get(key)?.push(file);
  }
  return [...batches.values()];
}

async function batchOf(run: Run, files: readonly ParquetFile[]): Promise<Batch> {
  const scanOf = (listed: readonly ParquetFile[], more = ''): string =>
    `read_parquet(${patterns(listed)}, hive_partitioning = false${more})`;
  const stored = await describeColumns(run, duckdb, scanOf(files.slice(0, 1)));
  const fields = new Map(stored.map((field) => [field.name.toLowerCase(), field]));
  const keys = [...files[0].partitions.keys()];
  if (keys.length === 0) return { scan: scanOf(files), fields };

  const fileName = `${freePrefix(stored)}file`;
  const place = `list_position([${files.map(({ path }) => duckdb.text(path)).join(', ')}], ${fileName})`;
  for (const name of keys) {
    const values = files.map(({ partitions }) => duckdb.text(partitions.get(name) ?? ''));
    const text = `[${values.join(', ')}][${place}]`;
    fields.set(name.toLowerCase(), { name, type: 'VARCHAR', isWhole: false, text, id: text });
  }
  return { scan: scanOf(files, `, filename = '${fileName}'`), fields };
}
