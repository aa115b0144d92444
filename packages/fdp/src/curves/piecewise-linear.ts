import {
  checkNonNegative,
  checkObject,
  checkProbability,
  DpbootError,
  invalidArgument,
} from '@dpboot/numeric';
import { type Atom, atomicProfile, type Atoms } from './atoms.js';
import { checkList, checkWeights } from './lists.js';
import { fromHalves, type Tradeoff } from './tradeoff.js';

/** A point of a tradeoff curve. */
export interface TradeoffPoint {
  /** The type I error. */
  readonly alpha: number;
  /** The type II error. */
  readonly beta: number;
}

/** Points that stray no further than this from a convex curve were only rounded. */
const CONVEXITY_SLACK = 1e-9;
/** Two halves that agree to this relative difference differ only by round-off. */
const SYMMETRY_SLACK = 1e-13;

/** The curve 1 − α of perfect privacy. */
export function identityTradeoff(): Tradeoff {
  return approximateTradeoff(0, 0);
}

/** The curve that says the same as (ε, δ)-DP: max(0, 1 − δ − e^ε·α, e^−ε·(1 − δ − α)). */
export function approximateTradeoff(epsilon: number, delta: number): Tradeoff {
  checkNonNegative('epsilon', epsilon);
  const mass = (1 - checkProbability('delta', delta)) / (1 + Math.exp(-epsilon));
  const finite = epsilon > 0 && mass > 0 ? [{ loss: epsilon, mass }] : [];
  return fromHalves(atomicProfile({ finite, infinite: delta }));
}

/**
 * T(P, Q) for two distributions on the same outcomes, each a list of probabilities that sum to 1.
 *
 * @example
 * ```ts
 * import { tradeoffFromDistributions } from '@dpboot/fdp';
 *
 * // Randomised response that tells the truth three times in four.
 * tradeoffFromDistributions([0.75, 0.25], [0.25, 0.75]).epsilon(0); // log 3
 * ```
 */
export function tradeoffFromDistributions(p: ArrayLike<number>, q: ArrayLike<number>): Tradeoff {
  const [first, second] = [checkWeights('p', p), checkWeights('q', q)];
  if (first.length !== second.length) {
    throw invalidArgument('q', `a list of ${first.length} probabilities, as p is`, second);
  }
  return fromMasses(first, second);
}

/**
 * The piecewise linear curve through these points, in any order, and through (1, 0). Without a
 * point at α = 0 it starts at (0, 1). Points that are not on a convex curve are refused.
 *
 * Chords lie above a smooth curve, so samples of one overstate its privacy: use
 * {@link tradeoffFromProfile} for a curve that is safe between the samples.
 */
export function tradeoffFromPoints(points: readonly TradeoffPoint[]): Tradeoff {
  const corners = checkList('points', points).map((point, i) => {
    const { alpha, beta } = checkObject(`points[${i}]`, point, ['alpha', 'beta']);
    return {
      alpha: checkProbability(`points[${i}].alpha`, alpha),
      beta: checkProbability(`points[${i}].beta`, beta),
    };
  });
  corners.push({ alpha: 0, beta: 1 }, { alpha: 1, beta: 0 });
  corners.sort((a, b) => a.alpha - b.alpha || b.beta - a.beta);

  const hull: TradeoffPoint[] = [];
  for (const right of corners) {
    while (hull.length > 1) {
      const [left, { alpha, beta }] = hull.slice(-2);
      if (alpha === left.alpha) break;
      const share = (alpha - left.alpha) / (right.alpha - left.alpha);
      const height = beta - (left.beta + share * (right.beta - left.beta));
      if (height < 0) break;
      if (height > CONVEXITY_SLACK) throw notConvex(alpha, beta);
      hull.pop();
    }
    hull.push(right);
  }
  return fromMasses(
    hull.slice(1).map(({ alpha }, i) => alpha - hull[i].alpha),
    hull.slice(1).map(({ beta }, i) => Math.max(0, hull[i].beta - beta)),
  );
}

function notConvex(alpha: number, beta: number): DpbootError {
  const message =
    'points must lie on a convex curve that falls to (1, 0) and is at most 1 − alpha, ' +
    `but (${alpha}, ${beta}) is above its neighbours' chord`;
  return new DpbootError('INVALID_ARGUMENT', message, { argument: 'points' });
}

/** T(P, Q) from the masses of the outcomes, unchecked. */
export function fromMasses(p: readonly number[], q: readonly number[]): Tradeoff {
  const [steep, shallow] = [steepHalf(p, q), steepHalf(q, p)];
  const profile = atomicProfile(steep);
  return fromHalves(profile, areAlike(steep, shallow) ? profile : atomicProfile(shallow));
}

function steepHalf(p: readonly number[], q: readonly number[]): Atoms {
  const pieces: Atom[] = [];
  let infinite = 0;
  q.forEach((mass, i) => {
    if (p[i] === 0) infinite += mass;
    else if (mass > p[i]) {
      const gain = (mass - p[i]) / p[i];
      const loss = gain < Infinity ? Math.log1p(gain) : Math.log(mass) - Math.log(p[i]);
      pieces.push({ loss, mass });
    }
  });
  const finite: Atom[] = [];
  for (const { loss, mass } of pieces.sort((a, b) => a.loss - b.loss)) {
    const [tied] = finite.at(-1)?.loss === loss ? finite.splice(-1) : [];
    finite.push({ loss, mass: mass + (tied?.mass ?? 0) });
  }
  return { finite, infinite: Math.min(1, infinite) };
}

function areAlike(a: Atoms, b: Atoms): boolean {
  const isClose = (x: number, y: number): boolean => Math.abs(x - y) <= SYMMETRY_SLACK * x;
  return (
    isClose(a.infinite, b.infinite) &&
    a.finite.length === b.finite.length &&
    a.finite.every(
      ({ loss, mass }, j) => isClose(loss, b.finite[j].loss) && isClose(mass, b.finite[j].mass),
    )
  );
}
