import jsep from 'jsep';
import { showValue } from '@dpboot/numeric';
import { fault, type Place, type Written } from './fault.js';
import { MAX_DEPTH, MAX_LENGTH } from './limits.js';

/** An expression as it is written, before its names and types are known. Operators are calls. */
export type Syntax = Place &
  (
    | { readonly kind: 'literal'; readonly value: number | string | boolean | null }
    | { readonly kind: 'name'; readonly name: string }
    | { readonly kind: 'list'; readonly items: readonly Syntax[] }
    | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Syntax[] }
  );

/** A node of jsep, with what {@link Parser} notes on it. */
interface Node {
  readonly type: string;
  readonly value?: number | string | boolean | null;
  readonly name?: string;
  readonly operator?: string;
  readonly left?: Node;
  readonly right?: Node;
  readonly argument?: Node;
  readonly callee?: Node;
  readonly arguments?: readonly Node[];
  readonly elements?: readonly (Node | null)[];
  readonly expressions?: readonly Node[];
  at?: number;
  /** Where the operator before it stands. */
  operatorAt?: number;
  isGrouped?: boolean;
}

/** The class behind jsep, which its typings leave out. */
interface Jsep {
  index: number;
  readonly expr: string;
  readonly char: string;
  gobbleSpaces(): void;
  gobbleExpression(): Node | false;
  gobbleBinaryExpression(): Node | false;
  gobbleBinaryOp(): string | false;
  gobbleToken(): Node | false;
  gobbleTokenProperty(node: Node): Node;
  gobbleGroup(): Node | false;
}

const OPERATOR = /(?:and|or|not\s+in|in)(?![\p{L}\p{N}_.])|[=!<>]=(?!=)|[-+/%^]|[*<>](?![*<>=])/uy;
/** jsep's table of operators is global, so ours borrow its own of the same precedence. */
const BORROWED = new Map(
  Object.entries({ and: '&&', or: '||', in: '<<', 'not in': '>>', '^': '**' }),
);
const OURS = new Map(Array.from(BORROWED, ([ours, theirs]) => [theirs, ours]));
const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_.]*/uy;
const QUOTED_NAME = /`(?:[^`]|``)+`/y;
const LITERALS = new Map(Object.entries({ true: true, false: false, null: null }));
const COMPARISONS = ['==', '!=', '<', '<=', '>', '>=', 'in', 'not in'];
const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^(?:!==|<>)/, 'Write != to compare'],
  [/^=/, 'Write == to compare'],
  [/^(?:&|AND\b)/, 'Write and'],
  [/^(?:\||OR\b)/, 'Write or'],
  [/^(?:!|NOT\b)/, 'Write not'],
  [/^IN\b/, 'Write in'],
  [/^\*\*/, 'Write ^ for a power'],
  [/^\?/, 'Write if(test, a, b)'],
  [/^is\b/i, 'Write isMissing(x) to test for a missing value'],
  [/^[“”‘’]/, 'Write straight quotes'],
  [/^`/, 'Close the name with another backtick'],
  [/^[\p{L}\p{N}]/u, 'Put a name with spaces in backticks, and text in quotes'],
];

/** A subclass, where plugins would change jsep for every other user of it in the process. */
class Parser extends (jsep as unknown as { Jsep: new (text: string) => Jsep }).Jsep {
  private depth = 0;
  private operatorAt = 0;
  /** The operand of `not` takes in comparisons, and ends at `and` or `or`. */
  private isNegated = false;

  constructor(private readonly written: Written) {
    super(written.text);
  }

  whole(): Node {
    const node = this.gobbleExpression();
    if (!node || this.index < this.expr.length) throw this.unexpected();
    return node;
  }

  override gobbleExpression(): Node | false {
    if (this.char === ')') return false;
    const node = this.operand(false);
    this.gobbleSpaces();
    if (!',)]'.includes(this.char)) throw this.unexpected();
    return node;
  }

  override gobbleBinaryOp(): string | false {
    this.gobbleSpaces();
    const found = this.peek(OPERATOR);
    if (!found || (this.isNegated && (found === 'and' || found === 'or'))) return false;
    this.operatorAt = this.index;
    this.index += found.length;
    return BORROWED.get(found.replace(/\s+/, ' ')) ?? found;
  }

