import { READING_KEYS, type ReadingOptions } from '@dpboot/data';
import { parseIntervalOptions, type IntervalOptions } from '@dpboot/deconv';
import {
  type BootstrapOptions,
  type CatalogueEntry,
  parseRelease,
  planRelease,
  type Release,
  type Statistic,
  type TuningOptions,
} from '@dpboot/mechanisms';
import { checkName } from '@dpboot/mechanisms/internal';
import { checkObject, invalidArgument } from '@dpboot/numeric';
import { entryOf, rebuildStatistic } from '../built-in.js';

/** What a release does not record: where its data was, and which intervals were wanted. */
export interface RecipeOptions extends IntervalOptions {
  /** The path of the data file. Default `'data.csv'`. */
  readonly source?: string;
  /** The options of the reader that the file needed. */
  readonly reading?: ReadingOptions;
}

/** The steps that make a release like a given one. Options that have their defaults are left out. */
interface Recipe {
  readonly source: string;
  readonly reading: object;
  readonly entry: CatalogueEntry;
  readonly statistic: Statistic;
  readonly bootstrap: BootstrapOptions;
  readonly intervals: IntervalOptions;
}

export function recipeOf(input: Release, options: RecipeOptions): Recipe {
  const release = parseRelease(input);
  const { source = 'data.csv', reading = {}, ...wanted } = checkObject('options', options);
  const statistic = rebuildStatistic(release.statistic);
  const entry = entryOf(release.statistic.name);
  if (!statistic || !entry) {
    const advice = 'A release holds no code, so your own statistic cannot be written out';
    throw invalidArgument('release', 'of a built-in statistic', release.statistic.name, advice);
  }
  const { missing, privacy } = release;
  return {
    source: checkName('source', source),
    reading: without({}, checkObject('reading', reading, READING_KEYS)),
    entry,
    statistic,
    bootstrap: {
      privacy: privacy.target,
      ...ownTuning(release, statistic),
      ...(missing !== 'refuse' && { missing }),
    },
    intervals: without({ ...parseIntervalOptions({}) }, parseIntervalOptions(wanted)),
  };
}

function without(defaults: Record<string, unknown>, options: object): object {
  return Object.fromEntries(Object.entries(options).filter(([key, v]) => v !== defaults[key]));
}

/** Nothing if the planner chooses the same, so that the recipe also suits other data. */
function ownTuning(release: Release, statistic: Statistic): TuningOptions {
  const { n, replicates, resampleSize, centre, missing } = release;
  const { target } = release.privacy;
  // A statistic with no bootstrap has nothing to tune, and nor has a question of a study.
  if (replicates === 0 || release.share !== undefined) return {};
  // The paper's form is nearly always a user's own choice, and spelling it out is never wrong.
  if (resampleSize === n && centre === 'replicates') return { replicates, resampleSize: 'all' };
  const plan = planRelease(statistic, { n, privacy: target, missing });
  const isPlanned =
    plan.replicates === replicates && plan.resampleSize === resampleSize && plan.centre === centre;
  return isPlanned ? {} : { replicates, resampleSize, centre };
}
