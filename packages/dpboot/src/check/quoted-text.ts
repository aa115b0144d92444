import type { CategoryColumnSpec, ColumnSpec } from '@dpboot/mechanisms';
import { recipeOf } from '@dpboot/mechanisms/internal';
import { showValue } from '@dpboot/numeric';
import { valuesOf } from './columns.js';
import type { Finding, Source } from './finding.js';

/**
 * For each question, the text that its expressions compare with a column and that no row has. A
 * filter such as `region != "sout"` matches plenty, so only this shows its slip.
 */
export async function quotedTextFindings(
  source: Source,
  questions: readonly (readonly ColumnSpec[])[],
): Promise<Finding[][]> {
  const lists = questions.map(listsOf);
  const distinct = new Map(lists.flat().map((spec) => [JSON.stringify(spec), spec]));
  if (distinct.size === 0) return questions.map(() => []);
  const { parts = [] } = await source.read(
    [...distinct.values()].map((one, part) => ({ ...one, part })),
  );
  const found = new Map(
    [...distinct].map(([key, { name: column, levels }], part) => {
      const seen = new Set(valuesOf(parts[part], column) as Int16Array);
      const unseen = levels.filter((_, code) => !seen.has(code));
      const findings = unseen.map((text): Finding => {
        const message = `An expression looks for ${showValue(text)} in ${showValue(column)}, which no row has. Is it spelt as in the data?`;
        return { kind: 'empty-level', column, message };
      });
      return [key, findings];
    }),
  );
  return lists.map((own) => own.flatMap((spec) => found.get(JSON.stringify(spec)) ?? []));
}

/** The statistic's own levels are checked with its columns. */
function listsOf(specs: readonly ColumnSpec[]): CategoryColumnSpec[] {
  return (recipeOf(specs)?.inputs ?? []).flatMap((input) => {
    if (input.type !== 'category') return [];
    const own = specs.flatMap((one) =>
      one.type === 'category' && one.name === input.name ? one.levels : [],
    );
    const levels = input.levels.filter((level) => !own.includes(level));
    return levels.length > 0 ? [{ ...input, levels, unlisted: 'allowed' }] : [];
  });
}