  override gobbleToken(): Node {
    this.gobbleSpaces();
    const { index: at, operatorAt } = this;
    if (++this.depth > MAX_DEPTH) throw tooDeep({ written: this.written, at });
    const node = this.word() ?? (/^[-+\d.'"([]$/.test(this.char) && super.gobbleToken());
    if (!node) throw this.unexpected();
    this.depth--;
    node.at ??= at;
    node.operatorAt = operatorAt;
    return node;
  }

  override gobbleGroup(): Node {
    const at = this.index;
    const node = super.gobbleGroup();
    if (!node) throw fault({ written: this.written, at }, 'these brackets are empty');
    node.isGrouped = true;
    return node;
  }

  private operand(isNegated: boolean): Node {
    const outer = this.isNegated;
    this.isNegated = isNegated;
    const node = this.gobbleBinaryExpression() as Node;
    this.isNegated = outer;
    return node;
  }

  private word(): Node | undefined {
    const word = this.peek(NAME) ?? this.peek(QUOTED_NAME);
    if (word === undefined || this.peek(OPERATOR)) return undefined;
    this.index += word.length;
    if (word === 'not') {
      return { type: 'UnaryExpression', operator: word, argument: this.operand(true) };
    }
    if (LITERALS.has(word)) return { type: 'Literal', value: LITERALS.get(word) };
    const name = word.startsWith('`') ? word.slice(1, -1).replaceAll('``', '`') : word;
    return this.gobbleTokenProperty({ type: 'Identifier', name });
  }

  private peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.index;
    return pattern.exec(this.expr)?.[0];
  }

  private unexpected(): Error {
    const place = { written: this.written, at: this.index };
    const rest = this.expr.slice(this.index);
    if (rest === '') return fault(place, 'the expression ends too soon');
    const hint = this.peek(OPERATOR) ? undefined : HINTS.find(([start]) => start.test(rest))?.[1];
    const found = showValue(this.peek(NAME) ?? [...rest][0]);
    return fault(place, `${found} cannot stand here${hint ? `. ${hint}` : ''}`);
  }
}

export function tooDeep(place: Place): Error {
  return fault(place, `operations nest more than ${MAX_DEPTH} deep here, which is the limit`);
}

export function parse(written: Written): Syntax {
  if (written.text.length > MAX_LENGTH) {
    const problem = `the expression has more than ${MAX_LENGTH} characters, which is the limit`;
    throw fault({ written, at: MAX_LENGTH }, problem);
  }
  try {
    return convert(new Parser(written).whole(), written, 1);
  } catch (error) {
    const { index, description } = error as { index?: number; description?: string };
    if (index === undefined || description === undefined) throw error;
    throw fault({ written, at: Math.min(index, written.text.length) }, reworded(description));
  }
}

/** jsep's own descriptions quote the text raw, and speak of JavaScript. */
function reworded(description: string): string {
  if (description.startsWith('Unclosed quote')) return 'a quote is never closed';
  if (/^(?:Unclosed [[(]|Expected [)\]])/.test(description)) return 'a bracket is never closed';
  if (description.startsWith('Variable names')) {
    return 'a number runs into a name. Write * between them, or put the whole name in backticks';
  }
  return /exponent|period/.test(description) ? 'this is not a number' : 'a value is expected here';
}

function convert(node: Node, written: Written, depth: number): Syntax {
  const place = {
    written,
    at: node.type === 'BinaryExpression' ? operatorAt(node) : (node.at ?? 0),
  };
  if (depth > MAX_DEPTH) throw tooDeep(place);
  const inner = (child: Node | null | undefined): Syntax => {
    if (!child) throw fault(place, 'this list has a gap');
    return convert(child, written, depth + 1);
  };
  const call = (name: string, ...operands: Syntax[]): Syntax => ({
    ...place,
    kind: 'call',
    name,
    operands,
  });
  const negative = (operand: Syntax): Syntax =>
    operand.kind === 'literal' && typeof operand.value === 'number'
      ? { ...place, kind: 'literal', value: 0 - operand.value }
      : call('-', { ...place, kind: 'literal', value: 0 }, operand);

  switch (node.type) {
    case 'Literal':
      return { ...place, kind: 'literal', value: node.value ?? null };
    case 'Identifier':
      return { ...place, kind: 'name', name: node.name! };
    case 'ArrayExpression':
    case 'SequenceExpression':
      return { ...place, kind: 'list', items: (node.elements ?? node.expressions!).map(inner) };
    case 'UnaryExpression':
      if (node.operator === '-') return negative(inner(node.argument));
      return node.operator === 'not' ? call('not', inner(node.argument)) : inner(node.argument);
    case 'BinaryExpression': {
      const { left, right } = node as Required<Node>;
      const name = operatorOf(node);
      if (COMPARISONS.includes(name) && [left, right].some(isBareComparison)) {
        throw fault(place, 'comparisons cannot be chained. Join them with and');
      }
      // As in mathematics, -x^2 is -(x^2).
      if (name === '^' && left.type === 'UnaryExpression' && left.operator === '-') {
        if (!left.isGrouped) return negative(call(name, inner(left.argument), inner(right)));
      }
      if (name === 'not in') return call('not', call('in', inner(left), inner(right)));
      return call(name, inner(left), inner(right));
    }
    default:
      if (node.callee?.type === 'Identifier') {
        return call(node.callee.name!, ...node.arguments!.map(inner));
      }
      throw fault(place, 'this is no name or call. Put a name with odd characters in backticks');
  }
}

function operatorOf({ operator = '' }: Node): string {
  return OURS.get(operator) ?? operator;
}

function operatorAt({ right }: Node): number {
  let first = right!;
  while (first.operatorAt === undefined) first = first.left!;
  return first.operatorAt;
}

function isBareComparison(node: Node): boolean {
  return !node.isGrouped && COMPARISONS.includes(operatorOf(node));
}
