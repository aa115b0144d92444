import type {
  BinaryColumnSpec,
  CategoryColumnSpec,
  Column,
  ColumnSpec,
  NumberColumnSpec,
} from '@dpboot/mechanisms';
import { codedColumn, levelMatcher, MISSING, unlistedCode } from '../cells/category-column.js';
import { type CellContext, missingCell } from '../cells/context.js';
import { NumberColumn } from '../cells/number-column.js';
import { missingMarkers } from '../cells/words.js';
import type { Dialect } from './dialects.js';
import { gridFor } from './grid.js';
import { texts, wholeNumbers } from './result.js';

/** Yes, no and missing. A column with more is caught by the query's LIMIT. */
const BINARY_SPELLINGS = 3;

/** How one column is grouped, and how its groups become values again. */
export interface Key {
  readonly sql: string;
  /** How many values `sql` can take. */
  readonly size: number;
  readonly roundedTo?: number;
  read(cells: ArrayLike<unknown>): Column;
}

/** A column of the table, quoted, with what is needed to read it. */
export interface Field {
  readonly column: string;
  readonly dialect: Dialect;
  readonly context: CellContext;
}

/** A numeric column as the index of its nearest grid point, with the ends for what is out of bounds. */
export function gridKey(spec: NumberColumnSpec, field: Field, n: number): Key {
  const { column, dialect, context } = field;
  const grid = gridFor(spec.bounds, n);
  const x = dialect.asNumber(column);
  const [low, high, edge, step, infinity] = [
    ...spec.bounds,
    grid.origin - grid.step / 2,
    grid.step,
    Infinity,
  ].map((value) => dialect.number(value));
  // A column of single precision holds a marker such as -99.9 only nearly.
  const markers = missingMarkers(context.missingValues).numbers.flatMap((marker) =>
    [marker, Math.fround(marker)].filter(Number.isFinite),
  );
  // NULL fails every test. So does NaN, whether it is unordered or, as in PostgreSQL, above infinity.
  const branches = [
    ...[...new Set(markers)].map((marker) => `${x} = ${dialect.number(marker)} THEN ${MISSING}`),
    `${x} <= ${low} THEN 0`,
    `${x} < ${high} THEN floor((${x} - ${edge}) / ${step})`,
    `${x} <= ${infinity} THEN ${grid.last}`,
  ];
  return {
    sql: `CASE WHEN ${branches.join(' WHEN ')} ELSE ${MISSING} END`,
    size: grid.last + 2,
    roundedTo: grid.step,
    read(cells) {
      // With bounds as narrow as doubles allow, round-off can go a few points past the last.
      const indices = wholeNumbers(cells, MISSING, 2 * grid.last);
      if (indices.includes(MISSING)) refuseIfAsked(spec, context, 'NULL or NaN');
      return indices.map((k) => (k === MISSING ? NaN : grid.value(k)));
    },
  };
}

/** Yes or no, or numbers that are stored as text: grouped as they are, and read as in a file. */
export function textKey(spec: NumberColumnSpec | BinaryColumnSpec, field: Field): Key {
  return {
    sql: field.dialect.asText(field.column),
    size: spec.type === 'binary' ? BINARY_SPELLINGS : Infinity,
    read(cells) {
      const reader = new NumberColumn(spec, field.context);
      for (const cell of texts(cells)) reader.push(cell);
      return reader.finish();
    },
  };
}

/**
 * A category as its level's code. Engines differ on letter case, spaces and accents, so the
 * column's `spellings` are matched here, by the rules for files, and the query lists the results.
 */
export function levelKey(spec: CategoryColumnSpec, field: Field, spellings: string[]): Key {
  const { column, dialect, context } = field;
  const match = levelMatcher(spec, context);
  const otherwise = unlistedCode(spec);
  const byCode = new Map<number, string[]>([[MISSING, ['']]]);
  for (const spelling of spellings) {
    const code = match(spelling);
    if (code === MISSING) refuseIfAsked(spec, context, spelling);
    if (code !== otherwise && spelling !== '')
      byCode.set(code, [...(byCode.get(code) ?? []), spelling]);
  }
  const branches = [...byCode].map(([code, list]) => {
    const literals = list.map((spelling) => dialect.text(spelling));
    return `WHEN ${dialect.asText(column)} IN (${literals.join(', ')}) THEN ${code}`;
  });
  return {
    sql: `CASE ${branches.join(' ')} ELSE ${otherwise} END`,
    size: byCode.size + 1,
    read: (cells) =>
      codedColumn(spec, Int16Array.from(wholeNumbers(cells, MISSING, spec.levels.length))),
  };
}

function refuseIfAsked(spec: ColumnSpec, context: CellContext, cell: string): void {
  if (context.refuseMissing) throw missingCell(spec, { cell, line: undefined });
}
