import { confidenceIntervals, type IntervalOptions } from '@dpboot/deconv';
import { privacyWarnings, type Release } from '@dpboot/mechanisms';
import { describeGuarantee } from '../wording/describe-guarantee.js';
import { summarise } from '../wording/summary.js';
import { intervalOptionsOf, type JsonValue } from './flags/flags.js';
import { type OutputValues, saveOutput } from './output-files.js';
import type { Terminal } from './terminal.js';

export type PresentValues = IntervalOptions & OutputValues & JsonValue;

/** Writes the report if one is wanted, and prints a release's intervals, then any closing notes. */
export async function present(
  terminal: Terminal,
  release: Release,
  values: PresentValues,
  notes: readonly string[],
): Promise<void> {
  const options = intervalOptionsOf(values);
  terminal.progress('Computing the intervals');
  const intervals = confidenceIntervals(release, options);
  const { title, scope, table, reading, cautions } = summarise(release, intervals);
  const closing = [...notes];
  if (values.report !== undefined) {
    terminal.progress('Writing the report');
    const { htmlReport } = await import('../report/html-report.js');
    await saveOutput(values.report, htmlReport(release, options), values.force);
    closing.push(`The report is in ${values.report}.`);
  }
  terminal.answer(values, { intervals, release }, () => [
    title,
    table,
    // These change what the numbers mean, so they go wherever the numbers go.
    ...cautions.map((caution) => `Note: ${caution}`),
    `${scope} ${reading}`,
    ...describeGuarantee(release),
    ...(closing.length > 0 ? [closing.join(' ')] : []),
  ]);
  for (const warning of [...privacyWarnings(release), ...(values.json ? cautions : [])]) {
    terminal.notify('warning', warning);
  }
}
