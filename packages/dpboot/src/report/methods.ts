import type { Interval, IntervalMethod } from '@dpboot/deconv';
import type { Release } from '@dpboot/mechanisms';
import { isStudyRelease } from '../study/release/study-release.js';
import { counted, listed, percent } from '../wording/decimal.js';
import { describeLoss } from '../wording/describe-guarantee.js';
import { describeSize, personOf } from '../wording/describe-scope.js';
import { describeLevel } from '../wording/describe-reading.js';
import type { Findings } from './findings.js';

const PAPER = 'Wang, Cheng and Awan (arXiv:2210.06140)';

const INTERVALS: Record<IntervalMethod, string> = {
  calibrated: "dpboot's calibrated intervals",
  deconvolution: 'their deconvolution intervals',
  asymptotic: 'their asymptotic intervals',
};

/** How the results were made, as one paragraph that stands alone in a paper. */
export function describeMethods(findings: Findings): string {
  const { published, intervals, answers } = findings;
  const releases = answers.map(({ release }) => release);
  const person = personOf(published);
  const unit = person === undefined ? 'row' : 'person';
  const data = `The data (${describeSize(published.n, person)}) were analysed with dpboot`;
  return [
    published.private
      ? `${data} under differential privacy (${describeLoss(published.privacy)}), with one ${unit} as the unit of privacy and their number taken as public.`
      : `${data} in a test run with seeded noise, which gives no privacy.`,
    ...describeSplit(findings),
    // Who was counted and what was clamped. The number of people has been given.
    findings.scope.replace(/^From [\d,]+ \w+\.\s*/, '').replace(/^From /, 'Results are from '),
    answers.some(({ scope }) => scope)
      ? 'What applies to one question only is stated with its results.'
      : '',
    ...describeResampling(releases, unit, intervals[0].method),
    ...(releases.some(({ replicates }) => replicates === 0)
      ? [
          'Quantiles and their intervals come from inverting a distribution function with Gaussian noise.',
        ]
      : []),
    ...(releases.some(({ noise }) => noise.some(({ purpose }) => purpose === 'pilot'))
      ? ['The noisy pilot steps that steered the analysis are within the same budget.']
      : []),
    ...describeIntervals(intervals),
  ]
    .filter(Boolean)
    .join(' ');
}

function describeSplit({ published }: Findings): string[] {
  if (!isStudyRelease(published) || published.questions.length === 1) return [];
  const shares = published.questions.map(({ share }) => percent(share, 2));
  const split =
    new Set(shares).size === 1 ? 'equal parts of its μ²' : `${listed(shares)} of its μ², in order`;
  return [`That one budget covers all ${shares.length} questions, which took ${split}.`];
}

function describeResampling(
  releases: readonly Release[],
  unit: 'row' | 'person',
  method: IntervalMethod,
): string[] {
  const resampled = releases.filter(({ replicates }) => replicates > 0);
  if (resampled.length === 0) return [];
  const span = (key: 'replicates' | 'resampleSize', one: string, many: string): string => {
    const values = resampled.map((release) => release[key]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return `${least < most ? `${least.toLocaleString('en-US')} to ` : ''}${counted(most, one, many)}`;
  };
  const size = span('resampleSize', unit, unit === 'row' ? 'rows' : 'people');
  const each = resampled.length > 1 ? ' for each question that used it' : '';
  return [
    `The analysis used the private bootstrap of ${PAPER} and ${INTERVALS[method]}, with ${span('replicates', 'resample', 'resamples')} of ${size}${each}. The estimate from every resample got Gaussian noise.`,
  ];
}

function describeIntervals(intervals: readonly Interval[]): string[] {
  const [{ level, side, simultaneous, scope }] = intervals;
  const kind = `${side === 'two-sided' ? 'two-sided' : `one-sided (${side} bounds)`} at ${describeLevel(level)}`;
  const family = simultaneous
    ? `, for all ${intervals.length} estimates together by Bonferroni's rule`
    : ', with no adjustment for multiple comparisons';
  const errors =
    scope === 'sample'
      ? 'They allow for the privacy noise alone, since the data are taken to be the whole population.'
      : 'They allow for both sampling error and privacy noise, and take people to be drawn independently.';
  const nullValue = intervals.find((interval) => interval.pValue !== undefined)?.nullValue;
  return [
    `Confidence intervals are ${kind}${intervals.length > 1 ? family : ''}.`,
    errors,
    ...(nullValue === undefined
      ? []
      : [`P-values are against ${nullValue}, and come from inverting the intervals.`]),
  ];
}
