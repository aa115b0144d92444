import type { CategoryColumnSpec } from '@dpboot/mechanisms';
import { type Input, LARGEST, SMALLEST } from '@dpboot/mechanisms/internal';
import { DpbootError, showValue } from '@dpboot/numeric';
import { levelMatcher, MISSING, unlistedCode } from '../cells/category-column.js';
import { type CellContext, missingCell } from '../cells/context.js';
import { NumberColumn } from '../cells/number-column.js';
import { missingMarkers } from '../cells/words.js';
import { cases, constant, tamed, type Value } from './expression.js';
import { type Field, fieldOf, type Relation } from './relation.js';
import { checkWhole, resultColumn, texts, wholeNumbers } from './result.js';

/** Far more than a column of categories has, and still a small result. */
const MAX_SPELLINGS = 200_000;

/** One text that a column holds. */
interface Spelling {
  readonly text: string;
  /** Two of those who have it, or the only one. */
  readonly people: readonly string[];
}

/**
 * Reads a table's columns as doubles. Engines differ on letter case, spaces, accents and numerals, so
 * a column's spellings are fetched and read here, by the rules for files, and the SQL lists the results.
 */
export class Inputs {
  private readonly spellings = new Map<Field, Spelling[]>();

  constructor(
    private readonly relation: Relation,
    private readonly context: CellContext,
    private readonly rows: number,
    private readonly person: Field | undefined,
  ) {}

  /** A column as an expression sees it. A missing value is never refused here. */
  async read(input: Input): Promise<Value> {
    const { relation } = this;
    const field = fieldOf(relation, input.name, input.type);
    const number = this.number(field);
    if (input.type === 'number' && number) return tamed(relation, number);
    if (input.type !== 'category') return this.parsed(field, input);
    if (input.levels.length > 0 || !number)
      return this.code(field, { ...input, unlisted: 'allowed' });
    const { dialect } = relation;
    const sql = cases(dialect.number(0), [dialect.isMissing(number.sql), dialect.missing]);
    return { sql, isWhole: true };
  }

  /** A column of a numeric type, less the markers of missing values. */
  number({ number, isWhole }: Field): Value | undefined {
    if (number === undefined) return undefined;
    const { dialect } = this.relation;
    // A column of single precision holds a marker such as -99.9 only nearly.
    const markers = missingMarkers(this.context.missingValues).numbers.flatMap((marker) =>
      [marker, Math.fround(marker)].filter(Number.isFinite),
    );
    const tests = [...new Set(markers)].map((marker): [string, string] => [
      `${number} = ${dialect.number(marker)}`,
      dialect.missing,
    ]);
    return { sql: cases(number, ...tests), isWhole };
  }

  /** A category's code. */
  async code(field: Field, spec: CategoryColumnSpec, refusesMissing = false): Promise<Value> {
    const match = levelMatcher(spec, this.context);
    const asNumber = (code: number): number => (code === MISSING ? NaN : code);
    const codes = (await this.spellingsOf(field)).map(({ text }): [string, number] => {
      const code = match(text);
      if (code === MISSING && refusesMissing)
        throw missingCell(spec, { cell: text, line: undefined });
      return [text, asNumber(code)];
    });
    return this.listed(field, new Map([['', NaN], ...codes]), asNumber(unlistedCode(spec)));
  }

  /** Yes or no, or numbers that are stored as text. */
  private async parsed(field: Field, { type, name }: Input): Promise<Value> {
    const spellings = await this.spellingsOf(field);
    let person = '';
    const context = { ...this.context, refuseMissing: false, person: () => person };
    const reader = new NumberColumn(
      type === 'binary' ? { type, name } : { type: 'number', name },
      context,
    );
    // A decimal comma takes two people's word, so each spelling is shown as each of them has it.
    const cells = spellings.flatMap(({ text, people }) => people.map((id) => ({ text, id })));
    for (const { text, id } of cells) {
      person = id;
      reader.push(text);
    }
    const values = reader.finish();
    const numbers = new Map<string, number>();
    cells.forEach(({ text }, index) => {
      const value = Math.max(-LARGEST, Math.min(values[index], LARGEST));
      if (!Number.isNaN(value)) numbers.set(text, Math.abs(value) < SMALLEST ? 0 : value);
    });
    if (type === 'binary') return this.listed(field, numbers, NaN);
    const { dialect } = this.relation;
    const sql = numbers.size > 0 ? dialect.lookUp(field.text, numbers) : dialect.missing;
    return { sql, isWhole: false };
  }

  private listed(field: Field, codes: ReadonlyMap<string, number>, otherwise: number): Value {
    const { relation } = this;
    const byCode = new Map<number, string[]>();
    for (const [text, code] of codes) {
      if (Object.is(code, otherwise)) continue;
      if (!byCode.has(code)) byCode.set(code, []);
      byCode.get(code)?.push(relation.dialect.text(text));
    }
    const branches = Array.from(byCode, ([code, list]): [string, string] => [
      `${field.text} IN (${list.join(', ')})`,
      constant(relation, code),
    ]);
    return { sql: cases(constant(relation, otherwise), ...branches), isWhole: true };
  }

  private async spellingsOf(field: Field): Promise<Spelling[]> {
    const spellings = this.spellings.get(field) ?? (await this.fetch(field));
    this.spellings.set(field, spellings);
    return spellings;
  }

  private async fetch(field: Field): Promise<Spelling[]> {
    const { dialect, from, prefix, run } = this.relation;
    const { person } = this;
    const ends = person ? ['min', 'max'] : [];
    const owners = ends.map(
      (end) => `, ${dialect.asText(`${end}(${person?.id})`)} AS ${prefix}${end}`,
    );
    const result = await run(
      `SELECT ${field.text} AS ${prefix}text, count(*) AS ${prefix}count${owners.join('')} ` +
        `FROM ${from} GROUP BY ${prefix}text LIMIT ${MAX_SPELLINGS + 1}`,
    );
    const column = (name: string): ArrayLike<unknown> => resultColumn(result, prefix + name);
    const counts = wholeNumbers(column('count'), 0);
    if (counts.length > MAX_SPELLINGS) {
      const message = `column ${showValue(field.name)} has more than ${MAX_SPELLINGS} different values, which is the limit for categories and for text in an expression. Read a view that maps it to fewer, or casts it to a number`;
      throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'column' });
    }
    // A spelling that was left out would be read as off the list.
    checkWhole(counts, this.rows, 'rows');
    const ids = ends.map((end) => texts(column(end)));
    // As numbers, 1.0 and 1.00 are one id.
    const idOf = (id: string): string => (person?.number ? String(Number(id)) : id);
    return texts(column('text'))
      .map((text, row) => ({
        text,
        people: person
          ? [...new Set(ids.map((end) => idOf(end[row])))]
          : [`${row}a`, `${row}b`].slice(0, counts[row]),
      }))
      .sort((a, b) => (a.text < b.text ? -1 : 1));
  }
}
