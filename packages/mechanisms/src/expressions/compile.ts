import { showValue } from '@dpboot/numeric';
import { type Analysis, listOf, powerOf, type Type } from './analysis.js';
import { type Aggregate, type Expression, type Operator, Program } from './expression.js';
import { fault } from './fault.js';
import type { Syntax } from './syntax.js';

/** What a value is needed as. */
export type Use =
  | { readonly type: 'number' | 'binary' }
  | { readonly type: 'category'; readonly levels: readonly string[] };

/** Whether there is one value a row, or one a person. */
type Unit = 'row' | 'person';
type Call = Extract<Syntax, { kind: 'call' }>;

const NUMBER: Use = { type: 'number' };
const TEST: Use = { type: 'binary' };
const NAMES: Record<Type, string> = {
  number: 'a number',
  test: 'a test',
  text: 'text',
  open: 'a column',
};
const TRUTHS = new Map(Object.entries({ true: 1, yes: 1, false: 0, no: 0 }));

/** Gives each expression the type that its place needs, never one that is inferred from values. */
export class Compiler {
  readonly program = new Program();
  /** Hides the rows that fail it from every aggregate that is built afterwards. */
  rowFilter: Expression | undefined;

  /** @param numeric - How columns of the source are read elsewhere, which `isMissing` follows. */
  constructor(
    private readonly analysis: Analysis,
    private readonly numeric: ReadonlyMap<string, Use> = new Map(),
  ) {}

  compile(node: Syntax, use: Use, unit: Unit): Expression {
    const { analysis, program } = this;
    const { type, isPersonal } = analysis.facts(node);
    if (node.kind === 'name' && unit === 'person' && !isPersonal) {
      const operator = use.type === 'number' ? 'mean' : 'agreed';
      return this.aggregate(operator, this.compile(node, use, 'row'));
    }
    if (type === 'text' && use.type !== 'category') {
      throw fault(
        node,
        `this is text, but ${use.type === 'number' ? 'a number' : 'a test'} is needed`,
      );
    }
    if (use.type === 'category' && (type === 'number' || type === 'test')) {
      const value = this.compile(node, type === 'test' ? TEST : NUMBER, unit);
      return program.lookup(value, numberedLevels(use.levels), use.levels.length);
    }
    if (use.type === 'binary' && type === 'number') {
      if (node.kind === 'name') return this.asTest(this.compile(node, NUMBER, unit));
      throw fault(node, 'this is a number, but a test is needed. Compare it with something');
    }
    if (node.kind === 'literal') return program.constant(constantOf(node.value, use));
    if (node.kind !== 'name') return this.call(node as Call, use, unit);
    const definition = analysis.definition(node);
    if (definition) return this.compile(definition, use, unit);
    return program.input({ name: node.name, ...use });
  }

  /** A value as what it is by itself. */
  compileAsIs(node: Syntax, unit: Unit): Expression {
    const { type } = this.analysis.facts(node);
    if (type === 'number' || type === 'test') {
      return this.compile(node, type === 'test' ? TEST : NUMBER, unit);
    }
    const definition = this.analysis.definition(node);
    const use = node.kind === 'name' && !definition ? this.numeric.get(node.name) : undefined;
    // A person's mean is missing only if all their values are, whether or not those agree.
    if (use && unit === 'person') return this.aggregate('mean', this.compile(node, use, 'row'));
    return this.compile(node, use ?? { type: 'category', levels: [] }, unit);
  }

  aggregate(operator: Aggregate['operator'], of: Expression): Expression {
    const { program, rowFilter } = this;
    const seen = rowFilter ? program.call('if', rowFilter, of, program.constant(NaN)) : of;
    return program.aggregate(operator, seen);
  }

  private asTest(value: Expression): Expression {
    const cases = [0, 1].map((truth) => [truth, truth] as const);
    return this.program.lookup(value, cases, NaN);
  }

