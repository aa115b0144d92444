import type { Aggregate, Recipe } from '@dpboot/mechanisms/internal';
import { DpbootError, showValue } from '@dpboot/numeric';
import type { CellContext } from '../cells/context.js';
import { MISSING_WORDS, missingMarkers } from '../cells/words.js';
import { cases, compile, tamed, type Value } from './expression.js';
import type { Field, Relation } from './relation.js';
import { resultColumn, total, wholeNumbers } from './result.js';

/** Splits a whole number of 64 bits into halves, whose sums do not overflow. */
const HALF = 2 ** 32;

/** How many people and rows a table has. It refuses a row that is nobody's. */
export async function countPeople(
  { dialect, from, prefix, run }: Relation,
  person: Field,
  { missingValues }: CellContext,
): Promise<{ n: number; rows: number }> {
  const [id, size] = [`${prefix}id`, `${prefix}size`];
  const markers = missingMarkers(missingValues);
  const numerals = markers.numbers.flatMap((marker) => [`${marker}`, `${marker}.0`]);
  const words = [...MISSING_WORDS, ...markers.words, ...numerals].map((word) => dialect.text(word));
  const tests = [
    `lower(${dialect.asText(id)}) IN (${words.join(', ')})`,
    ...(person.number ? markers.numbers : []).map(
      (marker) => `${dialect.asNumber(id, person.type)} = ${dialect.number(marker)}`,
    ),
  ];
  const sums = { rows: size, nameless: cases(0, [tests.join(' OR '), 1]) };
  const listed = Object.entries(sums).map(([name, sql]) => `sum(${sql}) AS ${prefix}${name}`);
  const result = await run(
    `SELECT count(*) AS ${prefix}count, ${listed.join(', ')} FROM ` +
      `(SELECT ${person.id} AS ${id}, count(*) AS ${size} FROM ${from} GROUP BY ${id}) AS ${prefix}ids`,
  );
  const read = (name: string): number =>
    total(wholeNumbers(resultColumn(result, prefix + name), 0));
  const n = read('count');
  if (n === 0) return { n, rows: 0 };
  if (read('nameless') === 0) return { n, rows: read('rows') };
  const message = `column ${showValue(person.name)} must say whose each row is, but some rows have a missing value there. Give them ids, or read a view without them`;
  throw new DpbootError('INVALID_DATA', message, { argument: 'person' });
}

/**
 * A subquery with one row a person, and its columns, which are the recipe's aggregates. The engine
 * merges a person's rows from all shards before anything is made of them.
 */
export function groupByPerson(
  relation: Relation,
  person: Field,
  { aggregates }: Recipe,
  inputs: readonly Value[],
): { from: string; leaves: Value[] } {
  const { from, prefix } = relation;
  const values = aggregates.map(({ operator, of }) =>
    aggregate(relation, operator, compile(relation, of, inputs)),
  );
  const distinct = [...new Set(values.map(({ sql }) => sql))];
  const aliasOf = (sql: string): string => `${prefix}a${distinct.indexOf(sql)}`;
  const columns = [
    `${person.id} AS ${prefix}id`,
    ...distinct.map((sql) => `${sql} AS ${aliasOf(sql)}`),
  ];
  return {
    from: `(SELECT ${columns.join(', ')} FROM ${from} GROUP BY ${prefix}id) AS ${prefix}people`,
    leaves: values.map(({ sql, isWhole }) => tamed(relation, { sql: aliasOf(sql), isWhole })),
  };
}

function aggregate(relation: Relation, operator: Aggregate['operator'], of: Value): Value {
  const { dialect } = relation;
  const { sql: x, isWhole } = of;
  switch (operator) {
    case 'count':
      return { sql: dialect.asDouble(`sum(${cases(0, [`${x} = 1`, 1])})`), isWhole: true };
    case 'min':
    case 'max':
      return { sql: dialect.aggregate(operator, x), isWhole };
    case 'agreed': {
      const [least, most] = [dialect.aggregate('min', x), dialect.aggregate('max', x)];
      return { sql: cases(dialect.missing, [`${least} = ${most}`, least]), isWhole };
    }
    case 'sum':
      return { sql: sum(relation, of), isWhole };
    case 'mean':
      return { sql: `(${sum(relation, of)} / ${dialect.aggregate('count', x)})`, isWhole: false };
  }
}

/**
 * The order in which an engine meets a person's rows depends on other people's, and round-off must
 * not, or one person could tip another over a threshold. So a sum is either exact or sorted.
 */
function sum({ dialect }: Relation, { sql: x, isWhole }: Value): string {
  if (!isWhole) return dialect.sortedSum(x);
  const half = dialect.number(HALF);
  const present = cases(x, [dialect.isMissing(x), dialect.number(0)]);
  const upper = `floor(${present} / ${half})`;
  const [high, low] = [upper, `${present} - ${upper} * ${half}`].map((part) =>
    dialect.asDouble(`sum(${dialect.asInteger(part)})`),
  );
  return cases(dialect.missing, [
    `${dialect.aggregate('count', x)} > 0`,
    `${high} * ${half} + ${low}`,
  ]);
}
