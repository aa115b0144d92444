import {
  confidenceDistribution,
  confidenceIntervals,
  type Distribution,
  type Interval,
  type IntervalOptions,
  parseIntervalOptions,
} from '@dpboot/deconv';
import type { Release, ReleasedParameter } from '@dpboot/mechanisms';
import { DpbootError } from '@dpboot/numeric';
import { parsePublished, type Published, releasesOf } from '../published.js';
import { studyIntervals } from '../study/release/study-intervals.js';
import { isStudyRelease } from '../study/release/study-release.js';
import { summarise, summariseStudy } from '../wording/summary.js';
import { type Panel, panelsOf } from './panels.js';
import { scopesOf } from './scopes.js';

interface Remarks {
  readonly title: string;
  readonly scope: string;
  readonly reading: string;
  readonly cautions: readonly string[];
}

/** One question. Its remarks leave out what is said of the whole. */
export interface Answer extends Remarks {
  readonly release: Release;
  readonly panels: readonly Panel[];
}

/** All that a page says, which comes from the release alone. */
export interface Findings extends Remarks {
  readonly published: Published;
  readonly intervals: readonly Interval[];
  /** How many intervals a simultaneous level would hold for. */
  readonly familySize: number;
  readonly answers: readonly Answer[];
}

export function findingsOf(input: Published, options: IntervalOptions): Findings {
  const published = parsePublished(input);
  const releases = releasesOf(published);
  const { simultaneous, familySize = releases.flatMap(({ parameters }) => parameters).length } =
    parseIntervalOptions(options);
  const joint = simultaneous ? { ...options, familySize } : options;
  const panels = (release: Release, intervals: readonly Interval[]): Panel[] =>
    panelsOf(release, intervals, (parameter) => curveOf(release, parameter, joint));
  const scopes = scopesOf(releases);
  const whole = { published, familySize, scope: scopes.common.join(' ') };

  if (!isStudyRelease(published)) {
    const intervals = confidenceIntervals(published, options);
    const { title, reading, cautions } = summarise(published, intervals);
    const remarks = { title, scope: '', reading: '', cautions: [] };
    const answer = { ...remarks, release: published, panels: panels(published, intervals) };
    const beyondTable = only(reading, (sentence) => !isOnError(sentence));
    return { ...whole, title, reading: beyondTable, cautions, intervals, answers: [answer] };
  }

  const results = studyIntervals(published, options);
  const { title, reading, questions } = summariseStudy(published, results);
  const cautions = questions[0].cautions.filter((caution) =>
    questions.every((question) => question.cautions.includes(caution)),
  );
  const answers = published.questions.map(({ name, release }, index): Answer => {
    const own = questions[index];
    return {
      title: name,
      scope: [...(own.title === name ? [] : [`${own.title}.`]), ...scopes.own[index]].join(' '),
      reading: only(own.reading, isOnShare),
      cautions: own.cautions.filter((caution) => !cautions.includes(caution)),
      release,
      panels: panels(release, results[index].intervals),
    };
  });
  return {
    ...{ ...whole, title, cautions, answers },
    reading: only(reading, (sentence) => !isOnShare(sentence) && !isOnError(sentence)),
    intervals: results.flatMap((result) => result.intervals),
  };
}

/** A reading holds none of the user's text, so a full stop ends a sentence. */
const only = (reading: string, isKept: (sentence: string) => boolean): string =>
  reading
    .split(/(?<=\.) /)
    .filter(isKept)
    .join(' ');
const isOnShare = (sentence: string): boolean => sentence.startsWith('Privacy');
const isOnError = (sentence: string): boolean => sentence.startsWith('The standard error');

function curveOf(
  release: Release,
  parameter: ReleasedParameter,
  options: IntervalOptions,
): Distribution | null {
  // A quantile's is a row of steps on its grid, which would show the grid and not the data.
  if (!parameter.values) return null;
  try {
    // With one parameter, the others' replicates are not checked again for every curve.
    return confidenceDistribution({ ...release, parameters: [parameter] }, options);
  } catch (error) {
    // The release is paid for, so a fit that fails must not take its intervals with it.
    if (error instanceof DpbootError) return null;
    throw error;
  }
}
