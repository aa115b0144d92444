import { findRoot } from '@dpboot/numeric';
import { atomicProfile, atomsUnder } from './atoms.js';
import { knots } from './knots.js';
import type { ProfilePoint } from './profile.js';
import { checkTradeoff, fromHalves, type Tradeoff } from './tradeoff.js';

/** Piecewise linear curves of up to 50,000 pieces stay exact; others come within 10⁻⁶. */
export const FINE = { tolerance: 1e-6, limit: 100_000 };

/**
 * Symm(f) of Dong, Roth and Su (2022, Proposition E.1). With x̄ the least α at which f has slope
 * −1, it is the convex hull of min(f, f⁻¹) if x̄ ≤ f(x̄), and max(f, f⁻¹) otherwise.
 */
export function symmetricTradeoff(f: Tradeoff): Tradeoff {
  if (checkTradeoff('f', f).isSymmetric) return f;
  const corner = f.profile.decline(0);
  if (corner <= f.at(corner)) return symmetricHull(f);
  const inverse = f.inverse();
  const lesser = (epsilon: number): number => Math.min(f.delta(epsilon), inverse.delta(epsilon));
  return fromGuarantees(bothKnots(f).map((epsilon) => ({ epsilon, delta: lesser(epsilon) })));
}

/** The convex hull of min(f, f⁻¹): the greatest symmetric curve that is nowhere above f. */
export function symmetricHull(f: Tradeoff): Tradeoff {
  if (f.isSymmetric) return f;
  const inverse = f.inverse();
  const gap = (epsilon: number): number => f.delta(epsilon) - inverse.delta(epsilon);
  const greater = (epsilon: number): number => Math.max(f.delta(epsilon), inverse.delta(epsilon));
  const epsilons = bothKnots(f).flatMap((epsilon, j, all) => {
    const crosses = j > 0 && Math.sign(gap(all[j - 1])) * Math.sign(gap(epsilon)) < 0;
    return crosses ? [findRoot(gap, all[j - 1], epsilon), epsilon] : [epsilon];
  });
  return fromGuarantees(epsilons.map((epsilon) => ({ epsilon, delta: greater(epsilon) })));
}

function bothKnots(f: Tradeoff): number[] {
  return [f, f.inverse()]
    .flatMap(({ profile }) => knots(profile, FINE).map(({ epsilon }) => epsilon))
    .sort((a, b) => a - b);
}

/** The greatest of the symmetric curves of these (ε, δ) guarantees. */
export function fromGuarantees(points: readonly ProfilePoint[]): Tradeoff {
  // Each guarantee holds in both directions, and so bounds the advantage δ(0).
  const advantage = points.reduce(
    (least, { epsilon, delta }) => Math.min(least, delta + (1 - delta) * Math.tanh(epsilon / 2)),
    1,
  );
  const sorted = [{ epsilon: 0, delta: advantage }, ...points];
  sorted.sort((a, b) => a.epsilon - b.epsilon);
  return fromHalves(atomicProfile(atomsUnder(sorted, (1 - advantage) / 2)));
}
