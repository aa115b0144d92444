import type { Centre, Linearisation, Procedure } from '../definitions/procedure.js';
import { parametersAt, type Statistic } from '../definitions/statistic.js';
import { estimateVariance, rawVariance, rawVarianceError } from '../planning/variance-model.js';
import { type Design, type ParameterValues, type ReleasedParameter, unitNoise } from './release.js';
import { sampleVariance } from './sample-variance.js';

const OVERFLOW =
  'The noise at this budget is beyond double precision for these bounds, so the interval is the ' +
  'whole range. Rescale the data, or use more rows or a larger budget.';

/**
 * From the noisy vectors to each parameter's own values. A parameter is linearised at the centre
 * and the replicates are projected on its gradient, so one interval code serves every statistic.
 * All inputs are public or noisy, so this costs no privacy.
 */
export function projectParameters(
  statistic: Statistic,
  procedure: Procedure,
  design: Design,
  centre: Centre,
  vectors: Float64Array,
): ReleasedParameter[] {
  const { n } = design;
  const { method } = statistic;
  const unit = { ...unitNoise(design), influence: n * method.sensitivity(n) };
  const isAveraged = design.centre === 'replicates' && design.resampleSize < n;
  const specs = parametersAt(statistic, n, procedure.foundBounds);
  const spread = (gradient: ArrayLike<number>): number => spreadOf(design, gradient, vectors);
  const readings = procedure.linearise(design.replicates > 0 ? { ...centre, spread } : centre);

  return readings.map((reading, index) => {
    const spec = structuredClone(specs[index]);
    const own = 'warning' in reading ? [reading.warning] : (reading.warnings ?? []);
    const warnings = [...statistic.warnings, ...own];
    if ('warning' in reading) return { ...spec, values: null, warnings };
    if (!('gradient' in reading)) return { ...spec, values: null, ...reading, warnings };
    const values = project(reading, unit, centre.values, vectors);
    if (!values) return { ...spec, values, warnings: [...warnings, OVERFLOW] };
    const allowance = isAveraged ? method.averaging?.bias(values.estimate, values.replicates) : 0;
    return { ...spec, values: { ...values, bias: values.bias + (allowance ?? 0) }, warnings };
  });
}

/** The product of the gradient with each of the vectors. */
function along(gradient: Float64Array, vectors: Float64Array): Float64Array {
  const sums = new Float64Array(vectors.length / gradient.length);
  gradient.forEach((slope, j) => {
    if (slope === 0) return;
    for (let b = 0; b < sums.length; b++) sums[b] += slope * vectors[b * gradient.length + j];
  });
  return sums;
}

/** The standard error of gradient·centre, with the variance taken one of its own errors too high. */
function spreadOf(design: Design, gradient: ArrayLike<number>, vectors: Float64Array): number {
  const slopes = Float64Array.from(gradient);
  const gain = Math.hypot(...slopes);
  if (gain === 0) return 0;
  const model = { ...design, ...unitNoise(design) };
  const observed = sampleVariance(Array.from(along(slopes, vectors)), gain);
  const v = Math.max(0, rawVariance(model, observed)) + rawVarianceError(model, observed);
  return gain * Math.sqrt(estimateVariance(model, v));
}

function project(
  { value, gradient, extraSd = 0, bias = 0, point }: Linearisation,
  unit: Pick<ParameterValues, 'noiseSd' | 'centreNoiseSd' | 'influence'>,
  centre: Float64Array,
  vectors: Float64Array,
): ParameterValues | null {
  const slopes = Float64Array.from(gradient);
  const offset = slopes.reduce((rest, slope, j) => rest - slope * centre[j], value);
  const replicates = Array.from(along(slopes, vectors), (sum) => sum + offset);

  const gain = Math.hypot(...slopes);
  const scales = {
    noiseSd: gain * unit.noiseSd,
    centreNoiseSd: gain * unit.centreNoiseSd,
    gain,
    influence: gain * unit.influence,
  };
  const isSound =
    [value, extraSd, bias].every(Number.isFinite) &&
    Object.values(scales).every((scale) => scale > 0 && scale < Infinity) &&
    replicates.every(Number.isFinite);
  // Adding 0 turns −0, which JSON cannot hold, into 0.
  const reported = point === undefined ? {} : { point: point + 0 };
  return isSound
    ? { estimate: value + 0, ...reported, replicates, ...scales, extraSd, bias }
    : null;
}

/** The mean of vectors that lie one after another. */
export function meanVector(vectors: Float64Array, dimension: number): Float64Array {
  const count = vectors.length / dimension;
  // Summing differences from the first keeps the digits of a large, nearly constant value.
  return vectors.slice(0, dimension).map((first, j) => {
    let sum = 0;
    for (let i = j; i < vectors.length; i += dimension) sum += vectors[i] - first;
    return first + sum / count;
  });
}
