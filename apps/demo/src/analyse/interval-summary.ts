import { formatInterval, type Interval, type Release } from 'dpboot';
import { type Child, element, note, strong } from '../ui/element.js';
import { count, percent } from '../ui/numbers.js';
import { table } from '../ui/table.js';
import { makeStatistic, type StatisticRequest } from './catalogue.js';

function single(interval: Interval): Child[] {
  const { estimate, range } = formatInterval(interval);
  return [
    element('p', { class: 'headline' }, range),
    element(
      'p',
      {},
      `${percent(interval.level)} confidence interval. The estimate is `,
      strong(estimate),
      '.',
    ),
  ];
}

function several(intervals: readonly Interval[]): Child[] {
  const ends = `${percent(intervals[0].level)} interval`;
  const texts = intervals.map((interval) => ({ name: interval.name, ...formatInterval(interval) }));
  const rows = texts.map(({ name, estimate, range }) => [name, estimate, range]);
  const odds = texts.flatMap(({ name, oddsRatio }) =>
    oddsRatio ? [[name, oddsRatio.estimate, oddsRatio.range]] : [],
  );
  return [
    table('Intervals', ['Parameter', 'Estimate', ends], rows),
    odds.length > 0 && table('Odds ratios', ['Parameter', 'Odds ratio', ends], odds),
  ];
}

/** Clamping changes what is estimated, so a result names its bounds. */
function scope({ n, statistic }: Release): string {
  const limits = makeStatistic(statistic as StatisticRequest).columns.flatMap((column) =>
    column.type === 'number' ? `${column.name} to [${column.bounds.join(', ')}]` : [],
  );
  const clamping =
    limits.length > 0 ? `, clamping ${new Intl.ListFormat('en-GB').format(limits)}` : '';
  return `From ${count(n)} rows${clamping}.`;
}

function noiseShare(intervals: readonly Interval[]): string {
  const shares = intervals.flatMap(({ widthShares }) =>
    widthShares ? Math.round(100 * widthShares.privacy) : [],
  );
  if (shares.length === 0) return '';
  const [least, most] = [Math.min(...shares), Math.max(...shares)];
  const share = least === most ? `about ${most}%` : `${least}% to ${most}%`;
  return ` Privacy accounts for ${most === 0 ? 'under 1%' : share} of the width.`;
}

/** One interval in large type, or a table of several. */
export function intervalSummary(release: Release, intervals: readonly Interval[]): Child[] {
  return [
    ...(intervals.length === 1 ? single(intervals[0]) : several(intervals)),
    note(scope(release), noiseShare(intervals)),
  ];
}

export function cautions(intervals: readonly Interval[]): Child[] {
  const distinct = new Set(intervals.flatMap(({ warnings }) => warnings));
  return [...distinct].map((warning) => element('p', { class: 'caution' }, warning));
}
