import { LARGEST, SMALLEST } from './limits.js';

/**
 * A checked expression. Text is gone from it, so every value is a number or is missing: a test is
 * 1 or 0, and a category is the index of its level, or the number of levels if it is on no list.
 * Equal parts of one program are the same object.
 */
export type Expression =
  /** NaN stands for missing. */
  | { readonly kind: 'constant'; readonly value: number }
  /** A row's value of the program's input with this index. */
  | { readonly kind: 'input'; readonly index: number }
  /** A person's value of the program's aggregate with this index. */
  | { readonly kind: 'aggregate'; readonly index: number }
  | { readonly kind: 'call'; readonly operator: Operator; readonly operands: readonly Expression[] }
  /** Missing if `of` is. Otherwise the `to` of the case whose `from` equals it, or `otherwise`. */
  | {
      readonly kind: 'lookup';
      readonly of: Expression;
      readonly cases: readonly (readonly [from: number, to: number])[];
      /** NaN stands for missing. */
      readonly otherwise: number;
    };

/**
 * `if` has three operands, `not`, `isMissing` and those from `log` to `floor` have one, and the rest
 * have two. A missing operand gives a missing result, but for `isMissing`, the branch of `if` that is
 * not taken, `false and missing` and `true or missing`. So do x/0, log(x ≤ 0) and sqrt(x < 0).
 */
export type Operator =
  | ('+' | '-' | '*' | '/' | 'least' | 'greatest')
  | ('==' | '!=' | '<' | '<=' | '>' | '>=')
  | ('and' | 'or' | 'not' | 'if' | 'isMissing')
  | ('log' | 'exp' | 'sqrt' | 'abs' | 'floor');

/** One way to read a column of the source. A column may be read in several. */
export type Input =
  | { readonly type: 'number' | 'binary'; readonly name: string }
  /** With no levels, it only tells whether a cell is missing. */
  | { readonly type: 'category'; readonly name: string; readonly levels: readonly string[] };

/** A value made from those rows of a person where `of` is not missing. */
export interface Aggregate {
  /**
   * `count` counts the rows where `of` is 1, and is never missing. The others are missing with no
   * such row. `agreed` is the value that they all have, and is missing if two differ.
   */
  readonly operator: 'sum' | 'mean' | 'min' | 'max' | 'count' | 'agreed';
  readonly of: Expression;
}

/** What becomes of every number that is read or computed. NaN stays. */
export function tame(value: number): number {
  if (value > LARGEST) return LARGEST;
  if (value < -LARGEST) return -LARGEST;
  return value < SMALLEST && value > -SMALLEST ? 0 : value;
}

/** Builds the expressions of one program, each part once. */
export class Program {
  readonly inputs: Input[] = [];
  readonly aggregates: Aggregate[] = [];
  private readonly built = new Map<string, Expression>();
  private readonly ids = new Map<Expression, number>();

  constant(value: number): Expression {
    return this.once([value], () => ({ kind: 'constant', value: tame(value) }));
  }

  input(input: Input): Expression {
    return this.once([input], () => ({ kind: 'input', index: this.inputs.push(input) - 1 }));
  }

  aggregate(operator: Aggregate['operator'], of: Expression): Expression {
    return this.once([operator, this.ids.get(of)], () => ({
      kind: 'aggregate',
      index: this.aggregates.push({ operator, of }) - 1,
    }));
  }

  call(operator: Operator, ...operands: Expression[]): Expression {
    const key = [operator, ...operands.map((operand) => this.ids.get(operand))];
    return this.once(key, () => ({ kind: 'call', operator, operands }));
  }

  lookup(
    of: Expression,
    cases: readonly (readonly [number, number])[],
    otherwise: number,
  ): Expression {
    if (cases.length === 0) {
      const [missing, other] = [this.constant(NaN), this.constant(otherwise)];
      return this.call('if', this.call('isMissing', of), missing, other);
    }
    const key = [this.ids.get(of), cases, otherwise];
    return this.once(key, () => ({ kind: 'lookup', of, cases, otherwise }));
  }

  private once(parts: unknown[], build: () => Expression): Expression {
    // JSON would make one key of NaN and the infinities.
    const key = JSON.stringify(parts, (_, part: unknown) =>
      typeof part === 'number' ? String(part) : part,
    );
    let expression = this.built.get(key);
    if (!expression) {
      this.built.set(key, (expression = build()));
      this.ids.set(expression, this.ids.size);
    }
    return expression;
  }
}
