import type { Interval } from '@dpboot/deconv';
import { privacyWarnings, type Release } from '@dpboot/mechanisms';
import { rebuildStatistic } from '../built-in.js';
import { releasesOf } from '../published.js';
import type { StudyResult } from '../study/release/study-intervals.js';
import type { StudyRelease } from '../study/release/study-release.js';
import { listed } from './decimal.js';
import { describeLevel, describeReading } from './describe-reading.js';
import { describeFindings, describePeople, describePublicBounds } from './describe-scope.js';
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

const CAP = "cap: 'auto'";

export function summarise(release: Release, intervals: readonly Interval[]): Summary {
  const { headings, cellsOf } = columnsOf(intervals);
  return {
    title: describePublished(release),
    scope: [
      ...describePeople(release),
      ...describePublicBounds([release]),
      ...describeFindings(release),
    ].join(' '),
    table: [['', ...headings], ...intervals.map((each) => [each.name, ...cellsOf(each)])],
    reading: describeReading(intervals, release.replicates > 0),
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
  const scopes = shareOut(
    names,
    releases.map((release) => [...describePeople(release), ...describeFindings(release)]),
  );
  const cautions = shareOut(
    names,
    releases.map((release, index) => cautionsOf(release, results[index].intervals)),
  );
  return {
    title: describePublished(study),
    scope: [...scopes.common, ...describePublicBounds(releases)].join(' '),
    details: scopes.own,
    table: [['', ...headings], ...rows],
    reading: describeReading(
      all,
      releases.some(({ replicates }) => replicates > 0),
    ),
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
  if (intervals.some(({ pValue }) => pValue !== undefined)) {
    columns.push(
      ['Std. error', ({ standardError }) => standardError],
      ['p-value', ({ pValue }) => pValue],
    );
  }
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
    ...suggestCap(release, intervals, warnings),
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

/** Said when noise is most of the width, a cap is on offer, and no warning has said so. */
function suggestCap(
  { statistic }: Release,
  intervals: readonly Interval[],
  warnings: ReadonlySet<string>,
): string[] {
  const { name, settings } = statistic;
  const isNoisy = intervals.some(
    ({ scope, widthShares }) => scope === 'population' && widthShares && widthShares.privacy > 0.5,
  );
  const isSaid = [...warnings].some((warning) => warning.includes(CAP));
  if (!isNoisy || isSaid || 'cap' in settings) return [];
  if (!rebuildStatistic({ name, settings: { ...settings, cap: 'auto' } })) return [];
  return [
    `Noise seems to be most of the width. In a new release ${CAP} may narrow it, by limiting the pull of the few most extreme people.`,
  ];
}
