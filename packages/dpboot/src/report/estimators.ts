// The part of the methods paragraph that says how the estimates were made.
import type { IntervalMethod } from '@dpboot/deconv';
import type { Release } from '@dpboot/mechanisms';
import { entryOf, rebuildStatistic } from '../built-in.js';
import { counted, exactly, listed } from '../wording/decimal.js';
import { personOf } from '../wording/describe-scope.js';
import type { Answer } from './findings.js';
import { builtInSettings } from './scopes.js';

const PAPER = 'Wang, Cheng and Awan (arXiv:2210.06140)';

const INTERVALS: Record<IntervalMethod, string> = {
  calibrated:
    "dpboot's calibrated ones, which rest on a normal approximation and allow for the error in the estimated variance",
  deconvolution: "that paper's deconvolution intervals",
  asymptotic: "that paper's asymptotic intervals, which rest on a normal approximation",
};

const CENTRES: Record<Release['centre'], string> = {
  separate: 'from all the data, with Gaussian noise of their own',
  replicates: 'from the mean over the noisy resamples',
};

/** Sentences, of which some are `false` where they do not apply. */
export function describeEstimators(
  answers: readonly Answer[],
  method: IntervalMethod,
): (string | false)[] {
  const releases = answers.map(({ release }) => release);
  const inverted = releases.filter(({ replicates }) => replicates === 0);
  const resampled = releases.filter(({ replicates }) => replicates > 0);
  const subject = inverted.length > 0 ? 'The other results' : 'The results';
  return [
    ...(inverted.length > 0 ? describeInversion(inverted) : []),
    ...(resampled.length > 0 ? describeResampling(subject, resampled, method) : []),
    releases.some(isShares) && 'Shares are adjusted to be non-negative and to add up to 1.',
    ...attributed(answers, describeFit),
    releases.some(({ noise }) => noise.some(({ purpose }) => purpose === 'pilot')) &&
      'Every preliminary step that reads the data has Gaussian noise, within the same budget.',
  ];
}

const isShares = ({ statistic }: Release): boolean =>
  entryOf(statistic.name)?.plot === 'bars' && rebuildStatistic(statistic) !== undefined;

function describeInversion(releases: readonly Release[]): (string | false)[] {
  return [
    'Quantiles and their intervals come from inverting a distribution function (Woodruff 1952) that is measured with Gaussian noise.',
    'Their standard errors are those that a 95% interval implies.',
    releases.some(({ parameters }) => parameters.some(({ contrast }) => contrast)) &&
      "Groups' quantiles are compared by a variant of the method of variance estimates recovery (Zou and Donner 2008) that allows for ties.",
  ];
}

function describeResampling(
  subject: string,
  releases: readonly Release[],
  method: IntervalMethod,
): (string | false)[] {
  const span = (key: 'replicates' | 'resampleSize', one: string, many?: string): string => {
    const values = releases.map((release) => release[key]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return `${least < most ? `${least.toLocaleString('en-US')} to ` : ''}${counted(most, one, many)}`;
  };
  const size =
    personOf(releases[0]) === undefined
      ? span('resampleSize', 'row')
      : span('resampleSize', 'person', 'people');
  const each = releases.length > 1 ? ' for each question' : '';
  const centres = [...new Set(releases.map(({ centre }) => CENTRES[centre]))];
  const isSmall = releases.some(({ resampleSize, n }) => resampleSize < n);
  return [
    `${subject} use the private bootstrap of ${PAPER}: ${span('replicates', 'resample')} of ${size} are drawn with replacement${each}, and what is computed from each gets Gaussian noise.`,
    isSmall &&
      'Resamples smaller than the data are an extension of that method, and their variance is rescaled to the full size.',
    `The bootstrap's point estimates come ${centres.length > 1 ? 'either ' : ''}${centres.join(', or ')}.`,
    releases.some(mayBeLinearised) &&
      'Functions of several means are linearised (the delta method).',
    `These intervals are ${INTERVALS[method]}.`,
  ];
}

/** A penalised fit and a user's own statistic are computed afresh on each resample. */
function mayBeLinearised(release: Release): boolean {
  const method = rebuildStatistic(release.statistic)?.method;
  if (!method?.isLinear) return false;
  const { where, by, weight } = release.statistic.settings;
  const isRatio = Boolean(where ?? by ?? weight) || release.missing === 'exclude';
  return isRatio || (method.dimension > 1 && !isShares(release));
}

/** Clauses on what the estimate is of, where a reader would otherwise assume the textbook's. */
function describeFit(release: Release): (string | false)[] {
  const { name } = release.statistic;
  if (!rebuildStatistic(release.statistic)) {
    return ['the guarantee rests on a sensitivity that the analyst stated and dpboot cannot check'];
  }
  const { cap, penalty } = builtInSettings(release);
  if (typeof penalty === 'number' && penalty > 0) {
    return [
      `the fit has a ridge penalty of ${exactly(penalty)} on all the scaled coefficients, so the intervals are for the penalised coefficients and not the ordinary ones`,
    ];
  }
  const stepped = 'by noisy steps and one last Newton step';
  return [
    name === 'linearRegression' &&
      `the fit is by least squares${cap ? `, reached ${stepped}` : ''}`,
    name === 'logisticRegression' && `the fit is by maximum likelihood, reached ${stepped}`,
    name === 'quantileRegression' &&
      `the fit minimises a smoothed check loss (He, Pan, Tan and Zhou 2023), ${stepped}`,
    cap !== undefined &&
      "each person's influence is capped at a limit that is chosen privately, so anyone beyond it counts for less, which can bias the estimate if a column has a long tail",
  ];
}

/** Each clause once, under the names of its questions unless it is true of all. */
function attributed(
  answers: readonly Answer[],
  describe: (release: Release) => (string | false)[],
): string[] {
  const each = answers.map(({ release }) => describe(release));
  const byOwners = new Map<string, string[]>();
  for (const clause of new Set(each.flat())) {
    if (!clause) continue;
    const owners = answers.filter((_, index) => each[index].includes(clause));
    const names = listed(owners.map(({ title }) => `"${title}"`));
    const lead = owners.length < answers.length ? `In ${names}, ` : '';
    byOwners.set(lead, [...(byOwners.get(lead) ?? []), clause]);
  }
  return [...byOwners].map(([lead, clauses]) =>
    `${lead}${clauses.join(', and ')}.`.replace(/^./, (first) => first.toUpperCase()),
  );
}