  private call(node: Call, use: Use, unit: Unit): Expression {
    const { program } = this;
    const { name, operands } = node;
    const all = (as: Use, each = unit): Expression[] =>
      operands.map((operand) => this.compile(operand, as, each));
    switch (name) {
      case 'if': {
        const branches = operands.slice(1).map((branch) => this.compile(branch, use, unit));
        return program.call(name, this.compile(operands[0], TEST, unit), ...branches);
      }
      case 'isMissing':
        return program.call(name, this.compileAsIs(operands[0], unit));
      case 'and':
      case 'or':
      case 'not':
        return program.call(name, ...all(TEST));
      case 'in':
        return this.member(operands[0], operands[1], unit);
      case '==':
      case '!=':
        return this.equality(node, unit);
      case 'sum':
      case 'mean':
      case 'min':
      case 'max':
        return this.aggregate(name, all(NUMBER, 'row')[0]);
      case 'any':
        return this.aggregate('max', all(TEST, 'row')[0]);
      case 'count':
        return this.aggregate(name, all(TEST, 'row')[0] ?? program.constant(1));
      case '^': {
        const factors = Array<Expression>(powerOf(operands[1])).fill(all(NUMBER)[0]);
        return factors.reduce((product, factor) => program.call('*', product, factor));
      }
      case '%': {
        const [x, y] = all(NUMBER);
        const quotient = program.call('floor', program.call('/', x, y));
        return program.call('-', x, program.call('*', y, quotient));
      }
      case 'least':
      case 'greatest':
        return all(NUMBER).reduce((first, next) => program.call(name, first, next));
      default:
        return program.call(name as Operator, ...all(NUMBER));
    }
  }

  private equality(node: Call, unit: Unit): Expression {
    const { analysis, program } = this;
    const { operands } = node;
    const types = operands.map((operand) => analysis.facts(operand).type);
    const written = operands.findLastIndex(
      (operand) =>
        operand.kind === 'literal' && (operand.value === null || typeof operand.value === 'string'),
    );
    if (written >= 0) {
      const isEqual = this.member(operands[1 - written], operands[written], unit);
      return node.name === '==' ? isEqual : program.call('not', isEqual);
    }
    if (types.includes('text')) throw fault(node, 'text can only be compared with quoted text');
    const use = types.includes('test') && !types.includes('number') ? TEST : NUMBER;
    const values = operands.map((operand) => this.compile(operand, use, unit));
    return program.call(node.name as Operator, ...values);
  }

  private member(node: Syntax, list: Syntax, unit: Unit): Expression {
    const { program } = this;
    const { type } = this.analysis.facts(node);
    const values = [...new Set(listOf(list))];
    const text = values.find((value) => typeof value === 'string');
    if (text === undefined && type !== 'text') {
      const cases = [...new Set(values.map(Number))].map((value) => [value, 1] as const);
      return program.lookup(this.compile(node, NUMBER, unit), cases, 0);
    }
    if (type === 'number' || type === 'test') {
      throw fault(list, `${showValue(text)} is text, and cannot equal ${NAMES[type]}`);
    }
    const levels = [...new Set(values.map(String))];
    const code = this.compile(node, { type: 'category', levels }, unit);
    return program.call('<', code, program.constant(levels.length));
  }
}

/** The levels that a number or a test can be, as cases of a lookup. */
export function numberedLevels(levels: readonly string[]): [number, number][] {
  const cases = new Map<number, number>();
  levels.forEach((level, code) => {
    const value = TRUTHS.get(level.toLowerCase()) ?? (level.trim() === '' ? NaN : Number(level));
    if (Number.isFinite(value) && !cases.has(value)) cases.set(value + 0, code);
  });
  return [...cases];
}

function constantOf(value: number | string | boolean | null, use: Use): number {
  if (value === null || value === '') return NaN;
  if (use.type !== 'category') return Number(value);
  const loose = (text: unknown): string => String(text).trim().toLowerCase();
  const exact = use.levels.indexOf(String(value));
  const code = exact >= 0 ? exact : use.levels.map(loose).indexOf(loose(value));
  return code >= 0 ? code : use.levels.length;
}
