// This folder reads private rows and reports on them without noise, for the data's holder alone.
// Nothing here may reach a release.
import type { AsyncBootstrapOptions, MissingPolicy } from '@dpboot/mechanisms';
import { columnsTogether, type Part } from '@dpboot/mechanisms/internal';
import { DpbootError } from '@dpboot/numeric';
import { columnFindings, probeOf } from './columns.js';
import type { Finding, Source } from './finding.js';
import { quotedTextFindings } from './quoted-text.js';
import { rehearse } from './rehearsal.js';
import { repeatedIdFindings } from './repeated-ids.js';

/** A finding, with the questions that it bears on, by index. */
export interface Slip extends Finding {
  readonly questions: readonly number[];
}

/** Without a budget there is no rehearsal. */
type Options = Partial<AsyncBootstrapOptions> & { readonly missing: MissingPolicy };

/** All that looks like a slip in asking these questions of this source. */
export async function findSlips(
  source: Source,
  questions: readonly Part[],
  options: Options,
): Promise<Slip[]> {
  const { privacy, missing } = options;
  const statistics = questions.map(({ statistic }) => statistic);
  const specs = statistics.map(({ columns }) => columns);
  const table = await source.read(columnsTogether(statistics).map(probeOf));
  const quoted = await quotedTextFindings(source, specs);
  const own = specs.map((columns, index) => [
    ...columnFindings(table.parts![index], columns, missing),
    ...quoted[index],
  ]);
  const common = specs[0][0].preparation?.person ? [] : await repeatedIdFindings(source);

  const attempt = async (policy: MissingPolicy): Promise<DpbootError | undefined> => {
    if (!privacy) return undefined;
    try {
      const found = await rehearse(table, questions, { ...options, privacy, missing: policy });
      const isEmpty = (index: number): boolean =>
        own[index].some(({ kind }) => kind === 'empty-filter');
      found.forEach((findings, index) => isEmpty(index) || own[index].push(...findings));
      return undefined;
    } catch (error) {
      if (error instanceof DpbootError) return error;
      throw error;
    }
  };
  const refusal = await attempt(missing);
  // Missing values have their findings already, and should not hide the rest.
  if (refusal?.code === 'MISSING_VALUE') await attempt('exclude');
  else if (refusal)
    common.push({ kind: 'refused', message: `The run would stop: ${refusal.message}.` });

  const slips = new Map<string, Slip>();
  own.forEach((findings, index) => {
    for (const finding of [...common, ...findings]) {
      const earlier = slips.get(finding.message)?.questions ?? [];
      slips.set(finding.message, { ...finding, questions: [...new Set([...earlier, index])] });
    }
  });
  return [...slips.values()];
}
