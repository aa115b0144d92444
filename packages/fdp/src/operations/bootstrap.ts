import { checkInteger, checkObject } from '@dpboot/numeric';
import { groupTradeoff, groupTradeoffs } from './group.js';
import { mixtureTradeoff } from './mixture.js';
import { inclusionRate, multiplicities } from './multiplicity.js';
import { approximateTradeoff } from '../curves/piecewise-linear.js';
import { shiftedGroup } from '../curves/shift-families.js';
import { amplify } from './subsample.js';
import { symmetricHull } from '../curves/symmetry.js';
import { checkTradeoff, type Tradeoff } from '../curves/tradeoff.js';

/** The sizes of a resample with replacement. */
export interface BootstrapSizes {
  /** The rows in the data. */
  readonly n: number;
  /** The rows drawn, at most 10⁹·n. It defaults to n. */
  readonly m?: number;
}

/** Keeps the walk over the binomial law under a million steps. */
const MAX_DRAWS_PER_ROW = 1e9;

/**
 * The guarantee of running an f-DP mechanism on m rows drawn in secret with replacement from n
 * (Wang, Cheng and Awan; Balle, Barthe and Gaboardi 2018, Theorem 10). A row that is drawn i times
 * is a group of i, so it is the mixture of the group curves, amplified by the chance that the row
 * is drawn at all.
 *
 * @example
 * ```ts
 * import { bootstrapTradeoff, gaussianTradeoff } from '@dpboot/fdp';
 *
 * bootstrapTradeoff(gaussianTradeoff(1), { n: 1000 }).at(0.1); // 0.5948
 * ```
 */
export function bootstrapTradeoff(base: Tradeoff, sizes: BootstrapSizes): Tradeoff {
  const f = symmetricHull(checkTradeoff('base', base));
  const { n, m } = checkBootstrapSizes(sizes);
  if (n === 1) return groupTradeoff(f, m);
  const { sizes: counts, weights, tail } = multiplicities(n, m);
  const curves = groupTradeoffs(f, counts);
  const mixture =
    counts.at(-1) === m
      ? mixtureTradeoff(curves, weights)
      : mixtureTradeoff([...curves, wholeResample(f, m)], [...weights, tail]);
  return amplify(mixture, inclusionRate(n, m));
}

/** Both sizes, checked, with m filled in. */
function checkBootstrapSizes(sizes: BootstrapSizes): Required<BootstrapSizes> {
  const given = checkObject('sizes', sizes, ['n', 'm']);
  const n = checkInteger('n', given.n, 1);
  const most = Math.min(Number.MAX_SAFE_INTEGER, MAX_DRAWS_PER_ROW * n);
  return { n, m: given.m === undefined ? n : checkInteger('m', given.m, 1, most) };
}

/** A quick bound for a row that fills the resample. It covers the counts that were cut off. */
function wholeResample(f: Tradeoff, m: number): Tradeoff {
  const epsilon = m * f.epsilon(0);
  if (epsilon < Infinity) return shiftedGroup(f, m) ?? approximateTradeoff(epsilon, 0);
  return shiftedGroup(f, m) ?? approximateTradeoff(0, 1);
}
