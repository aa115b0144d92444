import { type Expression, type Operator, tame } from './expression.js';

type Values = Float64Array;
type Step = (out: Values, length: number, a: Values, b: Values, c: Values) => void;

/** How many values are evaluated at a time. A program's buffers then stay in the cache. */
export const BATCH_LENGTH = 2048;

const each =
  (f: (a: number, b: number, c: number) => number): Step =>
  (out, length, a, b, c) => {
    for (let i = 0; i < length; i++) out[i] = f(a[i], b[i], c[i]);
  };

/** `0 * a * b` carries a NaN over, and is 0 for all other numbers, since none is infinite. */
const compare = (holds: (a: number, b: number) => boolean): Step =>
  each((a, b) => (holds(a, b) ? 1 : 0) + 0 * a * b);

const STEPS: Record<Operator, Step> = {
  '+': each((a, b) => tame(a + b)),
  '-': each((a, b) => tame(a - b)),
  '*': each((a, b) => tame(a * b)),
  '/': each((a, b) => (b === 0 ? NaN : tame(a / b))),
  least: each((a, b) => Math.min(a, b)),
  greatest: each((a, b) => Math.max(a, b)),
  '==': compare((a, b) => a === b),
  '!=': compare((a, b) => a !== b),
  '<': compare((a, b) => a < b),
  '<=': compare((a, b) => a <= b),
  '>': compare((a, b) => a > b),
  '>=': compare((a, b) => a >= b),
  and: each((a, b) => (a === 0 || b === 0 ? 0 : a * b)),
  or: each((a, b) => (a === 1 || b === 1 ? 1 : a + b)),
  not: each((a) => 1 - a),
  if: each((a, b, c) => (a === 1 ? b : a === 0 ? c : NaN)),
  isMissing: each((a) => (Number.isNaN(a) ? 1 : 0)),
  log: each((a) => (a > 0 ? Math.log(a) : NaN)),
  exp: each((a) => tame(Math.exp(a))),
  sqrt: each((a) => Math.sqrt(a)),
  abs: each((a) => Math.abs(a)),
  floor: each((a) => Math.floor(a)),
};

/** Evaluates expressions on one batch after another. A part that they share is evaluated once. */
export class Evaluator {
  /** The values of each expression on the last batch. */
  readonly results: readonly Values[];
  private readonly buffers = new Map<Expression, Values>();
  private readonly steps: ((leaves: readonly Values[], length: number) => void)[] = [];

  constructor(expressions: readonly Expression[]) {
    this.results = expressions.map((expression) => this.bufferOf(expression));
  }

  /** @param leaves - The batch's inputs or aggregates, by index. */
  run(leaves: readonly Values[], length: number): void {
    for (const step of this.steps) step(leaves, length);
  }

  private bufferOf(expression: Expression): Values {
    const known = this.buffers.get(expression);
    if (known) return known;
    const out = new Float64Array(BATCH_LENGTH);
    this.buffers.set(expression, out);
    if (expression.kind === 'constant') {
      out.fill(expression.value);
    } else if (expression.kind === 'call') {
      const [a, b = a, c = a] = expression.operands.map((operand) => this.bufferOf(operand));
      const step = STEPS[expression.operator];
      this.steps.push((_, length) => step(out, length, a, b, c));
    } else if (expression.kind === 'lookup') {
      const of = this.bufferOf(expression.of);
      const cases = new Map([...expression.cases, [NaN, NaN]]);
      this.steps.push((_, length) => lookUp(out, length, of, cases, expression.otherwise));
    } else {
      this.steps.push((leaves, length) => copyTamed(out, length, leaves[expression.index]));
    }
    return out;
  }
}

function lookUp(
  out: Values,
  length: number,
  of: Values,
  cases: ReadonlyMap<number, number>,
  otherwise: number,
): void {
  for (let i = 0; i < length; i++) out[i] = cases.get(of[i]) ?? otherwise;
}

function copyTamed(out: Values, length: number, values: Values): void {
  for (let i = 0; i < length; i++) out[i] = tame(values[i]);
}
