// The library's errors name its options. Here they are put in the command's terms.
import { redactSource } from '@dpboot/data/node';
import { type DpbootError, printable, showValue } from '@dpboot/numeric';
import type { Command, CommanderError, Option } from 'commander';
import { flagOf } from '../recipes/setting-syntax.js';

/** Wording that only suits the library's syntax. */
const PHRASES: readonly [RegExp, string][] = [
  [/\b\w+ \((--[a-z-]+)\)/g, '$1'],
  [/\{ mu, delta \}/g, '--mu and --delta'],
  [/\{ epsilon, delta \}/g, '--epsilon and --delta'],
  [/^missing must be filled with/, '--fill must be'],
  [/^(bounds|levels) of /, 'the $1 of --feature '],
];

/** A sentence of the library's, with `--cap auto` in place of `cap: 'auto'`. */
export function inFlags(sentence: string): string {
  return sentence.replace(/\b(bounds|cap|compare|missing|scope): '(\w+)'/g, '--$1 $2');
}

/** Options that a message lists after these words, as in "needs where, by or weight". */
const LISTED = /(?<=\b(?:needs?|go(?:es)? with) )\w+(?:(?:,| or| and) \w+)*/g;
/** A word that can only be an option's name, unless it is within quotes. */
const CAMEL_CASE = /"(?:[^"\\]|\\.)*"|(?<= )[a-z]+[A-Z]\w*(?=[ ,.]|$)/g;

/** An error's message with the flag to change in place of the option. */
export function withFlagNames({ message, argument = '' }: DpbootError, command: Command): string {
  const optionOf = (key: string): Option | undefined =>
    command.options.find(({ long }) => long === flagOf(key.split('.')[0]));
  const named = (key: string): string => optionOf(key)?.long ?? key;
  const absent = message.includes(', got undefined') && optionOf(argument);
  if (absent) return `${absent.flags} is needed too: ${absent.description}`;

  // A study's options are keys of its file, which are spelt as in the library.
  const isFlagged = optionOf('where') !== undefined;
  const plain = PHRASES.reduce((sofar, [from, to]) => sofar.replace(from, to), message);
  let text = isFlagged ? inFlags(plain).replace(CAMEL_CASE, named) : plain;
  const blamed = argument.replace(/^[\w.]+|(?<= and )[\w.]+$/g, named);
  const rest = text.startsWith(argument) ? text.slice(argument.length) : '';
  if (/^(?:,| "| (?:must|has|cannot|needs|goes|of)\b)/.test(rest)) text = blamed + rest;
  text = text.replace(LISTED, (list) => list.replace(/\w+/g, named));
  // An unknown column may have come from any of several flags.
  const isUnsaid = argument !== 'column' && blamed.startsWith('--') && !/--[a-z]/.test(text);
  return isUnsaid ? `${text} (see ${blamed})` : text;
}

/** The argument parser's complaint on one line, with what a missing flag is for. */
export function usageMessage({ code, message }: CommanderError, command: Command): string {
  const missing =
    code === 'commander.missingMandatoryOptionValue' &&
    command.options.find(({ flags }) => message.includes(`'${flags}'`));
  const complaint = missing
    ? `${missing.flags} is required: ${missing.description}`
    : message.replace(/^error: |\.$/g, '').replace('\n(Did you', ' (Did you');
  return `${complaint}. See --help`;
}

/** A message without the password of any argument, wherever on the line that was put by mistake. */
export function withoutPasswords(
  message: string,
  args: readonly string[],
  command: Command,
): string {
  // In `n_token=0:18` or an expression, a column's name is no setting with a password.
  const takesColumns = (word = ''): boolean =>
    command.options.some(
      ({ long, flags }) => long === word.split('=')[0] && /=|<expression>/.test(flags),
    );
  const namesColumn = (arg: string, index: number): boolean =>
    takesColumns(arg.startsWith('--') ? arg : args[index - 1]) && !arg.includes('://');
  return args
    .filter((arg, index) => !namesColumn(arg, index))
    .map((arg) => arg.replace(/^--[\w-]+=/, ''))
    .filter((arg) => redactSource(arg) !== printable(arg))
    .reduce((text, arg) => {
      const safe = redactSource(arg);
      return text.replaceAll(showValue(arg), () => showValue(safe)).replaceAll(arg, () => safe);
    }, message)
    .replace(/^(unknown option '--[^=']*)=.*'/s, "$1'");
}
