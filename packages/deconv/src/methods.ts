import type { Design, ParameterValues } from '@dpboot/mechanisms';
import {
  estimateVariance,
  MAX_VARIANCE,
  radiusRule,
  rawVariance,
  sampleVariance,
  type VarianceModel,
} from '@dpboot/mechanisms/internal';
import { chiSquareQuantile, clamp, normalQuantile } from '@dpboot/numeric';
import { parameterDistribution } from './sampling-distribution.js';

/** One parameter of a release, with its noise in units of one row's influence. */
export interface Evidence {
  readonly design: Design;
  readonly values: ParameterValues;
  readonly model: VarianceModel;
  /** The replicates' sample variance. */
  readonly observed: number;
}

/** The chances of error that one interval may take. */
export interface Risk {
  /** In all. */
  readonly alpha: number;
  /** How many ends share it. */
  readonly ends: 1 | 2;
  /** The part that the asymptotic method spends on the estimate, and not on its variance. */
  readonly omega: number;
}

type Ends = [lower: number, upper: number];

export function gatherEvidence(design: Design, values: ParameterValues): Evidence {
  const { n, resampleSize, replicates, centre } = design;
  const noiseSd = values.noiseSd / values.influence;
  const centreNoiseSd = values.centreNoiseSd / values.influence;
  return {
    design,
    values,
    model: { n, resampleSize, replicates, centre, noiseSd, centreNoiseSd },
    observed: sampleVariance(values.replicates, values.influence),
  };
}

function around({ values }: Evidence, radius: number, z: number): Ends {
  const total = Math.hypot(radius * values.influence, z * values.extraSd);
  return [values.estimate - total, values.estimate + total];
}

function calibrated(evidence: Evidence, { alpha, ends }: Risk): Ends {
  const z = -normalQuantile(alpha / ends);
  const radius = radiusRule(evidence.model, (2 * alpha) / ends).at(evidence.observed);
  // Skewness cancels between two ends, but not at one. This is the Cornish–Fisher term of a
  // studentised mean (Hall 1992, section 2.6) at the most skewed that bounded data can be.
  const skew = ends === 1 ? (2 * z * z + 1) / (6 * evidence.model.n) : 0;
  return around(evidence, radius + skew, z);
}

/** The asymptotic interval of Wang, Cheng and Awan, from an upper confidence limit on the variance. */
function asymptotic(evidence: Evidence, { alpha, ends, omega }: Risk): Ends {
  const { model, observed } = evidence;
  const df = model.replicates - 1;
  const v = Math.max(0, rawVariance(model, (df * observed) / chiSquareQuantile(alpha - omega, df)));
  const z = -normalQuantile(omega / ends);
  return around(evidence, z * Math.sqrt(estimateVariance(model, v)), z);
}

function deconvolution({ design, values }: Evidence, { alpha, ends }: Risk): Ends {
  const distribution = parameterDistribution(design, values);
  return [distribution.quantile(alpha / ends), distribution.quantile(1 - alpha / ends)];
}

export const METHODS = { calibrated, deconvolution, asymptotic };

/** An estimate of the radius that sampling error alone would need. */
export function samplingRadius({ model, observed, values }: Evidence, risk: Risk): number {
  const v = clamp(rawVariance(model, observed), 0, MAX_VARIANCE);
  return -normalQuantile(risk.alpha / risk.ends) * Math.sqrt(v / model.n) * values.influence;
}
