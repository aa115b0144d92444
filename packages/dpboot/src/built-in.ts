import {
  correlation,
  groupMeans,
  mean,
  meanDifference,
  proportion,
  ratio,
  type Release,
  type Statistic,
  variance,
} from '@dpboot/mechanisms';
import { DpbootError } from '@dpboot/numeric';
import { linearRegression, logisticRegression, quantileRegression } from '@dpboot/regression';

/** The statistics that have a command, under the names that their releases carry. */
const BUILT_IN = {
  mean,
  proportion,
  groupMeans,
  meanDifference,
  ratio,
  variance,
  correlation,
  linearRegression,
  logisticRegression,
  quantileRegression,
};

export type BuiltInName = keyof typeof BUILT_IN;

/** Makes a built-in statistic. Its function checks the settings, whatever they are. */
export function buildStatistic(name: BuiltInName, settings: object): Statistic {
  return BUILT_IN[name](settings as never);
}

/** The built-in statistic that a release names. A user's own, even under such a name, has none. */
export function rebuildStatistic({
  name,
  settings,
}: Release['statistic']): (Statistic & { readonly name: BuiltInName }) | undefined {
  if (!Object.hasOwn(BUILT_IN, name)) return undefined;
  try {
    return { ...buildStatistic(name as BuiltInName, settings), name: name as BuiltInName };
  } catch (error) {
    if (error instanceof DpbootError) return undefined;
    throw error;
  }
}
