import { confidenceIntervals, type IntervalOptions } from '@dpboot/deconv';
import { privacyWarnings } from '@dpboot/mechanisms';
import { type Published, releasesOf } from '../published.js';
import { studyIntervals } from '../study/release/study-intervals.js';
import { isStudyRelease } from '../study/release/study-release.js';
import { describeGuarantee } from '../wording/describe-guarantee.js';
import { summarise, summariseStudy } from '../wording/summary.js';
import { inFlags } from './explain.js';
import { intervalOptionsOf, type JsonValue } from './flags/flags.js';
import { type OutputValues, saveOutput } from './output-files.js';
import type { Terminal } from './terminal.js';

export type PresentValues = IntervalOptions & OutputValues & JsonValue;

/** A scope longer than two lines gets a paragraph of its own. */
const BRIEF_SCOPE = 176;

/** Writes the files that are wanted, and prints a release's intervals, then any closing notes. */
export async function present(
  terminal: Terminal,
  release: Published,
  values: PresentValues,
  notes: readonly string[],
): Promise<void> {
  const options = intervalOptionsOf(values);
  terminal.progress('Computing the intervals');
  const { json, results, summary } = interpret(release, options);
  const closing = [...notes];
  if (values.report !== undefined) {
    terminal.progress('Writing the report');
    const { htmlReport } = await import('../report/index.js');
    await saveOutput(values.report, htmlReport(release, options), values.force);
    closing.push(`The report is in ${values.report}.`);
  }
  if (values.csv !== undefined) {
    const { resultsCsv } = await import('../study/release/results-csv.js');
    await saveOutput(values.csv, resultsCsv(results, release), values.force);
    closing.push(`The table is in ${values.csv}.`);
  }
  const { title, table, cautions, scope, details, reading } = summary;
  terminal.answer(values, { ...json, release }, () => [
    title,
    table,
    // These change what the numbers mean, so they go wherever the numbers go.
    ...cautions.map((caution) => `Note: ${caution}`),
    ...(scope.length > BRIEF_SCOPE || details.length > 0
      ? [scope, ...details, reading]
      : [`${scope} ${reading}`]),
    ...describeGuarantee(release),
    ...(closing.length > 0 ? [closing.join(' ')] : []),
  ]);
  warnOfPrivacy(terminal, release);
  for (const caution of values.json ? cautions : []) terminal.notify('warning', caution);
}

export function warnOfPrivacy(terminal: Terminal, release: Published): void {
  const warnings = new Set(releasesOf(release).flatMap((each) => privacyWarnings(each)));
  for (const warning of warnings) terminal.notify('warning', inFlags(warning));
}

function interpret(release: Published, options: IntervalOptions) {
  if (isStudyRelease(release)) {
    const results = studyIntervals(release, options);
    return { json: { results }, results, summary: summariseStudy(release, results) };
  }
  const intervals = confidenceIntervals(release, options);
  const words = summarise(release, intervals);
  const summary = { ...words, cautions: words.cautions.map(inFlags), details: [] };
  return { json: { intervals }, results: [{ name: summary.title, intervals }], summary };
}
