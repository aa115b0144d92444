import {
  confidenceIntervals,
  type Interval,
  type IntervalOptions,
  samplingDistribution,
} from '@dpboot/deconv';
import { parseRelease, privacyWarnings, type Release } from '@dpboot/mechanisms';
import { DpbootError } from '@dpboot/numeric';
import { describeGuarantee } from '../wording/describe-guarantee.js';
import { describeDesign, summarise } from '../wording/summary.js';
import { densityPlot } from './density-plot.js';
import { type Markup, markup } from './markup.js';
import { STYLE } from './style.js';

/**
 * A page with a release's intervals, its sampling distributions and its guarantee in plain words.
 * It is built from the release alone, so it is as safe to publish as the release. It has no script,
 * and loads nothing.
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
export function htmlReport(release: Release, options: IntervalOptions = {}): string {
  const checked = parseRelease(release);
  const intervals = confidenceIntervals(checked, options);
  const { title, scope, table, reading, cautions } = summarise(checked, intervals);
  const [headings, ...rows] = table;
  const paragraphs = (texts: readonly string[], style = ''): Markup[] =>
    texts.map((text) => markup`<p class="${style}">${text}</p>\n`);
  const body = rows.map(
    ([name, ...cells]) =>
      markup`<tr><th scope="row">${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`,
  );

  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
${STYLE}
</head>
<body>
<main>
<header>
<p class="quiet">${checked.private ? 'Differentially private estimate' : 'Test run'}</p>
<h1>${title}</h1>
${paragraphs([scope], 'quiet')}</header>
${paragraphs([...privacyWarnings(checked), ...cautions], 'caution')}<h2>Result</h2>
<div class="scroll"><table>
<thead><tr>${headings.map((heading) => markup`<th scope="col">${heading}</th>`)}</tr></thead>
<tbody>
${body}</tbody>
</table></div>
${paragraphs([reading])}<h2>Sampling distribution</h2>
<p>The curve shows how the estimate would vary from one sample to the next, worked out from the noisy
resamples by deconvolution. It is a rough guide where the noise is large. Beneath it, on an axis of
its own for each parameter, the dot is the estimate and the bar is the interval.</p>
<div class="plots">
${intervals.map((interval, index) => figure(checked, index, interval))}</div>
<h2>Privacy guarantee</h2>
${paragraphs(describeGuarantee(checked))}<h2>How it was made</h2>
<dl>
${describeDesign(checked).map(([term, text]) => markup`<dt>${term}</dt><dd>${text}</dd>\n`)}</dl>
<p class="quiet">Made by dpboot from the release alone, with the private bootstrap of Wang, Cheng and
Awan. Anyone who has the release can check its guarantee with <code>dpboot verify</code>.</p>
</main>
</body>
</html>
`.source;
}

function figure(release: Release, index: number, interval: Interval): Markup {
  let plot = markup`<p class="quiet">The noise hides this distribution.</p>`;
  try {
    // With one parameter, the others' replicates are not checked again for every plot.
    const distribution = samplingDistribution({
      ...release,
      parameters: [release.parameters[index]],
    });
    if (distribution) plot = densityPlot(distribution, interval);
  } catch (error) {
    if (!(error instanceof DpbootError)) throw error;
    plot = markup`<p class="quiet">It cannot be drawn: ${error.message}.</p>`;
  }
  return markup`<figure><figcaption>${interval.name}</figcaption>\n${plot}</figure>\n`;
}
