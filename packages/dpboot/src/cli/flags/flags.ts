import { parsePrivacyTarget, type PrivacyTarget } from '@dpboot/accountant';
import { parseIntervalOptions, type IntervalOptions } from '@dpboot/deconv';
import type { DesignOptions, TuningOptions } from '@dpboot/mechanisms';
import { DpbootError } from '@dpboot/numeric';
import { type Command, Option } from 'commander';
import { readNumber, readText } from '../../recipes/flag-syntax.js';

export type Reader = (text: string, flag: string) => unknown;

/** A mistake in how the command was called. */
export function usageError(message: string): DpbootError {
  return new DpbootError('INVALID_ARGUMENT', message);
}

/** A flag with one value. A second is refused, since a budget spent on the wrong one is gone. */
export function flag(syntax: string, description: string, read: Reader = readText): Option {
  const option = new Option(syntax, description);
  return option.argParser((text, earlier) => {
    if (earlier !== undefined)
      throw usageError(`${option.long} is given twice, and takes one value`);
    return read(text, `--${option.name()}`);
  });
}

export function numberFlag(syntax: string, description: string): Option {
  return flag(syntax, description, readNumber);
}

/** A flag that may be repeated. Its value is a list. */
export function listFlag(syntax: string, description: string, read: Reader): Option {
  const option = new Option(syntax, `${description}; may be repeated`);
  return option.argParser((text, earlier: unknown[] = []) => [
    ...earlier,
    read(text, `--${option.name()}`),
  ]);
}

/** Adds flags under headings, with the `--json` and the examples that every command has. */
export function defineFlags(
  command: Command,
  groups: Record<string, Option[]>,
  examples: readonly string[],
): Command {
  const json = new Option('--json', 'print only JSON on stdout');
  for (const [heading, options] of Object.entries({
    ...groups,
    Output: [...(groups.Output ?? []), json],
  })) {
    for (const option of options) command.addOption(option.helpGroup(`${heading}:`));
  }
  const lines = examples.map((example) => `\n  dpboot ${example}`).join('');
  return command
    .addHelpOption(new Option('-h, --help', 'show this help').helpGroup('Output:'))
    .addHelpText('after', `\nExample${examples.length > 1 ? 's' : ''}:${lines}`);
}

/** The values of these flags alone, out of a command's. */
function valuesOf(flags: readonly Option[], values: object): Record<string, unknown> {
  const keys = flags.map((option) => option.attributeName());
  return Object.fromEntries(Object.entries(values).filter(([key]) => keys.includes(key)));
}

export interface JsonValue {
  readonly json?: boolean;
}

export interface PrivacyValues {
  readonly epsilon?: number;
  readonly delta?: number;
  readonly mu?: number;
  readonly accounting?: string;
}

export const budgetFlags = (): Option[] => [
  numberFlag('--epsilon <number>', 'the budget ε, with --delta; 1 is a common choice'),
  numberFlag('--delta <number>', 'the chance δ that the guarantee fails, well below 1/n'),
  numberFlag('--mu <number>', 'a budget in Gaussian differential privacy, in place of --epsilon'),
];

export const privacyFlags = (): Option[] => [
  ...budgetFlags(),
  flag('--accounting <kind>', '"asymptotic", with --mu: the noise of the paper\'s limit theorem'),
];

export function privacyOf({ epsilon, delta, mu, accounting }: PrivacyValues): PrivacyTarget {
  if (epsilon === undefined && mu === undefined) {
    throw usageError(
      'a budget is needed: give --epsilon and --delta, such as --epsilon 1 --delta 1e-6',
    );
  }
  if (epsilon !== undefined && mu !== undefined)
    throw usageError('give --epsilon or --mu, not both');
  if (accounting !== undefined && mu === undefined)
    throw usageError('--accounting goes with --mu, not --epsilon');
  if (accounting === undefined && delta === undefined) {
    throw usageError('--delta is needed too. Choose it well below 1/n, such as --delta 1e-6');
  }
  const given = Object.entries({ epsilon, mu, delta, accounting });
  return parsePrivacyTarget(Object.fromEntries(given.filter(([, value]) => value !== undefined)));
}

export const resampleSizeFlag = (byDefault: string): Option =>
  flag(
    '--resample-size <rows>',
    `the rows in a resample, m, or "all" (default: ${byDefault})`,
    (text, name) => (text === 'all' ? text : readNumber(text, name)),
  );

export const tuningFlags = (): Option[] => [
  numberFlag('--replicates <count>', 'the number of resamples, B (default: planned)'),
  resampleSizeFlag('planned'),
  flag(
    '--centre <kind>',
    'the estimate: "separate", or the mean of the "replicates" (default: planned)',
  ),
];

export function designOf(values: PrivacyValues & TuningOptions): DesignOptions {
  const { replicates, resampleSize, centre } = values;
  return { privacy: privacyOf(values), replicates, resampleSize, centre };
}

export const levelFlag = (): Option =>
  numberFlag('--level <share>', 'the confidence level (default: 0.95)');

export const intervalFlags = (): Option[] => [
  levelFlag(),
  flag('--method <name>', 'calibrated (default), deconvolution or asymptotic'),
  flag('--side <side>', 'two-sided (default), or a "lower" or "upper" limit alone'),
  new Option('--simultaneous', 'make the level hold for all parameters together'),
  numberFlag('--family-size <count>', 'with --simultaneous: the intervals in all, across releases'),
  flag(
    '--scope <scope>',
    'population (default), or sample, with no sampling error, if the data is everybody',
  ),
  numberFlag('--null-value <number>', 'the value that p-values test against (default: 0)'),
  numberFlag('--omega <share>', 'asymptotic method: the part of 1 − level spent on the estimate'),
];

export function intervalOptionsOf(values: IntervalOptions): IntervalOptions {
  return parseIntervalOptions(valuesOf(intervalFlags(), values));
}
