import { showValue } from '@dpboot/numeric';
import { fault } from './fault.js';
import { MAX_DEPTH, MAX_LISTED, MAX_POWER, MAX_TERMS } from './limits.js';
import { type Syntax, tooDeep } from './syntax.js';

/** A column of the source is `open`: the place where it is used decides how it is read. */
export type Type = 'number' | 'test' | 'text' | 'open';

/** What can be told of an expression from its text and the derived columns alone. */
export interface Facts {
  readonly type: Type;
  /** Whether it has an aggregate, and so one value a person. */
  readonly isPersonal: boolean;
  readonly terms: number;
  readonly depth: number;
}

type Call = Extract<Syntax, { kind: 'call' }>;
type Signature = readonly [type: Type, least: number, most: number];

const signatures = (names: string, ...signature: Signature): [string, Signature][] =>
  names.split(' ').map((name) => [name, signature]);

const FUNCTIONS = new Map([
  ...signatures('if', 'open', 3, 3),
  ...signatures('isMissing', 'test', 1, 1),
  ...signatures('log exp sqrt abs floor', 'number', 1, 1),
  ...signatures('least greatest', 'number', 2, Infinity),
]);
const AGGREGATES = new Map([
  ...signatures('sum mean min max', 'number', 1, 1),
  ...signatures('any', 'test', 1, 1),
  ...signatures('count', 'number', 0, 1),
]);
const SIGNATURES = new Map([
  ...FUNCTIONS,
  ...AGGREGATES,
  ...signatures('+ - * / % ^', 'number', 2, 2),
  ...signatures('== != < <= > >= in and or', 'test', 2, 2),
  ...signatures('not', 'test', 1, 1),
]);

/** Resolves names and checks the shape of expressions, before anything is built from them. */
export class Analysis {
  private readonly known = new Map<Syntax, Facts>();
  private readonly entered = new Set<Syntax>();

  constructor(
    readonly derived: ReadonlyMap<string, Syntax>,
    readonly hasPerson: boolean,
  ) {}

  /** What a name stands for, unless it is the source's column, as it is in its own definition. */
  definition(node: Syntax): Syntax | undefined {
    if (node.kind !== 'name' || node.name === node.written.name) return undefined;
    return this.derived.get(node.name);
  }

  facts(node: Syntax, above = 0): Facts {
    if (above >= MAX_DEPTH) throw tooDeep(node);
    const facts = this.known.get(node) ?? this.find(node, above + 1);
    if (above + facts.depth > MAX_DEPTH) throw tooDeep(node);
    if (facts.terms > MAX_TERMS) {
      const problem = `with its derived columns and powers written out, this has more than ${MAX_TERMS} terms, which is the limit`;
      throw fault(node, problem);
    }
    this.known.set(node, facts);
    return facts;
  }

  private find(node: Syntax, above: number): Facts {
    if (node.kind === 'list') throw fault(node, 'a list can only follow in');
    if (node.kind === 'call') return this.findOfCall(node, above);
    const definition = this.definition(node);
    if (!definition) {
      const type = node.kind === 'literal' ? typeOfLiteral(node.value) : 'open';
      return { type, isPersonal: false, terms: 1, depth: 1 };
    }
    if (this.entered.has(definition)) {
      throw fault(node, `${showValue(definition.written.name)} is derived from itself`);
    }
    this.entered.add(definition);
    const facts = this.facts(definition, above);
    this.entered.delete(definition);
    return { ...facts, depth: facts.depth + 1 };
  }

  private findOfCall(node: Call, above: number): Facts {
    const { name, operands } = node;
    const type = checkCall(node);
    const inner = (name === 'in' ? [operands[0]] : operands).map((one) => this.facts(one, above));
    const personal = inner.findIndex(({ isPersonal }) => isPersonal);
    if (AGGREGATES.has(name) && !this.hasPerson) {
      throw fault(node, `${name}() combines the rows of one person, so it needs person (--person)`);
    }
    if (AGGREGATES.has(name) && personal >= 0) {
      throw fault(operands[personal], `this has one value a person, so ${name}() cannot take it`);
    }
    const copies = name === '^' ? Math.max(1, powerOf(operands[1])) : name === '%' ? 2 : 1;
    const listed = name === 'in' ? listOf(operands[1]).length : 0;
    const nested = copies * Math.max(1, inner.length - 1);
    return {
      type: name === 'if' ? commonType(operands[2], inner[1].type, inner[2].type) : type,
      isPersonal: AGGREGATES.has(name) || personal >= 0,
      terms: inner.reduce((sum, { terms }) => sum + copies * terms, 1 + listed),
      depth: (name === 'if' ? 1 : nested) + Math.max(0, ...inner.map(({ depth }) => depth)),
    };
  }
}

function typeOfLiteral(value: unknown): Type {
  if (value === null) return 'open';
  return typeof value === 'string' ? 'text' : typeof value === 'number' ? 'number' : 'test';
}

function checkCall(node: Call): Type {
  const { name, operands } = node;
  const signature = SIGNATURES.get(name);
  if (!signature) {
    const names = [...FUNCTIONS.keys(), ...AGGREGATES.keys()].join(', ');
    throw fault(node, `there is no function ${showValue(name)}. The functions are: ${names}`);
  }
  const [type, least, most] = signature;
  if (operands.length >= least && operands.length <= most) return type;
  const count = least === most ? least : least === 0 ? `at most ${most}` : `at least ${least}`;
  const hint = /^m(?:in|ax)$/.test(name) ? '. For several columns, write least or greatest' : '';
  const problem = `${name}() takes ${count} value${most === 1 ? '' : 's'}, not ${operands.length}`;
  throw fault(node, problem + hint);
}

function commonType(place: Syntax, first: Type, second: Type): Type {
  if (first === second || second === 'open') return first;
  if (first === 'open') return second;
  if (first !== 'text' && second !== 'text') return 'number';
  throw fault(place, 'one branch of if() is text and the other is not');
}

export function powerOf(node: Syntax): number {
  const power = node.kind === 'literal' && typeof node.value === 'number' ? node.value : NaN;
  if (Number.isInteger(power) && power >= 1 && power <= MAX_POWER) return power;
  const problem = `a power must be a whole number from 1 to ${MAX_POWER}. For others, write exp(p * log(x))`;
  throw fault(node, problem);
}

/** The values after `in`. One in round brackets is a list too. */
export function listOf(node: Syntax): (number | string | boolean)[] {
  const items = node.kind === 'list' ? node.items : [node];
  if (items.length === 0 || items.length > MAX_LISTED) {
    throw fault(node, `a list must have from 1 to ${MAX_LISTED} values`);
  }
  return items.map((item) => {
    if (item.kind !== 'literal') throw fault(item, 'in takes a list of numbers or of quoted text');
    if (item.value !== null && String(item.value).trim() !== '') return item.value;
    throw fault(item, 'a missing value equals nothing. Write isMissing(x) to test for it');
  });
}
