import { open, readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, relative, sep } from 'node:path';
import { showValue } from '@dpboot/numeric';
import { percentDecoded } from './passwords.js';

/** One file of a source. */
export interface ParquetFile {
  readonly path: string;
  /** The values of the folders such as `region=south` between the source and the file. */
  readonly partitions: ReadonlyMap<string, string>;
}

/** A file with such a name was meant to be read, whatever is in it now. */
const PARQUET_NAME = /\.(?:parquet|parq|pq)(?:\.(?:gz|gzip|bz2|xz|zst|snappy))?$/i;
/** How Hive, Spark and Arrow write a missing partition value. DuckDB's NULL is a missing word. */
const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';
/** What marks a table whose log says which of its files are current. */
const TABLE_FORMATS = new Map([
  ['_delta_log', 'a Delta Lake'],
  ['.hoodie', 'a Hudi'],
  ['.hoodie_partition_metadata', 'a Hudi'],
  ['_spark_metadata', 'a Spark streaming'],
]);

/** Whether a file is Parquet by its content. One that is cut short or encrypted is, and fails later. */
export async function isParquet(path: string, size: number): Promise<boolean> {
  const file = await open(path);
  try {
    const textAt = async (position: number, length: number): Promise<string> =>
      (await file.read(Buffer.alloc(length), 0, length, position)).buffer.toString('latin1');
    const start = await textAt(0, 5);
    // A CSV file may start with a column PAR1, but not end with one too.
    return (
      start === 'PAR1\x15' ||
      (/^PAR[1E]/.test(start) && (await textAt(size - 4, 4)) === start.slice(0, 4))
    );
  } finally {
    await file.close();
  }
}

interface Entry extends ParquetFile {
  /** The real path of the folder that holds it. */
  readonly parent: string;
}

/** The Parquet files below a folder, each once however many links lead to it. */
export async function listParquet(folder: string, signal?: AbortSignal): Promise<ParquetFile[]> {
  const root = await realpath(folder);
  for (let path = root; isPartOfTable(path);) {
    path = dirname(path);
    await refuseTableFormat(path, await readdir(path).catch(() => []));
  }
  const files: ParquetFile[] = [];
  const seen = new Map<string, Entry>();
  const links: Entry[] = [];
  const shown = ({ path }: Entry): string => showValue(relative(root, path));

  const visit = async (entry: Entry, real: string): Promise<void> => {
    signal?.throwIfAborted();
    const stats = await stat(real);
    const partitions = stats.isDirectory() && entry.parent ? within(entry) : entry.partitions;
    const first = seen.get(real);
    if (first) {
      if ([...partitions].every(([key, value]) => first.partitions.get(key) === value)) return;
      throw new Error(
        `${shown(entry)} is ${shown(first)} again, in another partition. Remove the link, or copy the file if these are other people`,
      );
    }
    if (stats.isDirectory()) {
      seen.set(real, { ...entry, partitions });
      const children = await readdir(real, { withFileTypes: true });
      await refuseTableFormat(
        real,
        children.map(({ name }) => name),
      );
      for (const child of children.sort((a, b) => (a.name < b.name ? -1 : 1))) {
        if (isHidden(child.name, !child.isFile())) continue;
        const next = { path: join(entry.path, child.name), partitions, parent: real };
        if (child.isSymbolicLink()) links.push(next);
        else await visit(next, join(real, child.name));
      }
    } else if (stats.isFile() && (await isParquet(real, stats.size))) {
      seen.set(real, entry);
      files.push({ path: real, partitions });
    } else if (PARQUET_NAME.test(entry.path)) {
      throw new Error(`${shown(entry)} is not a Parquet file. Write it again, or remove it`);
    }
  };

  await visit({ path: root, partitions: new Map(), parent: '' }, root);
  // Links come last, so that a file's own place gives its partitions. The list grows meanwhile.
  for (const link of links) {
    const target = await realpath(link.path).catch(() => {
      throw new Error(`the link ${shown(link)} leads nowhere. Mend it, or remove it`);
    });
    if (!holds(target, link.parent) && !holds(target, root)) await visit(link, target);
  }
  if (files.length === 0) throw new Error('there is no Parquet file in the folder');
  return files;
}

/** As in Spark, a folder such as `_day=1` is a partition all the same. */
function isHidden(name: string, mayBeFolder: boolean): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !(mayBeFolder && name.includes('=')));
}

function holds(folder: string, path: string): boolean {
  return join(path, sep).startsWith(join(folder, sep));
}

/** The partitions inside a folder. They stay text, since a type would depend on the other values. */
function within({ path, partitions }: ParquetFile): ParquetFile['partitions'] {
  const parts = /^([^=]+)=(.*)$/s.exec(basename(path));
  if (!parts) return partitions;
  const key = percentDecoded(parts[1]);
  const value = parts[2] === NULL_PARTITION ? '' : percentDecoded(parts[2]);
  if ((partitions.get(key) ?? value) === value) return new Map(partitions).set(key, value);
  throw new Error(`the folder ${showValue(path)} is in two partitions of ${showValue(key)}`);
}

/** A partition, or Iceberg's folder of files, whose log would lie above it. */
function isPartOfTable(path: string): boolean {
  return /^data$|=/.test(basename(path));
}

async function refuseTableFormat(folder: string, names: readonly string[]): Promise<void> {
  const metadata = names.includes('metadata')
    ? await readdir(join(folder, 'metadata')).catch(() => [])
    : [];
  const format = metadata.some((name) => /\.metadata\.json(?:\.gz)?$/.test(name))
    ? 'an Iceberg'
    : names.map((name) => TABLE_FORMATS.get(name)).find(Boolean);
  if (!format) return;
  throw new Error(
    `${showValue(folder)} is ${format} table, whose files also hold old and deleted rows. Export its current rows as plain Parquet`,
  );
}
