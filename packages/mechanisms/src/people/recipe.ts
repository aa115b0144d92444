import { DpbootError, invalidArgument, showValue } from '@dpboot/numeric';
import { type ColumnSpec, type Preparation, WHERE_COLUMN } from '../definitions/columns.js';
import { Compiler, numberedLevels, type Use } from '../expressions/compile.js';
import type { Aggregate, Expression, Input } from '../expressions/expression.js';
import { fault } from '../expressions/fault.js';
import { LARGEST } from '../expressions/limits.js';
import type { Syntax } from '../expressions/syntax.js';
import { type Parsed, parsePreparation, preparationKey } from './preparation.js';

/**
 * How the rows of a source become the table of one statistic. Every source follows it. A person's
 * entry is a function of that person's rows alone, so replacing those rows changes no other entry.
 */
export interface Recipe {
  /** For the table's `prepared`. */
  readonly key: string;
  /** What is read of each row. */
  readonly inputs: readonly Input[];
  /** The source's column of ids. Without one each row is a person, and there are no aggregates. */
  readonly person: string | undefined;
  /** Functions of the inputs. A filter of rows is already inside them. */
  readonly aggregates: readonly Aggregate[];
  /**
   * One for each spec, as a function of the aggregates, or without a person of the inputs. The
   * filter's column is 0 or 1, and where it is 0 the others are missing.
   */
  readonly columns: readonly { readonly spec: ColumnSpec; readonly value: Expression }[];
}

/** A statistic's columns with their preparation, and with the filter's column if it has a filter. */
export function preparedColumns(
  specs: readonly ColumnSpec[],
  preparation: Preparation | undefined,
): ColumnSpec[] {
  if (!preparation) return [...specs];
  const filter = preparation.where === undefined ? [] : [WHERE_SPEC];
  const prepared = [...specs, ...filter].map((spec) => ({ ...spec, preparation }));
  recipeOf(prepared);
  return prepared;
}

const WHERE_SPEC: ColumnSpec = { type: 'binary', name: WHERE_COLUMN };

/** The names of the source's columns that must be read for these specs, of one part or several. */
export function sourceColumns(specs: readonly ColumnSpec[]): string[] {
  const names = (partsOf(specs) ?? [specs]).flatMap((part) => {
    const recipe = recipeOf(part);
    const read = (recipe?.inputs ?? part).map(({ name }) => name);
    return recipe?.person === undefined ? read : [...read, recipe.person];
  });
  return [...new Set(names)];
}

/** The specs of each of a study's questions, or nothing for those of one statistic. */
export function partsOf(specs: readonly ColumnSpec[]): ColumnSpec[][] | undefined {
  const numbers = new Set(specs.map(({ part }) => part));
  if (specs.every(({ part }) => part === undefined)) return undefined;
  const parts = Array.from(numbers, (_, index) => specs.filter(({ part }) => part === index));
  if (parts.some((part) => part.length === 0)) {
    throw invalidArgument('columns', 'in parts that are numbered from 0', [...numbers]);
  }
  const people = [...new Set(specs.map(({ preparation }) => preparation?.person))];
  if (people.length > 1) throw invalidArgument('person', 'the same for all questions', people);
  return parts;
}

/** The recipe for one statistic's specs, or nothing if the source's columns are used as they are. */
export function recipeOf(specs: readonly ColumnSpec[]): Recipe | undefined {
  const keys = new Set(specs.map(({ preparation }) => preparation && preparationKey(preparation)));
  if (keys.size > 1) {
    const message =
      'columns must share one derive, where and person. Read each statistic by itself, or make a study of them';
    throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'columns' });
  }
  const preparation = specs.at(0)?.preparation;
  if (!preparation) return undefined;
  if (preparation.where !== undefined && !specs.some(({ name }) => name === WHERE_COLUMN)) {
    const names = specs.map(({ name }) => name);
    throw invalidArgument('columns', 'all the columns of a statistic with a filter', names);
  }
  const parsed = parsePreparation(preparation);
  // isMissing(x) must agree with x, so a first pass finds which columns are read as numbers.
  const { inputs } = build(specs, parsed, new Map());
  const numeric = inputs.flatMap(({ name, type }): [string, Use][] =>
    type === 'category' ? [] : [[name, { type }]],
  );
  const built = build(specs, parsed, new Map(numeric));
  return { key: preparationKey(preparation), person: preparation.person, ...built };
}

function build(
  specs: readonly ColumnSpec[],
  parsed: Parsed,
  numeric: ReadonlyMap<string, Use>,
): Omit<Recipe, 'key' | 'person'> {
  const compiler = new Compiler(parsed.analysis, numeric);
  const { program } = compiler;
  const counted = compileFilter(compiler, parsed);
  const columns = specs.map((spec) => {
    if (counted && spec.name === WHERE_COLUMN) {
      return { spec, value: program.call('not', program.call('isMissing', onlyIf(counted))) };
    }
    const node: Syntax = { kind: 'name', name: spec.name, written: { text: '' }, at: 0 };
    const use = checkUse(spec, node, parsed);
    const value = compiler.compile(node, use, parsed.analysis.hasPerson ? 'person' : 'row');
    return { spec, value: counted ? onlyIf(counted, value) : value };
  });
  return { inputs: program.inputs, aggregates: program.aggregates, columns };

  function onlyIf(test: Expression, value = program.constant(1)): Expression {
    return program.call('if', test, value, program.constant(NaN));
  }
}

/** Whether a person counts. It also sets the compiler's filter of rows. */
function compileFilter(compiler: Compiler, { analysis, filters }: Parsed): Expression | undefined {
  const { program } = compiler;
  const all = (tests: Expression[]): Expression | undefined =>
    tests.length > 0 ? tests.reduce((first, next) => program.call('and', first, next)) : undefined;
  const testsOf = (unit: 'row' | 'person'): Expression[] =>
    filters
      .filter((filter) => analysis.facts(filter).isPersonal === (unit === 'person'))
      .map((filter) => compiler.compile(filter, { type: 'binary' }, unit));

  const ofRows = all(testsOf('row'));
  if (!analysis.hasPerson) return ofRows;
  compiler.rowFilter = ofRows;
  const ofPeople = testsOf('person');
  if (!ofRows) return all(ofPeople);
  const rows = compiler.aggregate('count', program.constant(1));
  return all([program.call('>', rows, program.constant(0)), ...ofPeople]);
}

function checkUse(spec: ColumnSpec, node: Syntax, { analysis }: Parsed): Use {
  if (spec.type === 'number' && Math.max(-spec.bounds[0], spec.bounds[1]) > LARGEST) {
    throw invalidArgument('bounds', `within ±${LARGEST} with derive, where or person`, spec.bounds);
  }
  const use =
    spec.type === 'category' ? { type: spec.type, levels: spec.levels } : { type: spec.type };
  const definition = analysis.definition(node);
  if (!definition) return use;
  const { type } = analysis.facts(definition);
  const start = { written: definition.written, at: 0 };
  if (type === 'text' && spec.type !== 'category') {
    const needed = spec.type === 'number' ? 'a number' : 'yes or no';
    throw fault(start, `this is text, but the statistic needs ${needed}`);
  }
  const isNumeric = type === 'number' || type === 'test';
  if (isNumeric && spec.type === 'category' && numberedLevels(spec.levels).length === 0) {
    const what = type === 'test' ? 'true or false' : 'a number';
    throw fault(start, `this is ${what}, so it is never among ${showValue(spec.levels)}`);
  }
  return use;
}
