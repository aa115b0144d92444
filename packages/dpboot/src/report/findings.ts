import {
  confidenceDistribution,
  confidenceIntervals,
  type Distribution,
  type Interval,
  type IntervalOptions,
} from '@dpboot/deconv';
import type { Release, ReleasedParameter } from '@dpboot/mechanisms';
import { DpbootError } from '@dpboot/numeric';
import { parsePublished, type Published, releasesOf } from '../published.js';
import { studyIntervals } from '../study/release/study-intervals.js';
import { isStudyRelease } from '../study/release/study-release.js';
import { summarise, summariseStudy } from '../wording/summary.js';
import { type Panel, panelsOf } from './panels.js';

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
  readonly answers: readonly Answer[];
}

export function findingsOf(input: Published, options: IntervalOptions): Findings {
  const published = parsePublished(input);
  const familySize = releasesOf(published).flatMap(({ parameters }) => parameters).length;
  const panels = (release: Release, intervals: readonly Interval[]): Panel[] =>
    panelsOf(release, intervals, (parameter) =>
      curveOf(release, parameter, options.simultaneous ? { familySize, ...options } : options),
    );

  if (!isStudyRelease(published)) {
    const intervals = confidenceIntervals(published, options);
    const summary = summarise(published, intervals);
    const remarks = { title: summary.title, scope: '', reading: '', cautions: [] };
    const answer = { ...remarks, release: published, panels: panels(published, intervals) };
    return { ...summary, published, intervals, answers: [answer] };
  }

  const results = studyIntervals(published, options);
  const { title, scope, reading, questions } = summariseStudy(published, results);
  const cautions = questions[0].cautions.filter((caution) =>
    questions.every((question) => question.cautions.includes(caution)),
  );
  const answers = published.questions.map(({ name, release }, index): Answer => {
    const own = questions[index];
    // The study's own sentence on bounds lists those of every question.
    const ownScope = sentences(own.scope).filter(
      (sentence) => !scope.includes(sentence.replace(/(?<=public bounds:).*/s, '')),
    );
    return {
      title: name,
      scope: [...(own.title === name ? [] : [`${own.title}.`]), ...ownScope].join(' '),
      reading: sentences(own.reading)
        .filter((sentence) => sentence.startsWith('Privacy') && !reading.includes(sentence))
        .join(' '),
      cautions: own.cautions.filter((caution) => !cautions.includes(caution)),
      release,
      panels: panels(release, results[index].intervals),
    };
  });
  const intervals = results.flatMap((result) => result.intervals);
  return { title, scope, reading, cautions, published, intervals, answers };
}

const sentences = (text: string): string[] => text.split(/(?<=\.) (?=[A-Z]|p )/);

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
