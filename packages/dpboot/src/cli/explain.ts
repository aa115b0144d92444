// The library's errors name its options. Here they are put in the command's terms.
import { redactSource } from '@dpboot/data/node';
import { type DpbootError, printable, showValue } from '@dpboot/numeric';
import type { Command, CommanderError } from 'commander';
import { kebabCase } from '../recipes/flag-syntax.js';

/** Options whose flags have another name. */
const RENAMED = new Map(
  Object.entries({ features: '--feature', missingValues: '--missing-value' }),
);

/** Wording that only suits the library's syntax. */
const PHRASES: readonly [RegExp, string][] = [
  [/\b\w+ \((--[a-z-]+)\)/g, '$1'],
  [/\{ mu, delta \}/g, '--mu and --delta'],
  [/\{ epsilon, delta \}/g, '--epsilon and --delta'],
  [/^missing must be filled with/, '--fill must be'],
  [/^(bounds|levels) of /, 'the $1 of --feature '],
];

/** An error's message with the flag to change in place of the option. */
export function withFlagNames({ message, argument = '' }: DpbootError, command: Command): string {
  const flags = command.options.map((option) => `--${option.name()}`);
  const flagOf = (option: string): string | undefined =>
    flags.find((flag) => flag === (RENAMED.get(option) ?? `--${kebabCase(option.split('.')[0])}`));
  let text = PHRASES.reduce((sofar, [from, to]) => sofar.replace(from, to), message);
  const options = argument.split(' and ');
  const named = options.map((option) => flagOf(option) ?? option).join(' and ');
  if (text.startsWith(`${argument} must `) || text.startsWith(`${argument} has `)) {
    text = named + text.slice(argument.length);
  }
  // An unknown column may have come from any of several flags.
  const isUnsaid = argument !== 'column' && named.startsWith('--') && !/--[a-z]/.test(text);
  return isUnsaid ? `${text} (see ${named})` : text;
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

/** These take `column=…`, and a column named n_token is no setting with a password. */
const COLUMN_FLAG = /^--(?:feature|x|y|numerator|denominator|fill)(?:=|$)/;

/** A message without the password of any argument, wherever on the line that was put by mistake. */
export function withoutPasswords(message: string, args: readonly string[]): string {
  const namesColumn = (arg: string, index: number): boolean =>
    COLUMN_FLAG.test(arg.startsWith('--') ? arg : (args[index - 1] ?? '')) &&
    /^(?:--\w+=)?\w+=[^=\s]*$/.test(arg);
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
