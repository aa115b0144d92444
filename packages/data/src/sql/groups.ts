import type { Column } from '@dpboot/mechanisms';
import { showValue } from '@dpboot/numeric';
import { settledBy } from '../remedy.js';
import type { Key } from './keys.js';
import type { Relation } from './relation.js';
import { checkWhole, resultColumn, total, wholeNumbers } from './result.js';

/** Twice the limit in rows passes it in groups, unless over half of those rows repeat another. */
const PROBE_FACTOR = 2;

/** What is grouped: a table or a subquery with one row a person. */
export interface People {
  readonly from: string;
  readonly n: number;
  readonly unit: 'rows' | 'people';
}

export async function countRows({ prefix, run }: Relation, from: string): Promise<number> {
  const result = await run(`SELECT count(*) AS ${prefix}count FROM ${from}`);
  return total(wholeNumbers(resultColumn(result, `${prefix}count`), 0));
}

/** The one query that reads values: how many people have each combination of the named keys. */
export async function countGroups(
  relation: Relation,
  { from, n, unit }: People,
  keys: ReadonlyMap<string, Key>,
  maxGroups: number,
): Promise<{ columns: Record<string, Column>; counts: Float64Array }> {
  const { prefix } = relation;
  // Old versions of ClickHouse lose one of two names for the same expression.
  const distinct = [...new Set(Array.from(keys.values(), ({ sql }) => sql))];
  const aliasOf = (sql: string): string => `${prefix}${distinct.indexOf(sql)}`;
  const selected = distinct.map((sql) => `${sql} AS ${aliasOf(sql)}`).join(', ');
  const listed = distinct.map(aliasOf).join(', ');
  const grouped = `FROM ${from} GROUP BY ${listed}`;
  const limit = `LIMIT ${maxGroups + 1}`;
  const checkSize = (groups: number): void => {
    if (groups <= maxGroups) return;
    const problem = `the ${n} ${unit} fall into more than ${maxGroups} groups over ${showValue([...keys.keys()])}, and a coarser grid would show in the interval`;
    const advice =
      'Use fewer continuous columns, derive rounded ones, export the rows to CSV, or raise {}';
    throw settledBy('maxGroups', 'LIMIT_EXCEEDED', problem, advice);
  };
  const countOf = (groups: string): Promise<number> =>
    countRows(relation, `(${groups} ${limit}) AS ${prefix}groups`);

  // Only a result that could be too large costs a scan to find out, and the first rows often tell.
  const possible = [...keys.values()].reduce((product, { size }) => product * size, 1);
  if (Math.min(n, possible) > maxGroups) {
    const probed = PROBE_FACTOR * maxGroups;
    if (unit === 'rows' && n > PROBE_FACTOR * probed) {
      const start = `(SELECT ${selected} FROM ${from} LIMIT ${probed}) AS ${prefix}start`;
      checkSize(await countOf(`SELECT ${listed} FROM ${start} GROUP BY ${listed}`));
    }
    checkSize(await countOf(`SELECT ${selected} ${grouped}`));
  }
  // The order makes a seeded run repeatable.
  const result = await relation.run(
    `SELECT ${selected}, count(*) AS ${prefix}count ${grouped} ORDER BY ${listed} ${limit}`,
  );
  const counts = wholeNumbers(resultColumn(result, `${prefix}count`), 0);
  checkSize(counts.length);
  checkWhole(counts, n, unit);
  const columns = Array.from(
    keys,
    ([name, key]) => [name, key.read(resultColumn(result, aliasOf(key.sql)))] as const,
  );
  return { columns: Object.fromEntries(columns), counts };
}
