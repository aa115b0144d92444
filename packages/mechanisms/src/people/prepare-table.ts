import { DpbootError, showValue } from '@dpboot/numeric';
import type { ColumnSpec } from '../definitions/columns.js';
import type { Expression, Input } from '../expressions/expression.js';
import { LARGEST } from '../expressions/limits.js';
import { encodeColumn } from '../tables/cells.js';
import {
  checkCounts,
  type Column,
  createTable,
  type Data,
  isCoded,
  isTable,
  selectColumns,
  type Table,
} from '../tables/table.js';
import { Gathering } from './gathering.js';
import { type Recipe, recipeOf, sourceColumns } from './recipe.js';

/** Only what every engine can strip from an id. */
const SURROUNDING_SPACE = /^[ \t\r\n]+|(?<![ \t\r\n])[ \t\r\n]+$/g;

/** The table of one statistic's specs, with one entry a person, from any form of data. */
export function prepareTable(data: Data, specs: readonly ColumnSpec[]): Table {
  const source = isTable(data) && data.parts ? partOf(data.parts, specs[0].part) : data;
  const recipe = recipeOf(specs);
  const prepared = isTable(source) ? source.prepared : undefined;
  if (prepared === recipe?.key) {
    const names = specs.map(({ name }) => name);
    return selectColumns(source, names);
  }
  if (recipe && prepared === undefined) {
    const names = sourceColumns(specs.map((spec) => ({ ...spec, part: undefined })));
    // A recipe may read no column, and the data must still give the number of rows.
    return follow(recipe, selectColumns(source, names.length > 0 ? names : anyColumn(source)));
  }
  throw mismatch('with another derive, where or person');
}

function partOf(parts: readonly Table[], part: number | undefined): Table {
  if (part !== undefined && part < parts.length) return parts[part];
  throw mismatch(part === undefined ? 'for a study' : 'for a study with fewer questions');
}

function mismatch(how: string): DpbootError {
  const message = `the table was read ${how}. Read it again with the columns of what is to be released`;
  return new DpbootError('INVALID_DATA', message, { argument: 'data' });
}

function anyColumn(data: Data): string[] {
  const holder: unknown = isTable(data) ? data.columns : Array.isArray(data) ? data[0] : data;
  return Object.keys(holder ?? {}).slice(0, 1);
}

function follow(recipe: Recipe, table: Table): Table {
  const { columns, counts, skippedLine } = table;
  const first = Object.values(columns).at(0) ?? [];
  const { length } = isCoded(first) ? first.codes : first;
  const inputs = recipe.inputs.map((input) => readInput(columns[input.name], input));
  const rounding = carriedRounding(recipe, table);
  const gathering = new Gathering(recipe);
  if (recipe.person === undefined) {
    gathering.add({ length, inputs });
  } else {
    const times = counts && checkCounts(counts);
    const people = numberPeople(columns[recipe.person], recipe.person, length, times);
    if (people.includes(0)) gathering.add({ length, inputs, people, counts: times });
  }
  return createTable(gathering.finish().columns, {
    prepared: recipe.key,
    counts: recipe.person === undefined ? counts : undefined,
    skippedLine,
    ...rounding,
  });
}

function readInput(column: Column, input: Input): Float64Array {
  const { name } = input;
  if (input.type === 'category') {
    const codes = encodeColumn(column, { ...input, unlisted: 'allowed' }, 'original');
    return codes.map((code) => (code < 0 ? input.levels.length : code));
  }
  if (input.type === 'binary') return encodeColumn(column, { type: 'binary', name }, 'original');
  return encodeColumn(column, { type: 'number', name, bounds: [-LARGEST, LARGEST] }, 'original');
}

/** A row that stands for no rows is nobody's, and gets −1. */
function numberPeople(
  ids: Column,
  name: string,
  length: number,
  counts: Float64Array | undefined,
): Int32Array {
  const numbers = new Map<string, number>();
  return new Int32Array(length).map((_, row) => {
    if (counts?.[row] === 0) return -1;
    const cell: unknown = isCoded(ids) ? ids.labels[ids.codes[row]] : ids[row];
    const isId = ['string', 'number', 'bigint'].includes(typeof cell) && !Number.isNaN(cell);
    const id = isId ? String(cell).replace(SURROUNDING_SPACE, '') : '';
    if (id === '') {
      const message = `column ${showValue(name)} must say whose each row is, in text or a number, but row ${row + 1} has ${showValue(cell)}. Give the row an id, or remove it`;
      throw new DpbootError('INVALID_DATA', message, { argument: 'person' });
    }
    if (!numbers.has(id)) numbers.set(id, numbers.size);
    return numbers.get(id)!;
  });
}

/** An interval can allow for a rounded column, but not for what an expression makes of the error. */
function carriedRounding(
  { inputs, aggregates, columns }: Recipe,
  { roundedTo = {}, relativeRounding = {} }: Table,
): Pick<Table, 'roundedTo'> {
  const steps = new Map<string, number>();
  const visit = (node: Expression, carrier: string | undefined): void => {
    if (node.kind === 'lookup') visit(node.of, undefined);
    if (node.kind === 'aggregate') {
      const { operator, of } = aggregates[node.index];
      visit(of, ['mean', 'min', 'max'].includes(operator) ? carrier : undefined);
    }
    if (node.kind === 'call' && node.operator !== 'isMissing') {
      const isChoice = node.operator === 'if';
      node.operands.forEach((one, index) =>
        visit(one, isChoice && index > 0 ? carrier : undefined),
      );
    }
    if (node.kind !== 'input') return;
    const { name } = inputs[node.index];
    const step = Object.hasOwn(roundedTo, name) ? roundedTo[name] : 0;
    if (step === 0 && !Object.hasOwn(relativeRounding, name)) return;
    if (carrier === undefined || step === 0) {
      throw mismatch(`with column ${showValue(name)} rounded, and an expression needs it exact`);
    }
    steps.set(carrier, Math.max(step, steps.get(carrier) ?? 0));
  };
  for (const { spec, value } of columns)
    visit(value, spec.type === 'number' ? spec.name : undefined);
  return { roundedTo: Object.fromEntries(steps) };
}
