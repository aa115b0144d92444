import type { Contrast } from '@dpboot/mechanisms';
import { findRoot } from '@dpboot/numeric';
import { type Ends, type Inference, spreadOfEnds } from '../inference.js';

/** An estimate, and how far its interval runs down and up from it. */
type Arms = readonly [estimate: number, down: number, up: number];

/** A ratio is reported only if the interval of its base is clear of 0 with this chance of a miss. */
const SIGN_TAIL = 0.001;

/**
 * Compares two groups from their own intervals, by the method of variance estimates recovery (Zou
 * and Donner 2008). It is `null` for a relative change whose base cannot be told from 0.
 */
export function comparedInference(
  kind: Contrast['kind'],
  later: Inference,
  first: Inference,
): Inference | null {
  const isRelative = kind === 'relative';
  const [least, most] = first.ends(SIGN_TAIL);
  const ratio = later.estimate / first.estimate;
  if (isRelative && ((least <= 0 && 0 <= most) || !Number.isFinite(ratio))) return null;

  const ends = (tail: number): Ends => {
    const [b, a] = [armsOf(later, tail), armsOf(first, tail)];
    if (!isRelative) return [lowerEnd(b, a, 1), -lowerEnd(negated(b), a, -1)];
    const [top, base] = a[0] > 0 ? [b, a] : [negated(b), negated(a)];
    if (base[0] <= base[1]) return [-Infinity, Infinity];
    return [leastRatio(top, base) - 1, -leastRatio(negated(top), base) - 1];
  };
  return {
    estimate: isRelative ? ratio - 1 : later.estimate - first.estimate,
    standardError: spreadOfEnds(ends),
    ends,
    samplingShare(tail) {
      const slopes = [1, isRelative ? ratio : 1];
      const parts = [later, first].map((group, i) => {
        const [, down, up] = armsOf(group, tail);
        return { width: slopes[i] * (down + up), ...group.samplingShare(tail) };
      });
      const whole = Math.hypot(...parts.map(({ width }) => width));
      const [estimate, lower, upper] = (['estimate', 'lower', 'upper'] as const).map((key) =>
        whole > 0 && whole < Infinity
          ? Math.hypot(...parts.map((part) => part.width * part[key])) / whole
          : parts[0][key],
      );
      return { estimate, lower, upper };
    },
  };
}

function armsOf(inference: Inference, tail: number): Arms {
  const { estimate } = inference;
  const [lower, upper] = inference.ends(tail);
  return [estimate, estimate - lower, upper - estimate];
}

function negated([estimate, down, up]: Arms): Arms {
  return [-estimate, up, down];
}

/** The lower end for b − factor·a. */
function lowerEnd([b, down]: Arms, a: Arms, factor: number): number {
  return b - factor * a[0] - Math.hypot(down, factor * (factor > 0 ? a[2] : a[1]));
}

/** The least r for which the interval of b − r·a reaches down to 0, when a is surely positive. */
function leastRatio(b: Arms, a: Arms): number {
  const [least, ratio] = [b[0] - b[1], b[0] / a[0]];
  const corner = least / (least >= 0 ? a[0] + a[2] : a[0] - a[1]);
  const excess = (r: number): number => lowerEnd(b, a, r);
  if (!Number.isFinite(corner) || !(excess(corner) > 0)) return corner;
  return excess(ratio) < 0 ? findRoot(excess, corner, ratio) : ratio;
}
