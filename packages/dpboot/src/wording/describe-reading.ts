import type { Interval } from '@dpboot/deconv';
import { exactly, percent } from './decimal.js';
import { formatInterval } from './format-interval.js';

/** Enough for any level that a user can type. */
const LEVEL_DIGITS = 10;
/** A range of privacy's share that is no wider than this many points is given as one figure. */
const NARROW_POINTS = 10;

export function describeLevel(level: number): string {
  return percent(level, LEVEL_DIGITS);
}

/** How to read a table of intervals. A release with no replicates has only one method. */
export function describeReading(intervals: readonly Interval[], hasReplicates: boolean): string {
  const [{ level, method, simultaneous, scope, side }] = intervals;
  const isSeveral = intervals.length > 1;
  const subject = `${isSeveral ? 'Each' : 'The'} ${method === 'calibrated' || !hasReplicates ? '' : `${method} `}interval`;
  const sentences =
    scope === 'sample'
      ? [
          `${subject} is for these very people, so it allows for privacy noise and no sampling error.`,
        ]
      : [
          `${subject} allows for both sampling error and privacy noise.`,
          ...describeShare(intervals),
        ];

  const tested = intervals.find(({ nullValue }) => nullValue !== undefined);
  const { standardError } = formatInterval(intervals[0]);
  if (tested) {
    const rival = { 'two-sided': 'differs from', lower: 'is above', upper: 'is below' }[side];
    sentences.push(
      `The p-value tests whether the true value ${rival} ${exactly(tested.nullValue ?? 0)}.`,
    );
  } else if (!isSeveral && standardError) sentences.push(`The standard error is ${standardError}.`);
  if (isSeveral) {
    const holds = simultaneous ? 'all of them together' : 'each one alone';
    sentences.push(`The level of ${describeLevel(level)} holds for ${holds}.`);
  }
  return sentences.join(' ');
}

/** The noise blurs the sampling error, so privacy's part of the width is known only as a range. */
function describeShare(intervals: readonly Interval[]): string[] {
  const resolved = intervals.filter((interval) => interval.resolved);
  const ranges = resolved.flatMap(({ privacyShare }) => privacyShare ?? []);
  if (resolved.length === 0) return [];
  if (ranges.length === 0) return ["Privacy's part of the width cannot be told from this release."];
  const least = Math.round(100 * ranges.reduce((low, { lower }) => Math.min(low, lower), 1));
  const most = Math.round(100 * ranges.reduce((high, { upper }) => Math.max(high, upper), 0));
  if (most - least >= 90) return ["Privacy's part of the width varies widely between intervals."];
  let span = `${least}% to ${most}%`;
  if (most <= 1) span = 'at most 1%';
  else if (most - least <= NARROW_POINTS) span = `about ${Math.round((least + most) / 2)}%`;
  const rest = ranges.length < resolved.length ? ', where that can be told' : '';
  return [`Privacy accounts for ${span} of the width${rest}.`];
}
