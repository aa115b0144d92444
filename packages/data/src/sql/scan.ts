import { type Column, type ColumnSpec, createTable, type Table } from '@dpboot/mechanisms';
import { partsOf, type Recipe, recipeOf, WHERE_COLUMN } from '@dpboot/mechanisms/internal';
import { showValue } from '@dpboot/numeric';
import { MISSING } from '../cells/category-column.js';
import { type CellContext, missingValue } from '../cells/context.js';
import type { ReadOptions } from '../options.js';
import { compile, type Value } from './expression.js';
import { countGroups, countRows, type People } from './groups.js';
import { Inputs } from './inputs.js';
import { binKey, codeKey, fineKey, gridKey, type Key, textKey } from './keys.js';
import { countPeople, groupByPerson } from './people.js';
import { type Field, fieldOf, type Relation } from './relation.js';
import { total, unreliable } from './result.js';

/** What the questions of one reading share. */
interface Scan {
  readonly relation: Relation;
  readonly context: CellContext;
  readonly inputs: Inputs;
  readonly person: Field | undefined;
  /** The number of people. Every grid follows it, and never the number of rows. */
  readonly n: number;
  readonly maxGroups: number;
}

/** Reads a statistic's table, or a study's tables, with one grouped query each. */
export async function scanRelation(
  relation: Relation,
  options: ReadOptions,
  maxGroups: number,
): Promise<Table> {
  const parts = partsOf(options.columns);
  const questions = (parts ?? [options.columns]).map((specs) => ({
    specs,
    recipe: recipeOf(specs),
  }));
  // A misspelt name costs no scan.
  for (const { specs, recipe } of questions) {
    for (const { name, type } of recipe?.inputs ?? specs) fieldOf(relation, name, type);
  }
  const id = questions[0].recipe?.person;
  const person = id === undefined ? undefined : fieldOf(relation, id, 'id');
  const context = { ...options, line: () => undefined };
  const { n, rows } = person
    ? await countPeople(relation, person, context)
    : await countRows(relation, relation.from).then((rows) => ({ n: rows, rows }));
  const inputs = new Inputs(relation, context, rows, person);
  const scan = { relation, context, inputs, person, n, maxGroups };

  const tables: Table[] = [];
  for (const { specs, recipe } of questions) {
    const { people, keys } = await (recipe ? preparedKeys(scan, recipe) : plainKeys(scan, specs));
    const { columns, counts } = await countGroups(relation, people, keys, maxGroups);
    if (parts && total(counts) !== n) {
      throw unreliable(
        `the table grew from ${n} to ${total(counts)} ${people.unit} while it was read, and a study's questions must all see the same ones. Read a copy that does not change`,
      );
    }
    if (context.refuseMissing) refuseMissing(specs, columns);
    const relativeRounding = roundings(keys, 'relativeRounding');
    tables.push(
      createTable(columns, {
        counts,
        roundedTo: roundings(keys, 'roundedTo'),
        ...(Object.keys(relativeRounding).length > 0 && { relativeRounding }),
        ...(recipe && { prepared: recipe.key }),
      }),
    );
  }
  return parts ? createTable({}, { parts: tables }) : tables[0];
}

interface Grouping {
  readonly people: People;
  readonly keys: ReadonlyMap<string, Key>;
}

async function plainKeys(scan: Scan, specs: readonly ColumnSpec[]): Promise<Grouping> {
  const { relation, context, inputs, n } = scan;
  const keys = new Map<string, Key>();
  for (const spec of specs) {
    const field = fieldOf(relation, spec.name, spec.type);
    if (spec.type === 'category') {
      keys.set(spec.name, keyOf(scan, spec, await inputs.code(field, spec, context.refuseMissing)));
    } else {
      const number = spec.type === 'number' ? inputs.number(field) : undefined;
      keys.set(spec.name, number ? keyOf(scan, spec, number) : textKey(spec, field, context));
    }
  }
  return { people: { from: relation.from, n, unit: 'rows' }, keys };
}

async function preparedKeys(scan: Scan, recipe: Recipe): Promise<Grouping> {
  const { relation, person, n } = scan;
  const inputs: Value[] = [];
  for (const input of recipe.inputs) inputs.push(await scan.inputs.read(input));
  const { from, leaves } = person
    ? groupByPerson(relation, person, recipe, inputs)
    : { from: relation.from, leaves: inputs };
  const keys = recipe.columns.map(
    ({ spec, value }) => [spec.name, keyOf(scan, spec, compile(relation, value, leaves))] as const,
  );
  return { people: { from, n, unit: person ? 'people' : 'rows' }, keys: new Map(keys) };
}

function keyOf({ relation, n, maxGroups }: Scan, spec: ColumnSpec, value: Value): Key {
  if (spec.type !== 'number') return codeKey(relation, spec, value);
  if (spec.breaks) return binKey(relation, spec, value, spec.breaks);
  return spec.fine
    ? fineKey(relation, spec, value, n, maxGroups)
    : gridKey(relation, spec, value, n);
}

function roundings(
  keys: ReadonlyMap<string, Key>,
  kind: 'roundedTo' | 'relativeRounding',
): Record<string, number> {
  return Object.fromEntries(
    [...keys].flatMap(([name, key]) => (key[kind] ? [[name, key[kind]] as const] : [])),
  );
}

/** Those whom a filter leaves out may lack values. */
function refuseMissing(
  specs: readonly ColumnSpec[],
  columns: Readonly<Record<string, Column>>,
): void {
  const isFiltered = specs[0].preparation?.where !== undefined;
  const counted = isFiltered ? (columns[WHERE_COLUMN] as Float64Array) : undefined;
  for (const spec of specs) {
    const column = columns[spec.name];
    const values = ('codes' in column ? column.codes : column) as Float64Array | Int16Array;
    const isMissing = (value: number): boolean =>
      spec.type === 'category'
        ? value === MISSING || (spec.unlisted === 'missing' && value === spec.levels.length)
        : Number.isNaN(value);
    if (values.some((value, row) => isMissing(value) && counted?.[row] !== 0)) {
      throw missingValue(spec, `a value of column ${showValue(spec.name)}`);
    }
  }
}
