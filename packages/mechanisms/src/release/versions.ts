import type { MissingPolicy } from '../definitions/missing-policy.js';
import type { ParameterSpec } from '../definitions/statistic.js';
import type { Design, Release } from './release.js';

const GROUPED = ['column', 'bounds', 'by', 'groups'];

/** What a reader of version 1 understands. It never changes. */
const VERSION_1 = new Map([
  ['mean', ['column', 'bounds']],
  ['proportion', ['column', 'value']],
  ['groupMeans', GROUPED],
  ['meanDifference', GROUPED],
  ['ratio', ['numerator', 'denominator']],
  ['variance', ['column', 'bounds']],
  ['correlation', ['x', 'y']],
  ['linearRegression', ['outcome', 'bounds', 'features']],
  ['logisticRegression', ['outcome', 'features', 'penalty']],
  ['quantileRegression', ['outcome', 'bounds', 'features', 'tau', 'penalty']],
]);

/** The oldest version whose readers would not misread this release. */
export function versionOf(
  { name, settings }: Release['statistic'],
  missing: MissingPolicy,
  { share, noise }: Design,
): Release['version'] {
  if (missing === 'exclude' || share !== undefined) return 2;
  if (settings.userDefined === true) return 1;
  const keys = VERSION_1.get(name);
  const hadPilots = name === 'logisticRegression' && !JSON.stringify(settings).includes('"auto"');
  const isKnown =
    Object.keys(settings).every((key) => keys?.includes(key)) &&
    (hadPilots || noise.every(({ purpose }) => purpose !== 'pilot'));
  return keys && isKnown ? 1 : 2;
}

/** Whether a parameter gets a p-value. Files of version 1 may not say so themselves. */
export function isEffect(
  release: Pick<Release, 'statistic' | 'version'>,
  parameter: ParameterSpec,
) {
  const { name, settings } = release.statistic;
  if (parameter.effect || release.version > 1 || settings.userDefined) return !!parameter.effect;
  return name === 'meanDifference' || name === 'correlation' || name.endsWith('Regression');
}
