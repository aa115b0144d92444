/**
 * What the spread of one parameter's estimate depends on. Every length is a fraction of the
 * influence of one row (n times the sensitivity), so the model has no units.
 */
export interface VarianceModel {
  readonly n: number;
  readonly resampleSize: number;
  readonly replicates: number;
  readonly centre: 'replicates' | 'separate';
  /** Of each replicate. */
  readonly noiseSd: number;
  /** Of the estimate. */
  readonly centreNoiseSd: number;
}

/** The Efron–Stein bound on the variance per row, v. It is public. */
export const MAX_VARIANCE = 1 / 4;

/** The variances per row over which plans are compared: deviations from 1.5% to 45% of the range. */
export const TYPICAL_VARIANCES = [0.015, 0.035, 0.08, 0.2, 0.45].map((sd) => sd * sd);

/** The variance of the estimate about the truth: sampling, resampling and noise. */
export function estimateVariance(model: VarianceModel, v: number): number {
  const resampling = model.centre === 'replicates' ? v / model.resampleSize / model.replicates : 0;
  return v / model.n + resampling + model.centreNoiseSd ** 2;
}

/** The variance of one noisy replicate, given the data. */
export function replicateVariance(model: VarianceModel, v: number): number {
  return v / model.resampleSize + model.noiseSd ** 2;
}

/** The unbiased estimate of v from the replicates' variance. It can be negative. */
export function rawVariance(model: VarianceModel, observed: number): number {
  return model.resampleSize * (observed - model.noiseSd ** 2);
}

/** The standard error of {@link rawVariance}. The noise alone sets its floor. */
export function rawVarianceError(model: VarianceModel, observed: number): number {
  const level = Math.max(observed, model.noiseSd ** 2);
  return model.resampleSize * level * Math.sqrt(2 / (model.replicates - 1));
}

/**
 * A smooth positive part: `margin` at 0, and x + margin²/x far above it. So a margin of about one
 * standard error guards a variance that is lost in noise, and costs a well-measured one no more
 * than Student's t does.
 */
export function softPositive(x: number, margin: number): number {
  const root = Math.sqrt(x * x + 4 * margin * margin);
  return x >= 0 ? (x + root) / 2 : (2 * margin * margin) / (root - x);
}

/**
 * Variance for extreme rows that the sample, or all the resamples together, happened to miss.
 * For a proportion the first term is what Wilson's interval adds to Wald's.
 */
export function unseenVariance(model: VarianceModel, z: number): number {
  return z * z * MAX_VARIANCE * (1 / model.n + 1 / model.resampleSize / model.replicates);
}
