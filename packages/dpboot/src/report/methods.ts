import { isStudyRelease } from '../study/release/study-release.js';
import { listed, percent } from '../wording/decimal.js';
import { describeLoss } from '../wording/describe-guarantee.js';
import { describeLevel } from '../wording/describe-reading.js';
import { describeSize, personOf } from '../wording/describe-scope.js';
import { describeEstimators } from './estimators.js';
import type { Findings } from './findings.js';
import { scopesOf } from './scopes.js';

/** How the results were made, as one paragraph that stands alone in a paper. */
export function describeMethods(findings: Findings): string {
  const { published, intervals, answers } = findings;
  const { common, own } = scopesOf(answers.map(({ release }) => release));
  const size = describeSize(published.n, personOf(published));
  return [
    describePrivacy(findings),
    describeSplit(findings),
    ...common
      .filter((sentence) => sentence !== `From ${size}.`)
      .map((sentence) => sentence.replace(/^From /, 'Results are from ')),
    own.some(({ length }) => length > 0) &&
      'Settings that apply to only some questions are given with their results.',
    ...describeEstimators(answers, intervals[0].method),
    ...describeIntervals(findings),
  ]
    .filter(Boolean)
    .join(' ');
}

function describePrivacy({ published, title }: Findings): string {
  const person = personOf(published);
  const [unit, units] = person === undefined ? ['row', 'rows'] : ["person's rows", 'people'];
  const subject = isStudyRelease(published) ? 'The study' : `The analysis "${title}"`;
  const opening = `${subject} uses dpboot on ${describeSize(published.n, person)}`;
  if (!published.private)
    return `${opening}, in a test run with seeded noise that gives no privacy.`;
  return `${opening}, under differential privacy (${describeLoss(published.privacy)}): neighbouring data sets differ in one ${unit}, and the number of ${units} is public.`;
}

/** The usual share is given once, and the others by name. */
function describeSplit({ published }: Findings): string | false {
  if (!isStudyRelease(published) || published.questions.length === 1) return false;
  const shares = published.questions.map(({ share }) => percent(share, 2));
  const countOf = (share: string): number => shares.filter((other) => other === share).length;
  const usual = shares.reduce((a, b) => (countOf(b) > countOf(a) ? b : a));
  const named = published.questions.flatMap(({ name }, index) =>
    shares[index] === usual && countOf(usual) > 1 ? [] : `${shares[index]} to "${name}"`,
  );
  const rest = named.length < shares.length ? [`${usual} to each of the others`] : [];
  const split = named.length === 0 ? 'equally to each' : listed([...named, ...rest]);
  return `That one budget covers all ${shares.length} questions. Measured as μ² of Gaussian differential privacy, it goes ${split}.`;
}

function describeIntervals({ intervals, published, familySize }: Findings): (string | false)[] {
  const [{ level, side, simultaneous, scope }] = intervals;
  const kind = `${side === 'two-sided' ? 'two-sided' : `one-sided (${side} bounds)`} at ${describeLevel(level)}`;
  const family = simultaneous
    ? `, for ${familySize} estimates together by Bonferroni's rule`
    : ', with no adjustment for multiple comparisons';
  const units = personOf(published) === undefined ? 'rows' : 'people';
  const nullValue = intervals.find(({ pValue }) => pValue !== undefined)?.nullValue;
  const alike = [side !== 'two-sided' && 'one-sided', simultaneous && 'adjusted'].filter(Boolean);
  return [
    `Confidence intervals are ${kind}${familySize > 1 ? family : ''}.`,
    scope === 'sample'
      ? 'They allow for the privacy noise alone, since the data are taken to be the whole population.'
      : `They allow for both sampling error and privacy noise, and take the ${units} to be independent draws from the population.`,
    nullValue !== undefined &&
      `P-values are against ${nullValue}, and come from inverting the intervals${alike.length > 0 ? `, so they are ${alike.join(' and ')} too` : ''}.`,
    intervals.some(({ resolved }) => !resolved) &&
      'A parameter that the noise hides is reported as unknown, with its whole range.',
  ];
}
