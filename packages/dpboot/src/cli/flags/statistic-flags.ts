import type { Statistic } from '@dpboot/mechanisms';
import { checkDistinct } from '@dpboot/mechanisms/internal';
import type { Option } from 'commander';
import { type BuiltInName, buildStatistic } from '../../built-in.js';
import { readBoundedColumn, readBounds, readFeature, readList } from '../../recipes/flag-syntax.js';
import { flag, listFlag, numberFlag, readText } from './flags.js';

/** How a statistic is asked for. Each flag is named after the setting that it gives. */
interface StatisticCommand {
  readonly summary: string;
  readonly flags: () => Option[];
  /** Flags that suit the example data. */
  readonly example: string;
}

const column = (): Option => flag('--column <name>', 'the column').makeOptionMandatory();

const bounds = (): Option =>
  flag(
    '--bounds <low:high>',
    'public limits, never taken from the data; values outside are clamped',
    readBounds,
  ).makeOptionMandatory();

const boundedColumn = (name: string, role: string): Option =>
  flag(
    `--${name} <column=low:high>`,
    `${role} and its public limits`,
    readBoundedColumn,
  ).makeOptionMandatory();

const grouped = (groups: string): Option[] => [
  column(),
  bounds(),
  flag('--by <name>', 'the column that says which group a row is in').makeOptionMandatory(),
  flag('--groups <a,b>', groups, (text, name) =>
    readList(readText(text, name), name),
  ).makeOptionMandatory(),
];

const outcome = (kind: string): Option =>
  flag('--outcome <name>', `the column to explain: ${kind}`).makeOptionMandatory();

const feature = (): Option =>
  listFlag(
    '--feature <column=low:high>',
    'a numeric feature and its public limits, or column=a,b,c for a category whose baseline is a',
    readFeature,
  );

const penalty = (): Option =>
  numberFlag(
    '--penalty <c>',
    'shrink by c·‖θ‖²; the intervals are then for the penalised coefficients',
  );

const WAGE = '--column wage --bounds 0:2500';

export const STATISTIC_COMMANDS = Object.entries({
  mean: { summary: 'the mean of a column', flags: () => [column(), bounds()], example: WAGE },
  proportion: {
    summary: 'the share of rows that are true, or that have a value',
    flags: () => [
      column(),
      flag('--value <text>', 'count this value (default: the column is yes/no, true/false or 1/0)'),
    ],
    example: '--column region --value south',
  },
  groupMeans: {
    summary: 'the mean of a column in each group',
    flags: () => grouped('the public list of groups; write a comma within one as \\,'),
    example: `${WAGE} --by region --groups northeast,midwest,south,west`,
  },
  meanDifference: {
    summary: "the difference between two groups' means, as in an A/B test",
    flags: () => grouped("the two groups; the result is the first one's mean less the second's"),
    example: `${WAGE} --by smsa --groups yes,no`,
  },
  ratio: {
    summary: "one column's mean over another's",
    flags: () => [
      boundedColumn('numerator', 'the column to divide'),
      boundedColumn('denominator', 'the column to divide by'),
    ],
    example: '--numerator wage=0:2500 --denominator education=0:18',
  },
  variance: {
    summary: 'the variance of a column',
    flags: () => [column(), bounds()],
    example: WAGE,
  },
  correlation: {
    summary: 'the correlation of two columns',
    flags: () => [boundedColumn('x', 'one column'), boundedColumn('y', 'the other column')],
    example: '--x education=0:18 --y wage=0:2500',
  },
  linearRegression: {
    summary: 'the coefficients of a least-squares fit',
    flags: () => [outcome('a number'), bounds(), feature()],
    example: '--outcome wage --bounds 0:2500 --feature education=0:18 --feature smsa=no,yes',
  },
  logisticRegression: {
    summary: 'the coefficients and odds ratios of a logistic fit',
    flags: () => [outcome('yes/no, true/false or 1/0'), feature(), penalty()],
    example: '--outcome smsa --feature education=0:18',
  },
  quantileRegression: {
    summary: 'the penalised coefficients of a fit to the median or another quantile',
    flags: () => [
      outcome('a number'),
      bounds(),
      feature(),
      numberFlag('--tau <share>', 'the quantile (default: 0.5)'),
      penalty().makeOptionMandatory(),
    ],
    example: '--outcome wage --bounds 0:2500 --feature education=0:18 --penalty 0.01',
  },
} satisfies Record<BuiltInName, StatisticCommand>) as [BuiltInName, StatisticCommand][];

/** The statistic that these flags' values describe. */
export function statisticOf(
  name: BuiltInName,
  flags: readonly Option[],
  values: object,
): Statistic {
  const settings = flags.map((option): [string, unknown] => {
    const value = (values as Record<string, unknown>)[option.name()];
    if (option.name() !== 'feature') return [option.name(), value];
    const features = (value ?? []) as [string, unknown][];
    checkDistinct(
      'the columns of --feature',
      features.map(([column]) => column),
    );
    return ['features', Object.fromEntries(features)];
  });
  return buildStatistic(name, Object.fromEntries(settings));
}
