// Who and what a result is about. All of it comes from the release, so none of it is private.
import type { Bounds, Release } from '@dpboot/mechanisms';
import { rebuildStatistic } from '../built-in.js';
import { counted, exactly, listed } from './decimal.js';

interface Common {
  readonly derive?: Readonly<Record<string, string>>;
  readonly where?: string;
  readonly person?: string;
  readonly weight?: { readonly column: string; readonly max: number };
}

/** A user's own statistic may have settings of these names that mean something else. */
export function commonSettings(statistic: Release['statistic']): Common {
  return rebuildStatistic(statistic) ? statistic.settings : {};
}

/** Such as "28,155 rows" or "900 people". */
export function describeSize(n: number, person: string | undefined): string {
  return person === undefined ? counted(n, 'row') : counted(n, 'person', 'people');
}

/** Who was counted, and how, as sentences. */
export function describePeople({ n, missing, statistic }: Release): string[] {
  const { derive = {}, where, person, weight } = commonSettings(statistic);
  const from = `From ${describeSize(n, person)}`;
  const sentences = [];
  if (missing === 'drop') {
    sentences.push(
      `${from}, after dropping any with a missing value or an unlisted level.`,
      'That number has no noise, and is outside the guarantee and any ledger.',
    );
  } else if (typeof missing === 'object') {
    const { fill } = missing;
    const constants =
      typeof fill === 'object'
        ? Object.entries(fill).map(([name, v]) => `${v} in ${name}`)
        : [fill];
    sentences.push(`${from}, with any missing value taken as ${constants.join(', ')}.`);
  } else sentences.push(`${from}.`);

  if (person !== undefined) {
    sentences.push(
      `Rows with the same ${person} are one person, and the number of rows stays private.`,
    );
  }
  if (where !== undefined) {
    sentences.push(`It counts only those where ${where}, whose number stays private.`);
  }
  if ((missing as string) === 'exclude') {
    sentences.push('Anyone with a missing value is left out, and their number stays private.');
  }
  if (weight) {
    sentences.push(
      `People are weighted by ${weight.column}, up to ${exactly(weight.max)}, with no allowance for strata or clusters.`,
    );
  }
  const formulas = Object.entries(derive).map(([name, formula]) => `${name} = ${formula}`);
  if (formulas.length > 0) sentences.push(`Here ${listed(formulas)}.`);
  return sentences;
}

const span = (bounds: Bounds): string => `from ${bounds.map(exactly).join(' to ')}`;

/** A sentence on the clamping, which changes what is estimated. None if nothing is clamped. */
export function describePublicBounds(releases: readonly Release[]): string[] {
  const limits = releases.flatMap(({ statistic }) =>
    (rebuildStatistic(statistic)?.columns ?? []).flatMap((spec) =>
      spec.type === 'number' ? [`${spec.name} ${span(spec.bounds)}`] : [],
    ),
  );
  if (limits.length === 0) return [];
  return [`Values are clamped to public bounds: ${listed([...new Set(limits)])}.`];
}
