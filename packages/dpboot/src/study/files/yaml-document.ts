import { DpbootError, type ErrorCode, printable } from '@dpboot/numeric';
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  parseDocument,
  Parser,
  visit,
  type YAMLError,
} from 'yaml';
import type { Path } from '../definition/mistake.js';

/** YAML or JSON text as values, with the way back from a value to its line. */
export interface YamlDocument {
  /** Numbers, booleans and nulls are what YAML 1.2 takes them for. */
  readonly typed: unknown;
  /** The same tree with every scalar as it was written, so that the level 007 is not 7. */
  readonly written: unknown;
  /** An error at the line of a place, or of as much of the way there as the text has. */
  readonly fail: (path: Path, problem: string, code: ErrorCode) => DpbootError;
}

/** A study nests six deep. Far deeper text exhausts the parser's stack, which can end the process. */
const MAX_DEPTH = 30;
/** Enough for each of the most questions to use two. */
const MAX_ALIASES = 200;

const QUOTE = `Put a value in 'single quotes' if it starts with a symbol or holds ": "`;
const INDENT = 'Indent the keys of one list or map alike, with spaces';
const ADVICE: Partial<Record<YAMLError['code'], string>> = {
  BAD_DQ_ESCAPE: `Put a value with a backslash in 'single quotes'`,
  BAD_INDENT: `${INDENT}, and close each [ and {`,
  BAD_SCALAR_START: QUOTE,
  BLOCK_AS_IMPLICIT_KEY: `${INDENT}. ${QUOTE}`,
  MULTILINE_IMPLICIT_KEY: 'Follow each key with a colon and a space',
  TAG_RESOLVE_FAILED: QUOTE,
  UNEXPECTED_TOKEN: QUOTE,
};

export function readYaml(input: string, name: string): YamlDocument {
  // Old Macs end lines with CR, old Windows programs end a file with Ctrl-Z, and text pasted from a
  // web page is indented with no-break spaces.
  const text = input
    .replace(/\r\n?/g, '\n')
    .replaceAll('\x1a', '')
    .replace(/^\ufeff+/, '')
    .replace(/(?<=^|[-:,{[ ])\u00a0+|\u00a0(?=[ }\]#]|$)/gm, (run) => ' '.repeat(run.length));
  const failAt = (offset: number, problem: string, code: ErrorCode): DpbootError => {
    const line = text.slice(0, offset).split('\n').length;
    return new DpbootError(code, `${name}, line ${line}: ${problem}`);
  };

  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > MAX_DEPTH) {
      throw failAt(parser.offset, `it nests deeper than ${MAX_DEPTH} levels`, 'LIMIT_EXCEEDED');
    }
  }

  const options = { merge: true, stringKeys: true, prettyErrors: false } as const;
  const document = parseDocument(text, { ...options, schema: 'core' });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw failAt(fault.pos[0], explain(fault, text), 'INVALID_ARGUMENT');

  let aliases = 0;
  let lastAlias = 0;
  visit(document, {
    Alias(_, alias, ancestors) {
      lastAlias = alias.range?.[0] ?? 0;
      if (++aliases > MAX_ALIASES) {
        throw failAt(lastAlias, `it has more than ${MAX_ALIASES} aliases`, 'LIMIT_EXCEEDED');
      }
      const target = alias.resolve(document);
      if (target && !ancestors.includes(target)) return;
      const problem = `this alias has no whole value with its &anchor before it. ${QUOTE}`;
      throw failAt(lastAlias, problem, 'INVALID_ARGUMENT');
    },
  });

  const valuesOf = (parsed: Document): unknown => {
    try {
      return parsed.toJS({ maxAliasCount: MAX_ALIASES + 1 });
    } catch (error) {
      // The library tells its guard against exponential growth from a bad merge by the class alone.
      if (!(error instanceof ReferenceError)) {
        throw failAt(text.search(/<<\s*:|$/), '<< must be given a map', 'INVALID_ARGUMENT');
      }
      const problem = `its aliases repeat a value more than ${MAX_ALIASES} times`;
      throw failAt(lastAlias, problem, 'LIMIT_EXCEEDED');
    }
  };
  return {
    typed: valuesOf(document),
    written: valuesOf(parseDocument(text, { ...options, schema: 'failsafe' })),
    fail: (path, problem, code) => failAt(offsetOf(document, path), problem, code),
  };
}

function explain({ code, message, pos }: YAMLError, text: string): string {
  if (code === 'MULTIPLE_DOCS') return 'a second document starts here, and a file holds one study';
  if (code === 'DUPLICATE_KEY') {
    const key = /^["']?([\w .-]{1,60})/.exec(text.slice(pos[0]))?.[1];
    return `${key ? `the key "${key.trim()}"` : 'this key'} is given twice`;
  }
  // What follows a colon or a quote is the file's own text, which may be data given by mistake.
  const reason = printable(message.replace(/(?:: | ").*/s, ''));
  const advice = ADVICE[code] ? `. ${ADVICE[code]}` : '';
  return `this is not valid YAML or JSON. ${reason}${advice}`;
}

function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) && node.items.find(({ key }) => isScalar(key) && key.value === step);
    const next: unknown = pair ? pair.key : isSeq(node) && node.items[step as number];
    if (!isNode(next)) break;
    offset = next.range?.[0] ?? offset;
    node = pair ? pair.value : next;
  }
  return offset;
}
