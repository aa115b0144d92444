import type { Interval } from '@dpboot/deconv';
import { type Design, privacyWarnings, type Release } from '@dpboot/mechanisms';
import { counted, percent } from './decimal.js';
import { describeBounds, describeStatistic } from './describe-statistic.js';
import { formatInterval } from './format-interval.js';

/** What the terminal and the report both say about a release's intervals. */
interface Summary {
  readonly title: string;
  /** The rows and the values that the result is about. */
  readonly scope: string;
  /** The headings, then a row for each parameter. */
  readonly table: readonly (readonly string[])[];
  /** How to read the table. */
  readonly reading: string;
  /** The warnings about the results, and not about the guarantee. Each appears once. */
  readonly cautions: readonly string[];
}

/** Enough for any level that a user can type. */
const LEVEL_DIGITS = 10;

export function describeLevel(level: number): string {
  return percent(level, LEVEL_DIGITS);
}

export function summarise(release: Release, intervals: readonly Interval[]): Summary {
  const level = describeLevel(intervals[0].level);
  const hasOdds = intervals.some(({ oddsRatio }) => oddsRatio);
  const rows = intervals.map((interval) => {
    const { estimate, range, oddsRatio } = formatInterval(interval);
    const odds = hasOdds ? [oddsRatio?.estimate ?? '', oddsRatio?.range ?? ''] : [];
    return [interval.name, estimate, range, ...odds];
  });
  const odds = hasOdds ? ['Odds ratio', `${level} interval`] : [];
  const aboutPrivacy = privacyWarnings(release);
  const warnings = new Set(intervals.flatMap((interval) => interval.warnings));
  return {
    title: describeStatistic(release.statistic),
    scope: [describeRows(release), ...describeBounds(release.statistic)].join(' '),
    table: [['', 'Estimate', `${level} confidence interval`, ...odds], ...rows],
    reading: describeReading(intervals, level),
    cautions: [
      ...[...warnings].filter((warning) => !aboutPrivacy.includes(warning)),
      ...describeUninformative(release, intervals),
    ],
  };
}

/** An unresolved parameter has a warning of its own, but one that is merely clipped has none. */
function describeUninformative({ parameters }: Release, intervals: readonly Interval[]): string[] {
  const names = intervals
    .filter(({ resolved, lower, upper }, index) => {
      const [low, high] = parameters[index].range;
      return resolved && lower === low && upper === high;
    })
    .map(({ name }) => name);
  if (names.length === 0) return [];
  return [
    `The interval for ${names.join(', ')} is the whole possible range, so the estimate says ` +
      'little. More rows, a larger budget or tighter bounds would help.',
  ];
}

function describeRows({ n, missing }: Release): string {
  const rows = `From ${counted(n, 'row')}`;
  if (missing === 'refuse') return `${rows}.`;
  if (missing === 'drop') return `${rows}, after dropping any with a missing value.`;
  const { fill } = missing;
  const constants =
    typeof fill === 'object' ? Object.entries(fill).map(([name, v]) => `${v} in ${name}`) : [fill];
  return `${rows}, with any missing value taken as ${constants.join(', ')}.`;
}

function describeReading(intervals: readonly Interval[], level: string): string {
  const [{ method, simultaneous }] = intervals;
  const isSeveral = intervals.length > 1;
  const kind = method === 'calibrated' ? '' : `${method} `;
  const sentences = [
    `${isSeveral ? 'Each' : 'The'} ${kind}interval allows for both sampling error and privacy noise.`,
  ];
  const shares = intervals.flatMap(({ widthShares }) =>
    widthShares ? [Math.round(100 * widthShares.privacy)] : [],
  );
  if (shares.length > 0) {
    const [least, most] = [Math.min(...shares), Math.max(...shares)];
    const span = least === most ? `about ${most}%` : `${least}% to ${most}%`;
    sentences.push(`Privacy accounts for ${most === 0 ? 'under 1%' : span} of the width.`);
  }
  if (isSeveral) {
    const holds = simultaneous ? 'all of them together' : 'each one alone';
    sentences.push(`The level of ${level} holds for ${holds}.`);
  }
  return sentences.join(' ');
}

/** The plan behind a release, as terms and their values. */
export function describeDesign({
  n,
  replicates,
  resampleSize,
  centre,
}: Design): [string, string][] {
  const estimate =
    centre === 'separate'
      ? 'from all the rows, with noise of its own'
      : 'the mean of the resamples';
  return [
    ['Data', counted(n, 'row')],
    [
      'Bootstrap',
      `${counted(replicates, 'resample')} of ${counted(resampleSize, 'row')}, each with Gaussian noise`,
    ],
    ['Estimate', estimate],
  ];
}
