import type { IntervalOptions } from '@dpboot/deconv';
import { privacyWarnings, type Release } from '@dpboot/mechanisms';
import { isStudyRelease, type StudyRelease } from '../study/release/study-release.js';
import { type Answer, type Findings, findingsOf } from './findings.js';
import { type Markup, markup, paragraphs } from './markup.js';
import { quantileCurve } from './quantile-curve.js';
import { LONG_TABLE, resultsTable } from './results-table.js';
import { RESULTS_STYLE } from './style.js';

/** Results to put in a page of your own, from {@link htmlResults}. */
export interface HtmlResults {
  /** One element of the class `dpboot`. All text in it is escaped, and it has no inline style. */
  readonly html: string;
  /** The style sheet that it needs, which is the same for every release and styles nothing else. */
  readonly css: string;
}

/**
 * The tables and plots of {@link htmlReport}, for a page of your own. They take their type and
 * colour from that page, and the plots' colour from its property `--dpboot-accent`.
 *
 * @example
 * ```ts
 * import { htmlResults, privateBootstrap, proportion } from 'dpboot';
 *
 * const smoker = Array.from({ length: 5000 }, (_, i) => i % 5 === 0);
 * const release = privateBootstrap({ smoker }, proportion({ column: 'smoker' }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 * });
 * const { html, css } = htmlResults(release);
 * const page = `<style>${css}</style><h1>Smoking</h1>${html}`;
 * ```
 */
export function htmlResults(
  release: Release | StudyRelease,
  options: IntervalOptions = {},
): HtmlResults {
  return { html: results(findingsOf(release, options)).source, css: RESULTS_STYLE.source };
}

export function results(findings: Findings): Markup {
  const { published, scope, reading, cautions, answers } = findings;
  const { private: isPrivate, privacy } = published;
  const warnings = privacyWarnings({ ...answers[0].release, private: isPrivate, privacy });
  return markup`<div class="dpboot">
${paragraphs([scope], 'note')}${paragraphs(warnings, 'caution')}${answers.map((answer) => section(answer, findings))}${paragraphs(cautions, 'caution')}${paragraphs([`${reading} ${key(answers)}`], 'note key')}</div>
`;
}

function section(answer: Answer, { published, intervals }: Findings): Markup {
  const { title, scope, reading, cautions, panels } = answer;
  const isTitled = isStudyRelease(published);
  const isAlone = !isTitled && panels.length === 1 && panels[0].rows.length === 1;
  const hasRoom = isAlone && panels[0].rows[0].distribution;
  const isLong = panels.flatMap(({ rows }) => rows).length > LONG_TABLE;
  const style = hasRoom ? 'alone' : isLong ? 'long' : '';
  return markup`<section class="${style}">
${[
  isTitled ? markup`<h3>${title}</h3>\n` : [],
  paragraphs([`${scope} ${reading}`.trim()], 'note'),
  quantileCurve(panels) ?? [],
  resultsTable(answer, intervals),
  paragraphs(cautions, 'caution'),
]}</section>\n`;
}

/** What the marks mean, for those that are there. */
function key(answers: readonly Answer[]): string {
  const panels = answers.flatMap((answer) => answer.panels);
  const rows = panels.flatMap((panel) => panel.rows);
  const references = new Set(panels.flatMap(({ reference }) => reference ?? []));
  const sentences = [
    rows.some(({ distribution }) => distribution) &&
      'The shape above an interval is the confidence distribution that it is cut from.',
    ...[...references].map(
      (value) => `The upright dashed line marks ${value === 0 ? 'no effect' : value}.`,
    ),
    rows.some(({ isDrawn }) => !isDrawn) && 'Intercepts are not drawn.',
    rows.some(({ hasOddsRatio }) => hasOddsRatio) &&
      'OR is an odds ratio. The coefficient, which is drawn, is its logarithm.',
  ];
  return sentences.filter(Boolean).join(' ');
}
