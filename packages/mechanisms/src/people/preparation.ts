import { checkObject, DpbootError, invalidArgument, showValue } from '@dpboot/numeric';
import { checkName, type Preparation, WHERE_COLUMN } from '../definitions/columns.js';
import { Analysis } from '../expressions/analysis.js';
import { Compiler } from '../expressions/compile.js';
import { MAX_DERIVED } from '../expressions/limits.js';
import { parse, type Syntax } from '../expressions/syntax.js';

/** A preparation's expressions, parsed. */
export interface Parsed {
  readonly analysis: Analysis;
  /** The terms of `where` that `and` joins. Each filters rows, or with an aggregate people. */
  readonly filters: readonly Syntax[];
}

/** A clean copy of these options, or nothing if none is set. Any bad expression is refused here. */
export function checkPreparation(options: {
  readonly derive?: unknown;
  readonly where?: unknown;
  readonly person?: unknown;
}): Preparation | undefined {
  const derive = checkDerive(options.derive ?? {});
  const preparation: Preparation = {
    ...(Object.keys(derive).length > 0 && { derive }),
    ...(options.where !== undefined && { where: checkText('where', options.where) }),
    ...(options.person !== undefined && { person: checkName('person', options.person) }),
  };
  const { person } = preparation;
  if (person !== undefined && Object.hasOwn(derive, person)) {
    throw invalidArgument('person', 'a column of the source, not a derived one', person);
  }
  if (Object.keys(preparation).length === 0) return undefined;

  const { analysis, filters } = parsePreparation(preparation);
  const compiler = new Compiler(analysis);
  const unit = person === undefined ? 'row' : 'person';
  for (const definition of analysis.derived.values()) compiler.compileAsIs(definition, unit);
  for (const filter of filters) compiler.compile(filter, { type: 'binary' }, unit);
  return preparation;
}

function checkDerive(derive: unknown): Record<string, string> {
  const entries = Object.entries(checkObject('derive', derive));
  if (entries.length > MAX_DERIVED) {
    const message = `derive has ${entries.length} columns, and the limit is ${MAX_DERIVED}`;
    throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'derive' });
  }
  return Object.fromEntries(
    entries.map(([name, text]) => {
      if (name.trim() === '' || name === WHERE_COLUMN) {
        throw invalidArgument('derive', 'keyed by names of columns', name);
      }
      return [name, checkText('derive', text, ` for ${showValue(name)}`)];
    }),
  );
}

function checkText(argument: string, text: unknown, owner = ''): string {
  if (typeof text === 'string' && text.trim() !== '') return text;
  throw invalidArgument(argument, `an expression in a string${owner}`, text);
}

export function parsePreparation({ derive = {}, where, person }: Preparation): Parsed {
  const derived = Object.entries(derive).map(
    ([name, text]) => [name, parse({ name, text })] as const,
  );
  const analysis = new Analysis(new Map(derived), person !== undefined);
  if (where === undefined) return { analysis, filters: [] };
  const filter = parse({ text: where });
  analysis.facts(filter);
  return { analysis, filters: termsOf(filter) };
}

function termsOf(node: Syntax): Syntax[] {
  return node.kind === 'call' && node.name === 'and' ? node.operands.flatMap(termsOf) : [node];
}

/** The same for two preparations that say the same, in whatever order. */
export function preparationKey({ derive = {}, where, person }: Preparation): string {
  const names = Object.keys(derive).sort();
  return JSON.stringify([names.map((name) => [name, derive[name]]), where, person]);
}
