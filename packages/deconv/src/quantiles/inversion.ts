import type { NoisyCdf } from '@dpboot/mechanisms';
import {
  criticalShares,
  justAbove,
  justBelow,
  roundest,
  roundingLoss,
} from '@dpboot/mechanisms/internal';
import { clamp, normalQuantile } from '@dpboot/numeric';
import { type Ends, type Inference, spreadOfEnds } from '../inference.js';
import type { IntervalScope } from '../options.js';
import { fittedShares, staircaseOf } from './staircase.js';

/** A cell is taken for a heap if it holds this many times its neighbours' share, and its noise. */
const HEAP_FACTOR = 2.5;

/** The shares that a noisy one falls below, and rises above, when its truth is `probability`. */
function criticalInScope(
  { people, probability, noiseSd }: Pick<NoisyCdf, 'people' | 'probability' | 'noiseSd'>,
  scope: IntervalScope,
  tail: number,
): Ends {
  if (scope === 'population') return criticalShares({ people, probability, noiseSd, tail });
  const reach = -normalQuantile(tail) * noiseSd;
  return [probability - reach, probability + reach];
}

/**
 * A quantile's interval is the hull of the values that are not rejected.
 *
 * Let q be the true quantile at p. The share at or below q is at least a binomial(n, p) over n. In
 * each round, the first point that is not below q has at least that share, and has noise that is
 * normal whatever came before. So `atMost` at q is under the critical share with chance at most
 * `tail`, wherever the pilots put the points. The share strictly below q is at most such a binomial,
 * which does the same for `atLeast` and the upper end.
 */
export function quantileInference(cdf: NoisyCdf, limits: Ends, scope: IntervalScope): Inference {
  const { points, atMost, atLeast } = staircaseOf(cdf);
  const [low, high] = limits;
  const estimate = clamp(crossing(cdf, points, limits), low, high);

  const ends = (tail: number): Ends => {
    const [least, most] = criticalInScope(cdf, scope, tail);
    const open = atMost.findIndex((share) => share >= least);
    const before = (open < 0 ? points.length : open) - 1;
    const after = atLeast.findLastIndex((share) => share <= most) + 1;
    const lower = before < 0 ? low : tidy(points[before]);
    const upper = after < points.length ? tidy(points[after]) : high;
    return [
      clamp(lower - roundingError(cdf, lower), low, estimate),
      clamp(upper + roundingError(cdf, upper), estimate, high),
    ];
  };

  const { probability, people, noiseSd } = cdf;
  const sampling = scope === 'sample' ? 0 : Math.sqrt((probability * (1 - probability)) / people);
  return {
    estimate,
    standardError: spreadOfEnds(ends),
    ends,
    samplingShare(tail) {
      const span = -2 * normalQuantile(tail);
      const loss = roundingLoss(noiseSd, sampling);
      const share = (luck: number): number =>
        (span * sampling) / (span * Math.hypot(sampling, noiseSd) + luck * loss) || 0;
      return { estimate: share(1), lower: share(2.5), upper: share(0) };
    },
  };
}

/** A point just below a round number stands for "less than it", so the end is that number. */
function tidy(point: number): number {
  const next = justAbove(point);
  return Number(next.toPrecision(15)) === next && String(next).length < String(point).length
    ? next
    : point;
}

/** Rounding keeps the order of values, so it moves a quantile no more than it moves one value. */
function roundingError({ rounding }: NoisyCdf, x: number): number {
  if (!rounding) return 0;
  const { absolute, relative } = rounding;
  const scaled =
    relative !== null && relative < 1 ? (relative * Math.abs(x)) / (1 - relative) : null;
  return Math.min(absolute ?? Infinity, scaled ?? Infinity);
}

/** Where the fitted distribution function reaches the probability. It rises with the probability. */
function crossing(cdf: NoisyCdf, points: readonly number[], [low, high]: Ends): number {
  const edges = [Math.max(low, -Number.MAX_VALUE), ...points, Math.min(high, Number.MAX_VALUE)];
  const shares = [0, ...fittedShares(cdf, points), 1];
  const next = shares.findIndex((share) => share >= cdf.probability);
  const [from, to] = [edges[next - 1], edges[next]];
  if (from >= justBelow(to)) return to;
  // Beyond the outermost points the bounds may be far away, and say nothing of the data.
  if (next === 1) return to;
  if (next === edges.length - 1) return from;
  const massOf = (edge: number): number => shares[edge] - shares[edge - 1];
  const around = (massOf(next - 1) + massOf(next + 1)) / 2;
  if (massOf(next) > HEAP_FACTOR * (around + cdf.noiseSd)) return roundest(justAbove(from), to, to);
  return from + ((cdf.probability - shares[next - 1]) / massOf(next)) * (to - from);
}
