import type { Failure } from '../worker/protocol.js';
import { EntryError } from './entries.js';
import type { Field } from './fields.js';

/** Fields by the name of the library's argument that each one sets. */
export type FieldsByArgument = Readonly<Record<string, Field | undefined>>;

export interface ErrorDisplay {
  /** Puts an error beside the field that caused it, and returns that field. */
  show(error: unknown): Field;
  clear(): void;
}

/** The field for `privacy.epsilon` is the one of that name, or else `epsilon`, or else `privacy`. */
function fieldOf<Found>(
  argument: string,
  fields: Readonly<Record<string, Found>>,
): Found | undefined {
  const path = argument.split('.');
  const name = [argument, path.at(-1)!, path[0]].find((key) => Object.hasOwn(fields, key));
  return name === undefined ? undefined : fields[name];
}

export function fieldAtFault(error: unknown, fields: FieldsByArgument): Field | undefined {
  if (error instanceof EntryError) return error.field;
  const { argument = '' } = error as Failure;
  return fieldOf(argument, fields) ?? fieldOf(argument.split(' and ').at(-1)!, fields);
}

/** The library names its options and the command's flags. The page has labels in their place. */
export function inPageTerms(
  error: unknown,
  fields: Readonly<Record<string, Pick<Field, 'label'> | undefined>>,
): string {
  const { message, argument } = error as Failure;
  const named = (option: string): string => {
    const label = fieldOf(option, fields)?.label;
    return label ? `“${label}”` : option;
  };
  const isSubject = [' must ', ' has ', ' needs ', ' cannot ', ' "', ', '].some((next) =>
    message.startsWith(argument + next),
  );
  const text =
    argument && isSubject
      ? argument.split(' and ').map(named).join(' and ') + message.slice(argument.length)
      : message;
  return text
    .replace(
      /(?<=needs |cannot go with )(?:(?:where|derive|person|by|weight|groups)\b(?:, | or )?)+/g,
      (list) => list.replace(/\w+/g, named),
    )
    .replace(/\b(\w+) \(--[a-z-]+\)/g, (_, option: string) => named(option))
    .replace(/\b(\w+): '(\w+)'/g, (text, option: string, value: string) =>
      named(option) === option ? text : `${named(option)} set to ${value}`,
    )
    .replace(/ \(--[a-z][^()]*\)/g, '');
}

export function asSentence(error: unknown): string {
  const { message } = error as Failure;
  return message.replace(/^[a-z](?=[a-z]+ )/, (first) => first.toUpperCase()).replace(/\.?$/, '.');
}

/** Shows one error at a time. `fallback` takes those that no field caused. */
export function createErrorDisplay(fields: () => FieldsByArgument, fallback: Field): ErrorDisplay {
  let shown: Field | undefined;
  return {
    show(error) {
      shown?.showError();
      shown = fieldAtFault(error, fields()) ?? fallback;
      shown.node.closest('details')?.setAttribute('open', '');
      shown.showError(asSentence({ message: inPageTerms(error, fields()) }));
      return shown;
    },
    clear: () => shown?.showError(),
  };
}
