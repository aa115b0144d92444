import { parseRelease, type Release } from '@dpboot/mechanisms';
import { checkChoice, checkObject, clamp, normalCdf, normalQuantile } from '@dpboot/numeric';
import { type Distribution, toDistribution } from './distribution.js';
import { infer } from './infer.js';
import { type Ends, type Inference, limitsOf } from './inference.js';
import { INTERVAL_KEYS, type IntervalOptions, requestOf } from './options.js';

/** Options of {@link confidenceDistribution}. Give those of the interval that it is drawn with. */
export interface ConfidenceDistributionOptions extends IntervalOptions {
  /** The parameter's name. By default, the first. */
  readonly parameter?: string;
}

/** A value, and the normal score of the confidence that the parameter is below it. */
interface Knot {
  readonly value: number;
  readonly score: number;
}

const GRID_POINTS = 1000;
/** The curve runs this many normal deviations out, or one more than the interval. */
const LEAST_REACH = 4;
/** In normal deviations. A calibrated radius costs milliseconds a level, and is nearly straight. */
const KNOT_STEPS = { calibrated: 1, asymptotic: 1, deconvolution: 1 / 8 };

/**
 * The curve that an interval stands on: its quantiles are the ends of the intervals at every level
 * (a confidence distribution; Xie and Singh 2013). So a 95% interval holds 95% of it, for any method.
 * It is cut off at the ends of the parameter's range, and is `null` if the parameter is not resolved.
 *
 * @example
 * ```ts
 * import { confidenceDistribution } from '@dpboot/deconv';
 * import { privateBootstrap, proportion } from '@dpboot/mechanisms';
 *
 * const smoker = Array.from({ length: 5000 }, (_, i) => i % 5 === 0);
 * const release = privateBootstrap({ smoker }, proportion({ column: 'smoker' }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 * });
 * const curve = confidenceDistribution(release, { level: 0.9 });
 * console.log(curve?.grid, curve?.density);
 * ```
 */
export function confidenceDistribution(
  release: Release,
  options: ConfidenceDistributionOptions = {},
): Distribution | null {
  const checked = parseRelease(release);
  const names = checked.parameters.map(({ name }) => name);
  const keys = ['parameter', ...INTERVAL_KEYS];
  const { parameter: name = names[0], ...rest } = checkObject('options', options, keys);
  const parameter = checked.parameters[names.indexOf(checkChoice('parameter', name, names))];
  const request = requestOf(rest, checked);
  const inference = infer(checked, parameter, request);
  if (!inference) return null;
  const z = -normalQuantile(request.tail);
  const knots = knotsOf(inference, z, KNOT_STEPS[request.method]);
  return knots && spread(knots, limitsOf(parameter));
}

/** Knots in order, with the interval's own ends among them. `null` if an end is infinite. */
function knotsOf(inference: Inference, z: number, step: number): Knot[] | null {
  const own = inference.ends(normalCdf(-z));
  if (!own.every(Number.isFinite)) return null;
  const count = Math.ceil(Math.max(LEAST_REACH, z + 1) / step);
  const scores = Array.from({ length: count }, (_, i) => (i + 1) * step);
  const knots = [z, ...scores.filter((score) => Math.abs(score - z) > step / 2)].flatMap(
    (score) => {
      const [lower, upper] = inference.ends(normalCdf(-score));
      const keep = score > z ? [Math.min, Math.max] : [Math.max, Math.min];
      return [
        { value: keep[0](lower, own[0]), score: -score },
        { value: keep[1](upper, own[1]), score },
      ];
    },
  );
  const finite = knots.filter(({ value }) => Number.isFinite(value));
  const values = finite.map(({ value }) => value).sort((a, b) => a - b);
  const ordered = finite.map(({ score }) => score).sort((a, b) => a - b);
  return values.map((value, i) => ({ value, score: ordered[i] }));
}

/** Masses on an even grid within the range, with the score linear between knots. */
function spread(knots: readonly Knot[], [low, high]: Ends): Distribution {
  const [from, to] = [knots[0], knots[knots.length - 1]].map(({ value }) =>
    clamp(value, low, high),
  );
  const step = to / GRID_POINTS - from / GRID_POINTS;
  const leastStep = 4 * Number.EPSILON * (Math.abs(from) || 1e-150);
  if (step < leastStep) {
    return toDistribution({
      start: from - leastStep,
      step: leastStep,
      masses: Float64Array.of(0, 1, 0),
    });
  }
  const below = Float64Array.from({ length: GRID_POINTS + 1 }, (_, j) =>
    confidenceBelow(knots, j < GRID_POINTS ? from + j * step : to, j === GRID_POINTS),
  );
  const masses = below.slice(1).map((next, j) => Math.max(0, next - below[j]));
  return toDistribution({ start: from + step / 2, step, masses });
}

/** Knots at x itself, which heaps give, count as below it only if `isClosed`. */
function confidenceBelow(knots: readonly Knot[], x: number, isClosed: boolean): number {
  const next = knots.findIndex(({ value }) => (isClosed ? value > x : value >= x));
  if (next <= 0) return normalCdf(knots.at(next)!.score);
  const [a, b] = [knots[next - 1], knots[next]];
  const part = (x / 2 - a.value / 2) / (b.value / 2 - a.value / 2);
  return normalCdf(a.score + part * (b.score - a.score));
}
