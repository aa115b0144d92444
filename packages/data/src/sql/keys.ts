import type {
  BinaryColumnSpec,
  CategoryColumnSpec,
  Column,
  NumberColumnSpec,
} from '@dpboot/mechanisms';
import { codedColumn, MISSING } from '../cells/category-column.js';
import type { CellContext } from '../cells/context.js';
import { NumberColumn } from '../cells/number-column.js';
import { cases, using, type Value } from './expression.js';
import { type FineGrid, fineGridFor, gridFor } from './grid.js';
import type { Field, Relation } from './relation.js';
import { doubles, texts, wholeNumbers } from './result.js';

/** Yes, no and missing. A column with more is caught by the query's LIMIT. */
const BINARY_SPELLINGS = 3;

/** How one column is grouped, and how its groups become values again. */
export interface Key {
  readonly sql: string;
  /** How many values `sql` can take. */
  readonly size: number;
  readonly roundedTo?: number;
  readonly relativeRounding?: number;
  read(cells: ArrayLike<unknown>): Column;
}

/** A number as the index of its nearest grid point, with the ends for what is out of bounds. */
export function gridKey(relation: Relation, spec: NumberColumnSpec, value: Value, n: number): Key {
  const grid = gridFor(spec.bounds, n);
  const [low, high, edge, step] = [...spec.bounds, grid.origin - grid.step / 2, grid.step].map(
    (value) => relation.dialect.number(value),
  );
  const sql = using(relation, [value.sql], (x) =>
    cases(
      MISSING,
      [`${x} <= ${low}`, 0],
      [`${x} < ${high}`, `floor((${x} - ${edge}) / ${step})`],
      [`${x} >= ${high}`, grid.last],
    ),
  );
  return {
    sql,
    size: grid.last + 2,
    roundedTo: grid.step,
    // With bounds as narrow as doubles allow, round-off can go a few points past the last.
    read: (cells) =>
      wholeNumbers(cells, MISSING, 2 * grid.last).map((k) => (k === MISSING ? NaN : grid.value(k))),
  };
}

/**
 * A number whose bounds say little of its scale. It is only clamped if the result has room for
 * everyone, or if it is whole, since whole numbers repeat. Otherwise it goes on a relative grid.
 */
export function fineKey(
  relation: Relation,
  spec: NumberColumnSpec,
  value: Value,
  n: number,
  maxGroups: number,
): Key {
  const { dialect } = relation;
  const [low, high] = spec.bounds.map((bound) => dialect.number(bound));
  const clamped = (sql: string): string =>
    using(relation, [sql], (x) =>
      cases(
        dialect.missing,
        [`${x} <= ${low}`, low],
        [`${x} < ${high}`, x],
        [`${x} >= ${high}`, high],
      ),
    );
  const exact = { sql: clamped(value.sql), size: Infinity, read: doubles };
  if (n <= maxGroups || value.isWhole) return exact;
  const grid = fineGridFor(spec.bounds, n, maxGroups);
  const sql = clamped(rounded(relation, grid, exact.sql));
  return { ...exact, sql, roundedTo: grid.step, relativeRounding: grid.relativeError };
}

/** The nearest point of a fine grid, or the end of the value's octave if that point lies beyond it. */
function rounded(relation: Relation, { firstPower, octaves }: FineGrid, value: string): string {
  const { dialect } = relation;
  const [zero, least] = [dialect.number(0), dialect.number(octaves[0].start)];
  const placeOf = (x: string): string => {
    const size = cases(least, [`abs(${x}) > ${least}`, `abs(${x})`]);
    const power = `floor(${dialect.log(size)} / ${dialect.number(Math.LN2)})`;
    return `least(greatest(${power} + ${dialect.number(1 - firstPower)}, 1), ${octaves.length})`;
  };
  const parts = (['start', 'numerator', 'denominator'] as const).map((part) =>
    using(relation, [value], (x) =>
      dialect.pick(
        octaves.map((octave) => octave[part]),
        placeOf(x),
      ),
    ),
  );
  return using(relation, [value, ...parts], (x, start, numerator, denominator) => {
    const steps = `floor(greatest(abs(${x}), ${least}) * ${denominator} / ${numerator} + 0.5)`;
    const size = `least(greatest(${steps} * ${numerator} / ${denominator}, ${start}), 2 * ${start})`;
    return cases(
      dialect.missing,
      [`abs(${x}) < ${least}`, zero],
      [`${x} > 0`, size],
      [`${x} < 0`, `-${size}`],
    );
  });
}

/** A number as the lower end of its bin, exactly, or as the lower bound if it is in none. */
export function binKey(
  relation: Relation,
  { bounds }: NumberColumnSpec,
  value: Value,
  breaks: readonly number[],
): Key {
  const values = [bounds[0], ...breaks.slice(0, -1)];
  const ends = breaks.map((end) => relation.dialect.number(end));
  const last = ends.length - 1;
  const sql = using(relation, [value.sql], (x) =>
    cases(
      MISSING,
      ...ends.map((end, bin): [string, number] => [`${x} ${bin < last ? '<' : '<='} ${end}`, bin]),
      [`${x} > ${ends[last]}`, 0],
    ),
  );
  return {
    sql,
    size: values.length + 1,
    read: (cells) => wholeNumbers(cells, MISSING, last).map((bin) => values[bin] ?? NaN),
  };
}

/** A category's code, or 0 or 1. */
export function codeKey(
  relation: Relation,
  spec: CategoryColumnSpec | BinaryColumnSpec,
  value: Value,
): Key {
  const last = spec.type === 'category' ? spec.levels.length : 1;
  return {
    sql: using(relation, [value.sql], (x) => cases(MISSING, [`${x} >= 0`, x])),
    size: last + 2,
    read(cells) {
      const codes = wholeNumbers(cells, MISSING, last);
      return spec.type === 'category'
        ? codedColumn(spec, Int16Array.from(codes))
        : codes.map((code) => (code === MISSING ? NaN : code));
    },
  };
}

/** Yes or no, or numbers that are stored as text: grouped as they are, and read as in a file. */
export function textKey(
  spec: NumberColumnSpec | BinaryColumnSpec,
  field: Field,
  context: CellContext,
): Key {
  return {
    sql: field.text,
    size: spec.type === 'binary' ? BINARY_SPELLINGS : Infinity,
    read(cells) {
      const reader = new NumberColumn(spec, context);
      for (const cell of texts(cells)) reader.push(cell);
      return reader.finish();
    },
  };
}
