import {
  type CatalogueEntry,
  type Plan,
  planRelease,
  requiredEpsilon,
  requiredRows,
  type Statistic,
  type TuningOptions,
} from '@dpboot/mechanisms';
import { checkChoice } from '@dpboot/numeric';
import type { Command } from 'commander';
import { catalogue } from '../../built-in.js';
import { kebabCase } from '../../recipes/flag-syntax.js';
import { exactly } from '../../wording/decimal.js';
import { describeDesign } from '../../wording/describe-design.js';
import { describeAssumptions, forecastColumns } from '../../wording/describe-forecast.js';
import { describeProtection } from '../../wording/describe-guarantee.js';
import { describeLevel } from '../../wording/describe-reading.js';
import { describeSize } from '../../wording/describe-scope.js';
import { describeStatistic } from '../../wording/describe-statistic.js';
import { inFlags } from '../explain.js';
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
import { forecastOptionsOf, guessFlags, type GuessValues } from '../flags/guess-flags.js';
import { statisticFlags } from '../flags/statistic-flags.js';
import type { Block, Terminal } from '../terminal.js';

interface PlanValues extends PrivacyValues, TuningOptions, GuessValues, JsonValue {
  readonly n?: number;
  readonly width?: number;
  readonly person?: string;
}

/** With no data, names are only labels, and need not be given. Any other is its setting's key. */
const LABELS: Record<string, string> = { column: 'value', by: 'group' };

const NEEDS_GUESS =
  'This width follows the spread of the data, so for a forecast give a guess as --sd.';

const EXAMPLES = `
Give two of --n, a budget and --width, and it works out the third. With no statistic
named, it plans the first above. With a study's file, it plans every question.

Examples:
  dpboot plan --bounds 0:2500 --n 28155 --epsilon 1 --delta 1e-6 --sd 400
  dpboot plan --bounds 0:2500 --width 20 --epsilon 1 --delta 1e-6
  dpboot plan --bounds 0:2500 --width 60 --n 10000 --delta 1e-6
  dpboot plan study.yaml --n 28155`;

export function addPlanCommand(program: Command, terminal: Terminal): void {
  const names = catalogue.map(({ name }) => kebabCase(name));
  const parent: Command = program
    .command('plan')
    .description('the width to expect, or the people or ε needed, with no data')
    .usage('[statistic | study.yaml] [options] [--json]')
    .addHelpText('after', EXAMPLES)
    .hook('preSubcommand', ({ args }, command) => {
      // Whatever names no statistic would otherwise go to the default one.
      if (args.length === 0) parent.help({ error: true });
      if (command.name() === names[0] && !args[0].startsWith('-'))
        checkChoice('the statistic', args[0], names);
    });
  for (const [index, entry] of catalogue.entries()) {
    const { groups, settingsOf, example } = statisticFlags(entry, ({ kind }) => kind === 'column');
    const flags = {
      ...groups,
      Question: [
        numberFlag(
          '--n <people>',
          'the number of people; leave it out to learn how many are needed',
        ),
        numberFlag('--width <number>', 'the width wanted, from end to end of the interval'),
        levelFlag(),
      ],
      'Public guesses': guessFlags(),
      Privacy: privacyFlags(),
      Bootstrap: tuningFlags(),
    };
    const command = parent
      .command(names[index], { isDefault: index === 0 })
      .description(`plan ${entry.summary}`);
    defineFlags(command, flags, [
      `plan ${names[index]} ${example} --n 28155 --epsilon 1 --delta 1e-6`,
    ]).action((values: PlanValues) => {
      showPlan(terminal, entry.create(withLabels(entry, settingsOf(values))), values);
    });
  }
}

/** Names each column that is needed, or that another setting is about. */
function withLabels(entry: CatalogueEntry, given: Record<string, unknown>): object {
  const settings = [...entry.settings, ...entry.common];
  const isMeant = (key: string): boolean =>
    settings.some((other) => 'of' in other && other.of === key && other.key in given);
  const labels = settings
    .filter(({ kind, key, optional }) => kind === 'column' && (!optional || isMeant(key)))
    .map(({ key }): [string, string] => [key, LABELS[key] ?? key]);
  return { ...Object.fromEntries(labels), ...given };
}

function showPlan(terminal: Terminal, statistic: Statistic, values: PlanValues): void {
  terminal.progress('Planning');
  const required = solve(statistic, values);
  const { n = NaN, ...rest } = { ...values, ...required };
  const plan = planRelease(statistic, { ...designOf(rest), ...forecastOptionsOf(values), n });
  const { headings, cellsOf } = forecastColumns(plan.widths, values.sd);
  const assumptions = describeAssumptions(plan);
  if (plan.replicates === 0 && plan.widths.every(({ expected }) => expected === null))
    assumptions.push(NEEDS_GUESS);
  terminal.answer(values, { required, plan }, () => [
    `Plan: ${describeStatistic(statistic)}`,
    ...describeAnswer(required, plan, values),
    `The width of a ${describeLevel(plan.level)} interval, from end to end:`,
    [['', ...headings], ...plan.widths.map((each) => [each.name, ...cellsOf(each)])],
    ...(assumptions.length > 0 ? [assumptions.join(' ')] : []),
    describeDesign(plan, values.person),
    ...describeProtection(plan, values.person),
    'Nothing was spent: a plan uses no data.',
  ]);
  for (const warning of [...statistic.warnings, ...plan.warnings])
    terminal.notify('warning', inFlags(warning));
}

type Requirement = { n: number } | { epsilon: number } | null;

/** Whichever of n and ε was left out for a width. */
function solve(statistic: Statistic, values: PlanValues): Requirement {
  const { n, width, delta } = values;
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
  if (statistic.method.isDirect && (values.sd ?? values.spread) === undefined) {
    throw usageError(`--width needs more to go on. ${NEEDS_GUESS.slice(0, -1)}`);
  }
  const wanted = { ...forecastOptionsOf(values), width };
  if (n === undefined)
    return { n: requiredRows(statistic, { ...wanted, privacy: privacyOf(values) }) };
  // Any ε will do to check the other flags of the budget.
  privacyOf({ ...values, epsilon: 1 });
  return { epsilon: requiredEpsilon(statistic, { ...wanted, n, delta: delta as number }) };
}

function describeAnswer(
  required: Requirement,
  { widths }: Plan,
  { width, person }: PlanValues,
): Block[] {
  if (!required || width === undefined) return [];
  const need =
    'n' in required ? describeSize(required.n, person) : `ε = ${exactly(required.epsilon)}`;
  let sense = widths.every(({ isWorst }) => isWorst) ? 'at worst' : 'on the assumptions below';
  if (widths.every(({ expected }) => expected !== null)) sense = 'on average';
  return [`A width of ${exactly(width)} ${sense} needs ${need}.`];
}
