import type { PrivacyEvent, PrivacyTarget } from '@dpboot/accountant';
import type { MissingPolicy } from '../definitions/missing-policy.js';
import type { FoundBounds } from '../definitions/procedure.js';
import type { Json, ParameterSpec } from '../definitions/statistic.js';
import type { Contrast, NoisyCdf } from './noisy-cdf.js';

/** What was spent. */
export interface Guarantee {
  /** Everything that was drawn, for any accountant to check again. */
  readonly event: PrivacyEvent;
  /** The certified ε of the event at `delta`. */
  readonly epsilon: number;
  /** The δ at which `epsilon` holds. */
  readonly delta: number;
  /** The budget that was asked for. */
  readonly target: PrivacyTarget;
}

/** Gaussian releases of one kind, in the statistic's internal units. */
export interface NoiseStep {
  /** A pilot steers the statistic, the centre is its estimate, and replicates show its spread. */
  readonly purpose: 'pilot' | 'centre' | 'replicates';
  /** How many vectors get this noise. */
  readonly times: number;
  /** What the event counts for each: at least `sensitivity / noiseSd`. */
  readonly mu: number;
  /** The ℓ2 sensitivity of one vector on its sample, with every rounding error counted. */
  readonly sensitivity: number;
  /** The standard deviation of the noise on each coordinate. */
  readonly noiseSd: number;
  /** The power of two that every noisy coordinate is a multiple of. */
  readonly lattice: number;
}

/** How a release is made. All of it follows from public values. */
export interface Design {
  /** The number of people in the data. */
  readonly n: number;
  /** The size of each resample, m. */
  readonly resampleSize: number;
  /** The number of resamples, B. It is 0 for quantiles, which need none. */
  readonly replicates: number;
  /** Whether the estimate is the replicates' mean, or a release of its own from all the data. */
  readonly centre: 'replicates' | 'separate';
  /** Each kind of noise, in the order of the event. */
  readonly noise: readonly NoiseStep[];
  /** In a study, its part of μ². Then `privacy` has its own event, and the whole study's ε and δ. */
  readonly share?: number;
  /** The guarantee. */
  readonly privacy: Guarantee;
}

/** The noisy values of one parameter and their scales, in the user's units. */
export interface ParameterValues {
  /** The noisy estimate. Noise can carry it outside the range. */
  readonly estimate: number;
  /** The estimate to report, where parameters must agree, as shares add up to 1. */
  readonly point?: number;
  /** The noisy estimate on each resample. */
  readonly replicates: readonly number[];
  /** The standard deviation of the noise on each replicate. */
  readonly noiseSd: number;
  /** The standard deviation of the noise on the estimate. */
  readonly centreNoiseSd: number;
  /** The factor from the internal units of the noise steps to this parameter's. */
  readonly gain: number;
  /** n times the most that one person can move the estimate. For a mean, the width of the bounds. */
  readonly influence: number;
  /** The standard deviation of any further error, such as a noisy matrix's. */
  readonly extraSd: number;
  /** An allowance for systematic error, such as rounding to a public grid. */
  readonly bias: number;
}

/** One parameter of a release. */
export interface ReleasedParameter extends ParameterSpec {
  /** `null` for a quantile, and when the noise hides the parameter so that its interval is its whole range. */
  readonly values: ParameterValues | null;
  /** For a quantile, the noisy distribution function. */
  readonly cdf?: NoisyCdf;
  /** For a comparison of two quantiles, which they are. */
  readonly contrast?: Contrast;
  /** Cautions that its intervals carry. */
  readonly warnings: readonly string[];
}

/** The private output of a bootstrap: plain JSON, safe to publish, and all that an interval needs. */
export interface Release extends Design {
  /** Marks the kind of file. */
  readonly format: 'dpboot-release';
  /** The oldest version of the format that can hold it. */
  readonly version: 1 | 2;
  /** False if a seeded source made it. Then **no guarantee holds**, whatever `privacy` says. */
  readonly private: boolean;
  /** What was estimated. */
  readonly statistic: {
    /** The function that made the statistic, or the user's name for it. */
    readonly name: string;
    /** Its public options. */
    readonly settings: Readonly<Record<string, Json>>;
  };
  /** The policy for missing values. Whether any were missing is not recorded. */
  readonly missing: MissingPolicy;
  /** For each column with `'auto'` bounds, what was found, or `null` if nothing was. */
  readonly foundBounds?: Readonly<Record<string, FoundBounds | null>>;
  /** Sentences on what its pilots found, such as what was capped. */
  readonly notes?: readonly string[];
  /** The results. */
  readonly parameters: readonly ReleasedParameter[];
}

/** The factors from a parameter's gain to its noise scales. */
export function unitNoise({ noise, replicates }: Design): {
  noiseSd: number;
  centreNoiseSd: number;
} {
  const { noiseSd } = noise[noise.length - 1];
  const centre = noise.find(({ purpose }) => purpose === 'centre');
  return { noiseSd, centreNoiseSd: centre?.noiseSd ?? noiseSd / Math.sqrt(replicates) };
}
