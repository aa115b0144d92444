import {
  type Design,
  type ParameterValues,
  type ReleasedParameter,
  unitNoise,
} from '../release/release.js';
import type { Centre, Linearisation, Procedure, Statistic } from '../definitions/statistic.js';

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
  const unit = {
    ...unitNoise(design),
    influence: design.n * statistic.method.sensitivity(design.n),
  };
  const isBagged =
    statistic.method.isKinked && design.centre === 'replicates' && design.resampleSize < design.n;
  return procedure.linearise(centre).map((result, index) => {
    const spec = statistic.parameters[index];
    let values = 'warning' in result ? null : project(result, unit, centre.values, vectors);
    if (values && isBagged) values = { ...values, bias: values.bias + baggingBias(values) };
    const reasons = values ? [] : ['warning' in result ? result.warning : OVERFLOW];
    return { ...structuredClone(spec), values, warnings: [...statistic.warnings, ...reasons] };
  });
}

function project(
  { value, gradient, extraSd = 0, bias = 0 }: Linearisation,
  unit: Pick<ParameterValues, 'noiseSd' | 'centreNoiseSd' | 'influence'>,
  centre: Float64Array,
  vectors: Float64Array,
): ParameterValues | null {
  const slopes = Float64Array.from(gradient);
  const sums = new Float64Array(vectors.length / centre.length);
  let offset = value;
  slopes.forEach((slope, j) => {
    if (slope === 0) return;
    offset -= slope * centre[j];
    for (let b = 0; b < sums.length; b++) sums[b] += slope * vectors[b * centre.length + j];
  });
  const replicates: number[] = [];
  for (let b = 0; b < sums.length; b++) replicates.push(sums[b] + offset);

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
  return isSound ? { estimate: value + 0, replicates, ...scales, extraSd, bias } : null;
}

/**
 * Near a kink the replicates are skewed, and their mean is pulled away from their median, which is
 * where the plain estimate lies. For an estimate that is linear but for a flat piece of any length,
 * half that gap brings the worst coverage at level 0.8 from 0.73 to 0.796, and at 0.9 to 0.895.
 */
function baggingBias({ estimate, replicates }: ParameterValues): number {
  const sorted = Float64Array.from(replicates).sort();
  const median = sorted[(sorted.length - 1) >> 1] / 2 + sorted[sorted.length >> 1] / 2;
  return Math.abs(estimate / 2 - median / 2);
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
