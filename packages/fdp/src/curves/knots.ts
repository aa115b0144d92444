import { DpbootError } from '@dpboot/numeric';
import { type Atoms, atomsUnder } from './atoms.js';
import { chord, type Profile, type ProfilePoint, reach } from './profile.js';

/** How closely to follow a profile. */
export interface Resolution {
  /** The relative gap allowed between a chord and the profile near ε = 0, if `limit` permits. */
  readonly tolerance: number;
  /** The most points. */
  readonly limit: number;
  /** The excess at which to stop. */
  readonly floor?: number;
}

/** What lies beyond the last point counts as infinite loss, which group privacy multiplies. */
export const DEFAULT_FLOOR = 1e-300;
/** Where δ falls steeply a gap moves ε little, so down the tail the tolerance widens this much. */
const MAX_WIDENING = 1000;
/** Gaps of this relative size are round-off. */
const NOISE = 8 * Number.EPSILON;
/** Ends the halving at a kink that is not among the first points. */
const MIN_RELATIVE_WIDTH = 1e-9;

/** Points of a profile's excess by rising ε from 0, so close that their chords follow it. */
export function knots(profile: Profile, resolution: Resolution): ProfilePoint[] {
  const { limit, floor = DEFAULT_FLOOR } = resolution;
  const kinks = profile.kinks.length <= limit / 2 ? profile.kinks : [];
  const isPolygon = kinks.length > 0 && profile.cost === 1;
  const end = isPolygon ? profile.maxLoss : reach(profile, floor, 1e-3);
  if (end === Infinity) {
    throw new DpbootError('LIMIT_EXCEEDED', 'the privacy loss is beyond double precision');
  }
  const seeds = [...new Set([0, end, ...kinks.filter((loss) => loss < end)])];
  seeds.sort((a, b) => b - a);
  // A tolerance of 1 splits nothing, so this ends.
  for (let tolerance = resolution.tolerance; ; tolerance *= 4) {
    const points = refine(profile, seeds, tolerance, limit);
    if (points) return points;
  }
}

function refine(
  profile: Profile,
  fallingSeeds: readonly number[],
  tolerance: number,
  limit: number,
): ProfilePoint[] | undefined {
  const pointAt = (epsilon: number): ProfilePoint => ({ epsilon, delta: profile.excess(epsilon) });
  const pending = fallingSeeds.map(pointAt);
  const points = pending.splice(-1);
  while (pending.length > 0) {
    if (points.length + pending.length > limit) return undefined;
    const [left, right] = [points[points.length - 1], pending[pending.length - 1]];
    const width = right.epsilon - left.epsilon;
    // Half way in e^ε, the gap under a chord is at least half of its greatest.
    const probe = right.epsilon + Math.log1p(Math.expm1(-width) / 2);
    const above = chord(left, right, probe);
    const widening = Math.min(MAX_WIDENING, 1 + Math.log(left.delta / points[0].delta) ** 2 / 16);
    const scale = Math.min(above, 1 - profile.infinite - above);
    const allowed = tolerance * widening * scale + NOISE * left.delta;
    const isWide = tolerance < 1 && width > MIN_RELATIVE_WIDTH * right.epsilon;
    if (isWide && above - profile.excess(probe) > allowed) {
      pending.push(pointAt(left.epsilon + width / 2));
    } else points.push(...pending.splice(-1));
  }
  return points;
}

/** A piecewise linear half that is nowhere more private: the same one, if it has few pieces. */
export function atomsOf(profile: Profile, resolution: Resolution): Atoms {
  return atomsUnder(knots(profile, resolution), profile.decline(0), profile.infinite);
}
