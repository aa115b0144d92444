import type { Interval } from '@dpboot/deconv';
import { type Design, privacyWarnings, type Release } from '@dpboot/mechanisms';
import { releasesOf } from '../published.js';
import type { StudyResult } from '../study/release/study-intervals.js';
import type { StudyRelease } from '../study/release/study-release.js';
import { counted, listed, percent } from './decimal.js';
import { describePeople, describePublicBounds } from './describe-scope.js';
import { describePublished } from './describe-statistic.js';
import { formatInterval, type FormattedInterval } from './format-interval.js';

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

interface StudySummary extends Summary {
  /** What is true of the scope of some questions only, a paragraph for each set of them. */
  readonly details: readonly string[];
  /** Each question alone. */
  readonly questions: readonly Summary[];
}

/** Enough for any level that a user can type. */
const LEVEL_DIGITS = 10;

export function describeLevel(level: number): string {
  return percent(level, LEVEL_DIGITS);
}

export function summarise(release: Release, intervals: readonly Interval[]): Summary {
  const { headings, cellsOf } = columnsOf(intervals);
  return {
    title: describePublished(release),
    scope: [...describePeople(release), ...describePublicBounds([release])].join(' '),
    table: [['', ...headings], ...intervals.map((each) => [each.name, ...cellsOf(each)])],
    reading: describeReading(intervals),
    cautions: cautionsOf(release, intervals),
  };
}

/** A name longer than this gets a line of its own, so that it does not widen the table. */
const INLINE_NAME = 36;

/** All the questions in one table, in which a row with one cell is a question's heading. */
export function summariseStudy(study: StudyRelease, results: readonly StudyResult[]): StudySummary {
  const releases = releasesOf(study);
  const all = results.flatMap(({ intervals }) => intervals);
  const { headings, cellsOf } = columnsOf(all);
  const rows = results.flatMap(({ name, intervals }) =>
    intervals.length === 1 && name.length <= INLINE_NAME
      ? [[name, ...cellsOf(intervals[0])]]
      : [[name], ...intervals.map((each) => [`  ${each.name}`, ...cellsOf(each)])],
  );
  const names = results.map(({ name }) => name);
  const scopes = shareOut(names, releases.map(describePeople));
  const cautions = shareOut(
    names,
    releases.map((release, index) => cautionsOf(release, results[index].intervals)),
  );
  return {
    title: describePublished(study),
    scope: [...scopes.common, ...describePublicBounds(releases)].join(' '),
    details: scopes.own,
    table: [['', ...headings], ...rows],
    reading: describeReading(all),
    cautions: [...cautions.common, ...cautions.own],
    questions: releases.map((release, index) => summarise(release, results[index].intervals)),
  };
}

/** Says each sentence once: bare if it is true of every question, and else under their names. */
function shareOut(
  names: readonly string[],
  sentences: readonly (readonly string[])[],
): { common: string[]; own: string[] } {
  const common = [];
  const byOwners = new Map<string, string[]>();
  for (const sentence of new Set(sentences.flat())) {
    const owners = names.filter((_, index) => sentences[index].includes(sentence));
    const label = listed(owners.map((name) => `"${name}"`));
    if (owners.length === names.length) common.push(sentence);
    else byOwners.set(label, [...(byOwners.get(label) ?? []), sentence]);
  }
  return { common, own: [...byOwners].map(([label, own]) => `${label}: ${own.join(' ')}`) };
}

/** The columns that some interval has something for. */
function columnsOf(intervals: readonly Interval[]): {
  headings: string[];
  cellsOf: (interval: Interval) => string[];
} {
  const level = describeLevel(intervals[0].level);
  const columns: [string, (text: FormattedInterval) => string | undefined][] = [
    ['Estimate', ({ estimate }) => estimate],
    [`${level} confidence interval`, ({ range }) => range],
  ];
  if (intervals.some(({ oddsRatio }) => oddsRatio)) {
    columns.push(
      ['Odds ratio', ({ oddsRatio }) => oddsRatio?.estimate],
      [`${level} interval`, ({ oddsRatio }) => oddsRatio?.range],
    );
  }
  return {
    headings: columns.map(([heading]) => heading),
    cellsOf(interval) {
      const text = formatInterval(interval);
      return columns.map(([, cell]) => cell(text) ?? '');
    },
  };
}

function cautionsOf(release: Release, intervals: readonly Interval[]): string[] {
  const aboutPrivacy = privacyWarnings(release);
  const warnings = new Set(intervals.flatMap((interval) => interval.warnings));
  return [
    ...[...warnings].filter((warning) => !aboutPrivacy.includes(warning)),
    ...describeUninformative(release, intervals),
  ];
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

function describeReading(intervals: readonly Interval[]): string {
  const level = describeLevel(intervals[0].level);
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
