// Who and what a result is about. All of it comes from the release, so none of it is private.
import type { Bounds, CommonOptions, FoundBounds, Release } from '@dpboot/mechanisms';
import { rebuildStatistic } from '../built-in.js';
import { type Published, releasesOf } from '../published.js';
import { counted, exactly, listed, percent } from './decimal.js';

/** A user's own statistic may have settings of these names that mean something else. */
function commonSettings(statistic: Release['statistic']): CommonOptions {
  return rebuildStatistic(statistic) ? statistic.settings : {};
}

/** The column that says which rows are one person's, for a release of either kind that has one. */
export function personOf(design: object): string | undefined {
  const [release] = 'format' in design ? releasesOf(design as Published) : [];
  return release && commonSettings(release.statistic).person;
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
    sentences.push(`It counts only those where ${where}, whose exact number stays private.`);
  }
  if (missing === 'exclude') {
    sentences.push('Anyone with a missing value is left out, and their number stays private.');
  }
  if (weight) {
    const limit = weight.max === 'auto' ? '' : `, up to ${exactly(weight.max)}`;
    sentences.push(
      `People are weighted by ${weight.column}${limit}, with no allowance for strata or clusters.`,
    );
  }
  const formulas = Object.entries(derive).map(([name, formula]) => `${name} = ${formula}`);
  if (formulas.length > 0) sentences.push(`Here ${listed(formulas)}.`);
  return sentences;
}

const span = (bounds: Bounds): string => `from ${bounds.map(exactly).join(' to ')}`;

/** A sentence on the clamping, which changes what is estimated. None if nothing is clamped. */
export function describePublicBounds(releases: readonly Release[]): string[] {
  const limits = releases.flatMap(({ statistic, foundBounds = {} }) => {
    const { weight } = commonSettings(statistic);
    return (rebuildStatistic(statistic)?.columns ?? []).flatMap((spec) => {
      const isSaid = Object.hasOwn(foundBounds, spec.name) || spec.name === weight?.column;
      const isClamped = spec.type === 'number' && !spec.breaks;
      return isClamped && !isSaid ? [`${spec.name} ${span(spec.bounds)}`] : [];
    });
  });
  if (limits.length === 0) return [];
  return [`Values are clamped to public bounds: ${listed([...new Set(limits)])}.`];
}

/** What the release found at a cost: bounds, how many lay beyond them, and what was capped. */
export function describeFindings({ foundBounds = {}, notes = [] }: Release): string[] {
  const columns = Object.entries(foundBounds);
  const limits = columns.flatMap(([column, found]) =>
    found ? `${column} ${span(found.bounds)} (${describeClamped(found)} lay outside)` : [],
  );
  const lost = columns.flatMap(([column, found]) => (found ? [] : column));
  return [
    ...(limits.length > 0
      ? [`The result is for values clamped to bounds that were found privately: ${listed(limits)}.`]
      : []),
    ...(lost.length > 0 ? [`No bounds were found for ${listed(lost)}.`] : []),
    ...notes,
  ];
}

/** A noisy share that is within two deviations of 0 is only known to be small. */
function describeClamped({ clamped, clampedSd }: FoundBounds): string {
  if (clamped >= 2 * clampedSd)
    return `about ${percent(clamped, clamped < 20 * clampedSd ? 1 : 2)}`;
  const most = clamped + 2 * clampedSd;
  return most < 1 ? `probably under ${percent(most, 1, 'up')}` : 'an unknown share';
}
