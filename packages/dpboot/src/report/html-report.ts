import { type IntervalOptions, parseIntervalOptions } from '@dpboot/deconv';
import type { Release } from '@dpboot/mechanisms';
import { kebabCase } from '../recipes/flag-syntax.js';
import type { StudyRelease } from '../study/release/study-release.js';
import { describeGuarantee, describeLoss } from '../wording/describe-guarantee.js';
import { findingsOf } from './findings.js';
import { results } from './html-results.js';
import { markup, paragraphs } from './markup.js';
import { describeMethods } from './methods.js';
import { PAGE_STYLE, RESULTS_STYLE } from './style.js';

/**
 * A page for the release of a statistic or a study: the results with their plots, a methods
 * paragraph, the guarantee in plain words, and how to verify it. It is built from the release alone,
 * so it is as safe to publish as the release. It has no script, and loads nothing.
 *
 * @example
 * ```ts
 * import { htmlReport, privateBootstrap, proportion } from 'dpboot';
 *
 * const smoker = Array.from({ length: 5000 }, (_, i) => i % 5 === 0);
 * const release = privateBootstrap({ smoker }, proportion({ column: 'smoker' }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 * });
 * const page = htmlReport(release, { level: 0.9 });
 * ```
 */
export function htmlReport(release: Release | StudyRelease, options: IntervalOptions = {}): string {
  const findings = findingsOf(release, options);
  const { title, published } = findings;
  const status = published.private
    ? `Differentially private results: ${describeLoss(published.privacy)}`
    : 'Test run';
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>
${PAGE_STYLE}${RESULTS_STYLE}</style>
</head>
<body>
<main>
<header>
<p>${status}</p>
<h1>${title}</h1>
</header>
<h2 class="unseen">Results</h2>
${results(findings)}<section>
<h2>Methods</h2>
${paragraphs([describeMethods(findings)])}</section>
<section>
<h2>Privacy guarantee</h2>
${paragraphs(describeGuarantee(published))}</section>
<section>
<h2>How to verify</h2>
<p>This page was made from the release file alone. Anyone who has that file can run:</p>
<pre>dpboot verify release.json
${['dpboot interval release.json', ...flagsOf(options)].join(' ')}</pre>
<p>The first computes the guarantee afresh, and checks that the stated noise fits it. It cannot show
that the noise was drawn honestly. The second gives the figures above, and spends no privacy.</p>
</section>
</main>
</body>
</html>
`.source;
}

/** The flags for the options that are not at their defaults. */
function flagsOf(options: IntervalOptions): string[] {
  const defaults = new Map(Object.entries(parseIntervalOptions({})));
  return Object.entries(parseIntervalOptions(options))
    .filter(([key, value]) => value !== defaults.get(key))
    .map(([key, value]) => `--${kebabCase(key)}${value === true ? '' : ` ${String(value)}`}`);
}
