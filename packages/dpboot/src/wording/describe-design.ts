import type { Design } from '@dpboot/mechanisms';
import { counted } from './decimal.js';
import { describeSize } from './describe-scope.js';

/** The plan behind a release, as terms and their values. `person` is the setting of that name. */
export function describeDesign(design: Design, person: string | undefined): [string, string][] {
  const { n, replicates, resampleSize, centre, noise } = design;
  const pilots = noise.reduce(
    (sum, { purpose, times }) => sum + (purpose === 'pilot' ? times : 0),
    0,
  );
  const everyone = person === undefined ? 'all the rows' : 'everybody';
  const terms: [string, string][] = [['Data', describeSize(n, person)]];
  if (pilots > 0) {
    terms.push(['Pilots', `${counted(pilots, 'noisy look')} at the data, within the same budget`]);
  }
  if (replicates === 0)
    return [...terms, ['Estimate', 'by inverting a noisy distribution function']];
  const resamples = `${counted(replicates, 'resample')} of ${describeSize(resampleSize, person)}`;
  const estimate =
    centre === 'separate' ? `from ${everyone}, with noise of its own` : 'the mean of the resamples';
  return [
    ...terms,
    ['Bootstrap', `${resamples}, each with Gaussian noise`],
    ['Estimate', estimate],
  ];
}
