import { showValue } from '@dpboot/numeric';
import { DIALECTS } from './dialects.js';
import type { Run } from './relation.js';
import { textRows, unreliable } from './result.js';

const { clickhouse } = DIALECTS;
const text = (value: string): string => clickhouse.text(value);

/** Engines that hold several rows for one key until a merge that may never come. */
const VERSIONED = /(?:Replacing|Collapsing|Summing|Aggregating|Coalescing|Graphite)MergeTree/;
/** A view with any of these has made its own choice among the versions. */
const CHOOSES = /\b(?:FINAL|DISTINCT|GROUP BY|LIMIT \d+ BY)\b/;
const NAME = String.raw`\x60(?:[^\x60\\]|\\.)*\x60|\w+`;
const ARGUMENT = new RegExp(String.raw`'(?:[^'\\]|\\.)*'|${NAME}(?:\(\))?`, 'g');
const TARGET = new RegExp(String.raw`^[^(]*? TO (${NAME})\.(${NAME})`);
const SOURCES = new RegExp(String.raw`\b(?:FROM|JOIN) (?:(${NAME})\.)?(${NAME})`, 'g');

const unquoted = (word: string): string =>
  /^['`]/.test(word) ? word.slice(1, -1).replace(/\\(.)/gs, '$1') : word;

const KEYS = ['database', 'name', 'engine', 'engine_full', 'create_table_query'];

/** Whether the table must be read with FINAL, because it or one that it stands for keeps versions. */
export async function needsFinal(run: Run, parts: readonly string[]): Promise<boolean> {
  const entered = new Set<string>();

  /** Whether any table that passes the test keeps versions, or nothing if none can be seen. */
  async function search(test: string): Promise<boolean | undefined> {
    if (entered.has(test)) return false;
    entered.add(test);
    const sql = `SELECT ${KEYS.join(', ')} FROM system.tables WHERE ${test}`;
    const tables = textRows(await run(sql), KEYS) ?? [];
    let isVersioned = false;
    for (const table of tables) isVersioned = (await keepsVersions(table)) || isVersioned;
    entered.delete(test);
    return tables.length > 0 ? isVersioned : undefined;
  }

  async function keepsVersions(table: readonly string[]): Promise<boolean | undefined> {
    const [home, name, engine, full, definition] = table;
    const within = (database: string): string =>
      `database = ${text(database === '' || database === 'currentDatabase()' ? home : database)}`;
    const lookUp = (database: string, name: string): Promise<boolean | undefined> =>
      search(`${within(database)} AND name = ${text(name)}`);
    const given = (full.match(ARGUMENT) ?? []).slice(1).map(unquoted);
    switch (engine) {
      case 'Distributed':
        return (await lookUp(given[1], given[2])) ?? takesFinal(run, home, name);
      case 'Buffer':
        return lookUp(given[0], given[1]);
      case 'Merge': {
        const place =
          given[0] === 'REGEXP' ? `match(database, ${text(given[1])})` : within(given[0]);
        return search(`${place} AND match(name, ${text(given[given.length - 1])})`);
      }
      case 'MaterializedView': {
        const target = TARGET.exec(definition)?.slice(1).map(unquoted);
        if (!target) return VERSIONED.test(definition.split(' AS SELECT ')[0]);
        return (await lookUp(target[0], target[1])) ?? takesFinal(run, home, name);
      }
      case 'View':
        if (CHOOSES.test(definition)) return false;
        for (const [, database = '', source] of definition.matchAll(SOURCES)) {
          if (!(await lookUp(unquoted(database), unquoted(source)))) continue;
          throw unreliable(
            `the view ${showValue(name)} reads ${showValue(unquoted(source))}, which keeps old versions of its rows, so people would count twice. Put FINAL after that table in the view`,
          );
        }
        return false;
      default:
        return VERSIONED.test(engine);
    }
  }

  const database = parts.length > 1 ? text(parts[0]) : 'currentDatabase()';
  return (
    (await search(`database = ${database} AND name = ${text(parts[parts.length - 1])}`)) ?? false
  );
}

/** For a table behind which this user cannot look. Only engines that keep versions take FINAL. */
async function takesFinal(run: Run, database: string, name: string): Promise<boolean> {
  try {
    await run(`SELECT 1 FROM ${clickhouse.name(database)}.${clickhouse.name(name)} FINAL LIMIT 1`);
    return true;
  } catch (error) {
    if (/support FINAL|ILLEGAL.FINAL/i.test(String(error))) return false;
    throw error;
  }
}
