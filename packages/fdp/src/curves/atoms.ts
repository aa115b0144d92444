import { chord, type Profile, type ProfilePoint } from './profile.js';

/** A privacy loss and its probability under Q: one straight piece of a tradeoff function. */
export interface Atom {
  readonly loss: number;
  readonly mass: number;
}

/** The steep half of a piecewise linear tradeoff function. */
export interface Atoms {
  /** The pieces with a finite loss above 0, by rising loss. */
  readonly finite: readonly Atom[];
  readonly infinite: number;
}

/** The profile of a piecewise linear half. Every sum is of positive terms, so nothing cancels. */
export function atomicProfile({ finite, infinite }: Atoms): Profile {
  const kinks = finite.map(({ loss }) => loss);
  const count = kinks.length;
  const [excesses, declines] = [new Float64Array(count), new Float64Array(count)];
  for (let j = count - 1; j >= 0; j--) {
    declines[j] = finite[j].mass;
    if (j === count - 1) continue;
    const step = kinks[j] - kinks[j + 1];
    declines[j] += declines[j + 1] * Math.exp(step);
    excesses[j] = excesses[j + 1] - declines[j + 1] * Math.expm1(step);
  }
  return {
    infinite,
    maxLoss: kinks.at(-1) ?? 0,
    kinks,
    cost: 1,
    excess(epsilon) {
      const j = firstAbove(kinks, epsilon);
      return j === count ? 0 : excesses[j] - declines[j] * Math.expm1(epsilon - kinks[j]);
    },
    decline(epsilon) {
      const j = firstAbove(kinks, epsilon);
      return j === count ? 0 : declines[j] * Math.exp(epsilon - kinks[j]);
    },
  };
}

function firstAbove(sorted: readonly number[], value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * The half whose profile is the greatest falling function, convex in e^ε, under these points.
 * They come by rising ε from 0, and `infinite` is added to each δ. `maxAlpha` is a known bound on
 * P(L > 0): between two points that almost coincide, round-off in δ could imply any slope.
 */
export function atomsUnder(points: readonly ProfilePoint[], maxAlpha: number, infinite = 0): Atoms {
  const hull: ProfilePoint[] = [];
  for (const point of points) {
    if (hull.length > 0 && point.delta >= hull[hull.length - 1].delta) continue;
    if (hull.at(-1)?.epsilon === point.epsilon) hull.pop();
    for (let j = hull.length - 1; j > 0; j--) {
      if (hull[j].delta < chord(hull[j - 1], point, hull[j].epsilon)) break;
      hull.pop();
    }
    hull.push(point);
  }
  const finite: Atom[] = [];
  let carried = 0;
  for (let j = hull.length - 1; j > 0; j--) {
    const step = hull[j - 1].epsilon - hull[j].epsilon;
    const steepest = (maxAlpha + 4 * Number.EPSILON) * Math.exp(hull[j].epsilon);
    const decline = Math.min(steepest, (hull[j].delta - hull[j - 1].delta) / Math.expm1(step));
    if (decline > carried) finite.push({ loss: hull[j].epsilon, mass: decline - carried });
    carried = Math.max(decline, carried) * Math.exp(step);
  }
  return { finite: finite.reverse(), infinite: infinite + hull[hull.length - 1].delta };
}
