import { checkInteger, checkObject } from '@dpboot/numeric';
import { atomsOf } from '../curves/knots.js';
import { piecesOf } from '../curves/pieces.js';
import { fromMasses } from '../curves/piecewise-linear.js';
import type { Profile } from '../curves/profile.js';
import { FINE, symmetricHull } from '../curves/symmetry.js';
import { checkTradeoff, fromHalves, type Tradeoff } from '../curves/tradeoff.js';

/** The sizes of a sample without replacement. */
export interface SubsampleSizes {
  /** The rows in the data. */
  readonly n: number;
  /** The rows drawn, from 1 to n. */
  readonly m: number;
}

/**
 * C_p(f) for p = m/n: the guarantee of running an f-DP mechanism on m of n rows, drawn in secret
 * without replacement (Dong, Roth and Su 2022).
 *
 * @example
 * ```ts
 * import { gaussianTradeoff, subsampleTradeoff } from '@dpboot/fdp';
 *
 * subsampleTradeoff(gaussianTradeoff(1), { n: 1000, m: 100 }).epsilon(1e-6);
 * ```
 */
export function subsampleTradeoff(base: Tradeoff, sizes: SubsampleSizes): Tradeoff {
  checkTradeoff('base', base);
  const given = checkObject('sizes', sizes, ['n', 'm']);
  const n = checkInteger('n', given.n, 1);
  return amplify(base, checkInteger('m', given.m, 1, n) / n);
}

/** C_p(f), the convex hull of min(f_p, f_p⁻¹) where f_p = p·f + (1−p)·(1−α). */
export function amplify(f: Tradeoff, rate: number): Tradeoff {
  if (rate >= 1) return symmetricHull(f);
  if (f.isSymmetric) return fromHalves(amplifiedProfile(f.profile, rate));
  const pieces = piecesOf(atomsOf(f.profile, FINE), atomsOf(f.inverse().profile, FINE));
  const diluted = pieces.map(({ p, q }) => p + rate * (q - p));
  return symmetricHull(
    fromMasses(
      pieces.map(({ p }) => p),
      diluted,
    ),
  );
}

/** δ′(ε′) = p·δ(ε), where e^ε′ − 1 = p·(e^ε − 1). */
function amplifiedProfile(base: Profile, rate: number): Profile {
  // log(1 + factor·(e^ε − 1)), in a form that cannot overflow for large ε.
  const rescale = (epsilon: number, factor: number): number =>
    epsilon < 500
      ? Math.log1p(factor * Math.expm1(epsilon))
      : epsilon + Math.log(factor + (1 - factor) * Math.exp(-epsilon));
  const maxLoss = rescale(base.maxLoss, rate);
  const inner = (epsilon: number): number =>
    epsilon < maxLoss ? rescale(epsilon, 1 / rate) : base.maxLoss;
  return {
    infinite: rate * base.infinite,
    maxLoss,
    kinks: base.kinks.map((loss) => rescale(loss, rate)),
    cost: base.cost,
    excess: (epsilon) => rate * base.excess(inner(epsilon)),
    decline: (epsilon) =>
      (rate * base.decline(inner(epsilon))) / (rate * Math.exp(-epsilon) - Math.expm1(-epsilon)),
  };
}
