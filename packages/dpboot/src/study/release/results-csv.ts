import type { Interval, IntervalOptions } from '@dpboot/deconv';
import type { Release, ReleasedParameter } from '@dpboot/mechanisms';
import { parseStudyRelease } from './parse-study-release.js';
import { studyIntervals, type StudyResult } from './study-intervals.js';
import { isStudyRelease, type StudyRelease } from './study-release.js';

type Cell = string | number | boolean | null | undefined;

interface Row {
  readonly question: string;
  readonly release: Release;
  readonly parameter: ReleasedParameter;
  readonly interval: Interval;
}

const FIELDS: Record<string, (row: Row) => Cell> = {
  question: ({ question }) => question,
  statistic: ({ release }) => release.statistic.name,
  parameter: ({ interval }) => interval.name,
  group: ({ parameter }) => parameter.group,
  term: ({ parameter }) => parameter.term,
  // An unresolved estimate is only a placeholder, which a chart would draw as a result.
  estimate: ({ interval }) => (interval.resolved ? interval.estimate : null),
  lower: ({ interval }) => interval.lower,
  upper: ({ interval }) => interval.upper,
  standard_error: ({ interval }) => interval.standardError,
  p_value: ({ interval }) => interval.pValue,
  level: ({ interval }) => interval.level,
  simultaneous: ({ interval }) => interval.simultaneous,
  resolved: ({ interval }) => interval.resolved,
  n: ({ release }) => release.n,
  epsilon: ({ release }) => release.privacy.epsilon,
  delta: ({ release }) => release.privacy.delta,
  private: ({ release }) => release.private,
  warnings: ({ interval }) => interval.warnings.join(' '),
};

/** Without it, Excel takes UTF-8 for a code page. */
const BYTE_ORDER_MARK = '\ufeff';
/** A spreadsheet runs such a cell as a formula, quoted or not. */
const FORMULA = /^[\s\p{Cf}]*[=+\-@＝＋－＠]|^[\t\r\n]/u;
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
/** It turns these into dates or numbers: 1-4, 3/4, 10:30, 007, 1e5, (5), 25%, MARCH1. */
const CONVERTED = new RegExp(
  String.raw`^\s*(?:[($€£]?[.,]?\d[\d\s.,:/e+-]*(?:[%)]|[ap]m)?|${MONTH}[\s./-]*\d+|\d+[\s./-]*${MONTH}[\s\d./-]*)\s*$`,
  'i',
);

/**
 * A study's intervals as CSV, with one row a parameter and every digit. Text that a spreadsheet
 * would take for a formula, a date or another number gets an apostrophe before it.
 */
export function studyCsv(release: StudyRelease, options: IntervalOptions = {}): string {
  return resultsCsv(studyIntervals(release, options), parseStudyRelease(release));
}

/** The same for intervals that are at hand, of a study or of one release. */
export function resultsCsv(results: readonly StudyResult[], whole: Release | StudyRelease): string {
  const rows = results.flatMap(({ name: question, intervals }, index) => {
    const release = isStudyRelease(whole) ? whole.questions[index].release : whole;
    return intervals.map((interval, place) => {
      const row = { question, release, parameter: release.parameters[place], interval };
      return Object.values(FIELDS).map((field) => writeCell(field(row)));
    });
  });
  const text = [Object.keys(FIELDS), ...rows].map((cells) => `${cells.join(',')}\n`).join('');
  return /[^\0-\x7f]/.test(text) ? BYTE_ORDER_MARK + text : text;
}

function writeCell(cell: Cell): string {
  if (typeof cell === 'number') return Number.isFinite(cell) ? String(cell) : '';
  if (typeof cell !== 'string') return String(cell ?? '');
  // A whole number such as the group 2019 shows as it is written.
  const isAltered =
    FORMULA.test(cell) || (CONVERTED.test(cell) && !/^(0|[1-9]\d{0,10})$/.test(cell));
  const text = isAltered ? `'${cell}` : cell;
  // Where the list separator is a semicolon, a bare one would start a cell that nothing guards.
  return /[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
