import { type Expression, LARGEST, type Operator, SMALLEST } from '@dpboot/mechanisms/internal';
import type { Relation } from './relation.js';

/** The SQL for a double that may be missing. It can stand beside any operator. */
export interface Value {
  readonly sql: string;
  /** Whether the schema alone shows it to be a whole number, which for a row has at most 64 bits. */
  readonly isWhole: boolean;
}

/** Up to about this length, repeating a value costs an engine less than naming it. */
const REPEATED_LENGTH = 600;
/** Beyond the logarithm of LARGEST, and within that of the largest double. */
const LARGEST_EXPONENT = 400;

/** `CASE WHEN a THEN b … ELSE otherwise END`. */
export function cases(
  otherwise: string | number,
  ...branches: [string, string | number][]
): string {
  const whens = branches.map(([test, value]) => `WHEN ${test} THEN ${value}`);
  return whens.length > 0 ? `CASE ${whens.join(' ')} ELSE ${otherwise} END` : String(otherwise);
}

/** Lets `body` use each value several times, where nested copies would grow exponentially. */
export function using(
  { dialect, prefix }: Relation,
  values: readonly string[],
  body: (...names: string[]) => string,
): string {
  const isShort = values.every((value) => value.length <= REPEATED_LENGTH);
  return isShort ? body(...values) : dialect.bind(prefix, values, body);
}

export function constant({ dialect }: Relation, value: number): string {
  return Number.isNaN(value) ? dialect.missing : dialect.number(value);
}

/** A value within ±LARGEST, and 0 if nearer to it than SMALLEST. */
export function tamed(relation: Relation, value: Value): Value {
  if (value.isWhole) return value;
  const [zero, least, most, lowest] = [0, SMALLEST, LARGEST, -LARGEST].map((number) =>
    constant(relation, number),
  );
  const sql = using(relation, [value.sql], (x) =>
    cases(
      x,
      [`abs(${x}) < ${least}`, zero],
      [`${x} > ${most}`, most],
      [`${x} < ${lowest}`, lowest],
    ),
  );
  return { sql, isWhole: false };
}

/** An expression as SQL that no value can make fail. `leaves` are its inputs or its aggregates. */
export function compile(relation: Relation, root: Expression, leaves: readonly Value[]): Value {
  const compiled = new Map<Expression, Value>();
  const visit = (node: Expression): Value => {
    const value = compiled.get(node) ?? translate(node);
    compiled.set(node, value);
    return value;
  };
  const isSmallWhole = (value: number): boolean =>
    Number.isSafeInteger(value) || Number.isNaN(value);

  function translate(node: Expression): Value {
    if (node.kind === 'constant') {
      return { sql: constant(relation, node.value), isWhole: isSmallWhole(node.value) };
    }
    if (node.kind === 'call') return call(relation, node.operator, node.operands.map(visit));
    if (node.kind !== 'lookup') return leaves[node.index];
    const { dialect } = relation;
    const sql = using(relation, [visit(node.of).sql], (x) =>
      cases(
        constant(relation, node.otherwise),
        [dialect.isMissing(x), dialect.missing],
        ...node.cases.map(([from, to]): [string, string] => [
          `${x} = ${dialect.number(from)}`,
          constant(relation, to),
        ]),
      ),
    );
    return {
      sql,
      isWhole: [node.otherwise, ...node.cases.map(([, to]) => to)].every(isSmallWhole),
    };
  }
  return visit(root);
}

/** Operands are guarded, not results, since an engine may evaluate a branch that it does not take. */
function call(relation: Relation, operator: Operator, operands: readonly Value[]): Value {
  const { dialect } = relation;
  const { missing } = dialect;
  const [no, yes] = [dialect.number(0), dialect.number(1)];
  const all = operands.map(({ sql }) => sql);
  const [first, second] = all;
  const fraction = (sql: string): Value => ({ sql, isWhole: false });
  const tame = (sql: string): Value => tamed(relation, fraction(sql));
  const choice = (sql: string, among = operands): Value => ({
    sql,
    isWhole: among.every(({ isWhole }) => isWhole),
  });
  const onlyIf = (x: string, test: (x: string) => string): string =>
    using(relation, [x], (x) => cases(missing, [test(x), x]));
  const test = (tests: (a: string, b: string) => [holds: string, fails: string]): Value => {
    const sql = using(relation, all, (a, b) => {
      const [holds, fails] = tests(a, b);
      return cases(missing, [holds, yes], [fails, no]);
    });
    return { sql, isWhole: true };
  };

  switch (operator) {
    case '+':
    case '-':
    case '*':
      return tame(`(${first} ${operator} ${second})`);
    case '/':
      return tame(`(${first} / ${onlyIf(second, (x) => `abs(${x}) > 0`)})`);
    case 'least':
    case 'greatest':
      return choice(
        using(relation, all, (a, b) => {
          const [ifBelow, ifAbove] = operator === 'least' ? [a, b] : [b, a];
          return cases(missing, [`${a} <= ${b}`, ifBelow], [`${a} > ${b}`, ifAbove]);
        }),
      );
    // NaN <> x holds, so that operator is never used.
    case '==':
      return test((a, b) => [`${a} = ${b}`, `abs(${a} - ${b}) > 0`]);
    case '!=':
      return test((a, b) => [`abs(${a} - ${b}) > 0`, `${a} = ${b}`]);
    case '<':
      return test((a, b) => [`${a} < ${b}`, `${a} >= ${b}`]);
    case '<=':
      return test((a, b) => [`${a} <= ${b}`, `${a} > ${b}`]);
    case '>':
      return test((a, b) => [`${a} > ${b}`, `${a} <= ${b}`]);
    case '>=':
      return test((a, b) => [`${a} >= ${b}`, `${a} < ${b}`]);
    case 'and':
      return test((a, b) => [`${a} = 1 AND ${b} = 1`, `${a} = 0 OR ${b} = 0`]);
    case 'or':
      return test((a, b) => [`${a} = 1 OR ${b} = 1`, `${a} = 0 AND ${b} = 0`]);
    case 'not':
      return { sql: `(${yes} - ${first})`, isWhole: true };
    case 'if':
      return choice(
        using(relation, all, (a, b, c) => cases(missing, [`${a} = 1`, b], [`${a} = 0`, c])),
        operands.slice(1),
      );
    case 'isMissing':
      return { sql: cases(no, [dialect.isMissing(first), yes]), isWhole: true };
    case 'log':
      return fraction(dialect.log(onlyIf(first, (x) => `${x} > 0`)));
    case 'sqrt':
      return fraction(`sqrt(${onlyIf(first, (x) => `${x} >= 0`)})`);
    case 'exp': {
      const [low, high] = [-LARGEST_EXPONENT, LARGEST_EXPONENT].map((x) => dialect.number(x));
      const clamped = (x: string): string =>
        cases(x, [`${x} < ${low}`, low], [`${x} > ${high}`, high]);
      return tame(dialect.exp(using(relation, all, clamped)));
    }
    case 'abs':
    case 'floor':
      return choice(`${operator}(${first})`);
  }
}
