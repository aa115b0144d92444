import {
  type ForecastOptions,
  type Plan,
  planRelease,
  requiredEpsilon,
  requiredRows,
  type Statistic,
  type TuningOptions,
} from '@dpboot/mechanisms';
import { checkChoice } from '@dpboot/numeric';
import type { Command } from 'commander';
import { counted, exactly, toDigits } from '../../wording/decimal.js';
import { describeGuarantee } from '../../wording/describe-guarantee.js';
import { describeStatistic } from '../../wording/describe-statistic.js';
import { kebabCase } from '../../recipes/flag-syntax.js';
import { describeDesign, describeLevel } from '../../wording/summary.js';
import {
  defineFlags,
  designOf,
  type JsonValue,
  levelFlag,
  numberFlag,
  privacyFlags,
  privacyOf,
  type PrivacyValues,
  tuningFlags,
  usageError,
} from '../flags/flags.js';
import { STATISTIC_COMMANDS, statisticOf } from '../flags/statistic-flags.js';
import type { Block, Terminal } from '../terminal.js';

interface PlanValues extends PrivacyValues, TuningOptions, ForecastOptions, JsonValue {
  readonly n?: number;
  readonly width?: number;
}

/** With no data, names are only labels, and need not be given. */
const PLACEHOLDERS: Record<string, string> = { column: 'value', by: 'group', outcome: 'outcome' };
const WIDTH_DIGITS = 3;

const EXAMPLES = `
Give two of --n, a budget and --width, and it works out the third. With no statistic
named, it plans a mean.

Examples:
  dpboot plan --bounds 0:2500 --n 28155 --epsilon 1 --delta 1e-6 --sd 400
  dpboot plan proportion --width 0.02 --epsilon 1 --delta 1e-6
  dpboot plan proportion --width 0.025 --n 10000 --delta 1e-6
  dpboot plan mean --help`;

export function addPlanCommand(program: Command, terminal: Terminal): void {
  const parent: Command = program
    .command('plan')
    .description('the width to expect, or the rows or ε needed, with no data')
    .usage('[statistic] [options] [--json]')
    .addHelpText('after', EXAMPLES)
    .hook('preSubcommand', ({ args }, command) => {
      // Whatever names no statistic would otherwise go to the default one.
      if (args.length === 0) parent.help({ error: true });
      const names = parent.commands.map((each) => each.name());
      if (command.name() === 'mean' && !args[0].startsWith('-'))
        checkChoice('the statistic', args[0], names);
    });
  for (const [name, { summary, flags, example }] of STATISTIC_COMMANDS) {
    const statisticFlags = flags().map((option) =>
      option.name() in PLACEHOLDERS ? option.makeOptionMandatory(false) : option,
    );
    const groups = {
      Statistic: statisticFlags,
      Question: [
        numberFlag('--n <rows>', 'the number of rows; leave it out to learn how many are needed'),
        numberFlag('--width <number>', 'the width wanted, from end to end of the interval'),
        numberFlag(
          '--sd <number>',
          'a public guess at the standard deviation (default: the worst case)',
        ),
        levelFlag(),
      ],
      Privacy: privacyFlags(),
      Bootstrap: tuningFlags(),
    };
    const command = parent
      .command(kebabCase(name), { isDefault: name === 'mean' })
      .description(`plan ${summary}`);
    defineFlags(command, groups, [
      `plan ${kebabCase(name)} ${example} --n 28155 --epsilon 1 --delta 1e-6`,
    ]).action((values: PlanValues) => {
      const statistic = statisticOf(name, statisticFlags, { ...PLACEHOLDERS, ...values });
      terminal.progress('Planning');
      const required = solve(statistic, values);
      const { n = NaN, level, sd, ...rest } = { ...values, ...required };
      const plan = planRelease(statistic, { ...designOf(rest), n, level, sd });
      terminal.answer(values, { required, plan }, () => [
        `Plan: ${describeStatistic(statistic)}`,
        ...describeAnswer(required, values),
        ...describePlan(plan, values),
      ]);
      for (const warning of [...statistic.warnings, ...plan.warnings])
        terminal.notify('warning', warning);
    });
  }
}

type Requirement = { n: number } | { epsilon: number } | null;

/** Whichever of n and ε was left out for a width. */
function solve(statistic: Statistic, values: PlanValues): Requirement {
  const { n, width, level, sd, delta } = values;
  const hasBudget = (values.epsilon ?? values.mu) !== undefined;
  if ([n !== undefined, width !== undefined, hasBudget].filter(Boolean).length !== 2) {
    throw usageError(
      'give two of --n, a budget (--epsilon or --mu) and --width, and plan finds the third',
    );
  }
  if (width === undefined) return null;
  if ((values.replicates ?? values.resampleSize ?? values.centre) !== undefined) {
    throw usageError(
      '--width is for the planned bootstrap: leave out --replicates, --resample-size and --centre',
    );
  }
  if (n === undefined) {
    return { n: requiredRows(statistic, { width, level, sd, privacy: privacyOf(values) }) };
  }
  // Any ε will do to check the other flags of the budget.
  privacyOf({ ...values, epsilon: 1 });
  return { epsilon: requiredEpsilon(statistic, { width, level, sd, n, delta: delta as number }) };
}

function describeAnswer(required: Requirement, { width, sd }: PlanValues): Block[] {
  if (!required || width === undefined) return [];
  const need = 'n' in required ? counted(required.n, 'row') : `ε = ${exactly(required.epsilon)}`;
  return [
    `A width of ${exactly(width)} ${sd === undefined ? 'at worst' : 'on average'} needs ${need}.`,
  ];
}

function describePlan(plan: Plan, { sd }: PlanValues): Block[] {
  const guessed = sd === undefined ? [] : [`With sd ${exactly(sd)}`, 'Best possible'];
  const rows = plan.widths.map(({ name, worst, expected, limit }) => [
    name,
    ...[worst, expected, limit].flatMap((width) =>
      width === null ? [] : toDigits(width, WIDTH_DIGITS, 'up'),
    ),
  ]);
  return [
    `The width of a ${describeLevel(plan.level)} interval, from end to end:`,
    [['', 'At worst', ...guessed], ...rows],
    ...(plan.assumption ? [`These widths assume that ${plan.assumption}.`] : []),
    describeDesign(plan),
    ...describeGuarantee(plan),
    'Nothing was spent: a plan uses no data.',
  ];
}
