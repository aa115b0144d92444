import type { Design, ParameterValues } from '@dpboot/mechanisms';
import {
  estimateVariance,
  MAX_VARIANCE,
  radiusRule,
  rawVariance,
  sampleVariance,
  type VarianceModel,
} from '@dpboot/mechanisms/internal';
import { chiSquareCdf, chiSquareQuantile, clamp, normalQuantile } from '@dpboot/numeric';
import { parameterDistribution } from './deconvolution/sampling-distribution.js';
import type { Ends, Inference } from './inference.js';
import { boundedEnds, type Request } from './options.js';

/** One parameter of a release, with its noise in units of one row's influence. */
interface Evidence {
  readonly values: ParameterValues;
  readonly model: VarianceModel;
  /** The replicates' sample variance. */
  readonly observed: number;
}

type Method = (evidence: Evidence, request: Request) => (tail: number) => Ends;

/** The range for a share of the width misses at each end with this chance. */
const SHARE_TAIL = 0.05;

/** What noisy bootstrap replicates say about a parameter with this range. */
export function bootstrapInference(
  design: Design,
  values: ParameterValues,
  [low, high]: Ends,
  request: Request,
): Inference {
  const evidence = gatherEvidence(design, values, request);
  const { model, observed } = evidence;
  const ownEnds = METHODS[request.method](evidence, request);
  const inside = clamp(values.estimate, low, high);
  const estimate = clamp(values.point ?? inside, low, high);
  // Noise can carry the whole interval out of the range, where clipping alone would leave one point
  // and look like certainty. So the inner end moves in with the estimate, which only adds coverage.
  const shift = inside - values.estimate;
  const spread = Math.sqrt(estimateVariance(model, typicalVariance(evidence)));
  return {
    estimate,
    standardError: Math.hypot(spread * values.influence, values.extraSd),
    ends(tail) {
      const [from, to] = ownEnds(tail);
      const lower = from - values.bias + Math.min(shift, 0);
      const upper = to + values.bias + Math.max(shift, 0);
      // An estimate that was moved to fit the others stays in its interval.
      if (values.point === undefined) return [lower, upper];
      return [Math.min(lower, estimate), Math.max(upper, estimate)];
    },
    samplingShare(tail) {
      const [from, to] = ownEnds(tail);
      const shareAt = (v: number): number => {
        const sd = Math.sqrt(clamp(v, 0, MAX_VARIANCE) / model.n) * values.influence;
        return Math.min(1, (-normalQuantile(tail) * sd) / (to / 2 - from / 2)) || 0;
      };
      return {
        estimate: shareAt(rawVariance(model, observed)),
        lower: shareAt(varianceLimit(evidence, 1 - SHARE_TAIL)),
        upper: shareAt(varianceLimit(evidence, SHARE_TAIL)),
      };
    },
  };
}

/** A statistic of the sample itself has no sampling error, as if n were endless. */
function sizeInScope({ n }: Design, { scope }: Request): number {
  return scope === 'sample' ? Infinity : n;
}

function gatherEvidence(design: Design, values: ParameterValues, request: Request): Evidence {
  const { resampleSize, replicates, centre } = design;
  const n = sizeInScope(design, request);
  const noiseSd = values.noiseSd / values.influence;
  const centreNoiseSd = values.centreNoiseSd / values.influence;
  return {
    values,
    model: { n, resampleSize, replicates, centre, noiseSd, centreNoiseSd },
    observed: sampleVariance(values.replicates, values.influence),
  };
}

/** The variance per row that the true one exceeds with this chance. It can be negative. */
function varianceLimit({ model, observed }: Evidence, chance: number): number {
  const df = model.replicates - 1;
  return rawVariance(model, (df * observed) / chiSquareQuantile(chance, df));
}

/**
 * The median of the confidence limits that lie in the public range. Unlike the unbiased estimate,
 * it does not fall to 0 when the noise hides the variance.
 */
function typicalVariance(evidence: Evidence): number {
  const { model, observed } = evidence;
  const df = model.replicates - 1;
  const chanceAbove = (v: number): number =>
    chiSquareCdf((df * observed) / (v / model.resampleSize + model.noiseSd ** 2), df);
  const chance = (chanceAbove(0) + chanceAbove(MAX_VARIANCE)) / 2;
  if (!(chance > 0)) return 0;
  return chance < 1 ? clamp(varianceLimit(evidence, chance), 0, MAX_VARIANCE) : MAX_VARIANCE;
}

function around({ values }: Evidence, radius: number, z: number): Ends {
  const total = Math.hypot(radius * values.influence, z * values.extraSd);
  return [values.estimate - total, values.estimate + total];
}

const calibrated: Method = (evidence, request) => (tail) => {
  const { model, observed } = evidence;
  const z = -normalQuantile(tail);
  const isNoiseAlone = request.scope === 'sample' && model.centre === 'separate';
  if (isNoiseAlone) return around(evidence, z * model.centreNoiseSd, z);
  const draws = request.scope === 'sample' ? model.resampleSize * model.replicates : model.n;
  // Skewness cancels between two ends, but not at one. This is the Cornish–Fisher term of a
  // studentised mean (Hall 1992, section 2.6) at the most skewed that bounded data can be.
  const skew = request.side === 'two-sided' ? 0 : (2 * z * z + 1) / (6 * draws);
  return around(evidence, radiusRule(model, 2 * tail).at(observed) + skew, z);
};

/** The asymptotic interval of Wang, Cheng and Awan, from an upper confidence limit on the variance. */
const asymptotic: Method = (evidence, request) => (tail) => {
  const alpha = tail * boundedEnds(request.side);
  const v = Math.max(0, varianceLimit(evidence, alpha * (1 - request.omegaShare)));
  const z = -normalQuantile(tail * request.omegaShare);
  return around(evidence, z * Math.sqrt(estimateVariance(evidence.model, v)), z);
};

const deconvolution: Method = ({ model, values }) => {
  const distribution = parameterDistribution(model, values);
  return (tail) => [distribution.quantile(tail), distribution.quantile(1 - tail)];
};

const METHODS = { calibrated, deconvolution, asymptotic };
