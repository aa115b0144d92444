import { chiSquareQuantile, findRoot, normalCdf, normalQuantile } from '@dpboot/numeric';
import { memoize } from './memo.js';
import {
  estimateVariance,
  MAX_VARIANCE,
  rawVariance,
  rawVarianceError,
  replicateVariance,
  softPositive,
  TYPICAL_VARIANCES,
  unseenVariance,
  type VarianceModel,
} from './variance-model.js';

/** The calibrated radius, in the model's units. */
export interface RadiusRule {
  /** For replicates with this sample variance. */
  at(observed: number): number;
  /** On average, when the variance per row is v. */
  expected(v: number): number;
  /** Whatever the data and the noise. */
  readonly worst: number;
}

/** The estimate of v gets `margin` standard errors of allowance, and stops at `ceiling`. */
interface Tuning {
  readonly margin: number;
  readonly ceiling: number;
}

/** The chance of a miss may exceed its target by this share, which is about the quadrature's error. */
const MISS_SLACK = 0.001;
/** A ceiling at the bound itself needs an endless margin. These shares above it are tried. */
const HEADROOMS = [0.03, 0.25, 1];
/** A ceiling this many standard errors above the bound is as good as none. */
const AMPLE_ERRORS = 2.5;
const NODES = 64;
const CHECKED_VARIANCES = 28;

/** The radius whose two-sided interval misses with at most this chance, for every variance. */
export function radiusRule(model: VarianceModel, miss: number): RadiusRule {
  // Parameters of one release agree in all but the last digits, and share one calibration.
  const rounded = {
    ...model,
    noiseSd: +model.noiseSd.toPrecision(6),
    centreNoiseSd: +model.centreNoiseSd.toPrecision(6),
  };
  const tuning = tune({ model: rounded, miss });
  const z = -normalQuantile(miss / 2);
  const unseen = unseenVariance(model, z);
  const at = (observed: number): number => z * spread(model, tuning, observed, unseen);
  return {
    at,
    expected: (v) => average(model, v, at),
    worst: z * Math.sqrt(estimateVariance(model, tuning.ceiling)),
  };
}

function spread(model: VarianceModel, tuning: Tuning, observed: number, unseen: number): number {
  const margin = tuning.margin * rawVarianceError(model, observed);
  const v = softPositive(rawVariance(model, observed), margin) + unseen;
  return Math.sqrt(estimateVariance(model, Math.min(v, tuning.ceiling)));
}

const tune = memoize(({ model, miss }: { model: VarianceModel; miss: number }): Tuning => {
  const ample = AMPLE_ERRORS * rawVarianceError(model, replicateVariance(model, MAX_VARIANCE));
  const ceilings = new Set(HEADROOMS.map((h) => MAX_VARIANCE + Math.min(ample, h * MAX_VARIANCE)));
  const candidates = [...ceilings].map((ceiling) => {
    const tuning = { ceiling, margin: leastMargin(model, ceiling, miss) };
    const logSpreads = TYPICAL_VARIANCES.map((v) =>
      Math.log(average(model, v, (observed) => spread(model, tuning, observed, 0))),
    );
    return { tuning, cost: logSpreads.reduce((sum, term) => sum + term) };
  });
  return candidates.reduce((best, next) => (next.cost < best.cost ? next : best)).tuning;
});

function leastMargin(model: VarianceModel, ceiling: number, miss: number): number {
  const z = -normalQuantile(miss / 2);
  // Far below both the noise in the estimate and the noise in v, the interval only gets safer.
  const blur = Math.max(rawVarianceError(model, 0), model.n * estimateVariance(model, 0));
  const lowest = Math.min(blur, MAX_VARIANCE) / 30;
  const variances = Array.from(
    { length: CHECKED_VARIANCES },
    (_, i) => MAX_VARIANCE * (lowest / MAX_VARIANCE) ** (i / (CHECKED_VARIANCES - 1)),
  );
  const excess = memoize((logMargin: number): number => {
    const tuning = { ceiling, margin: Math.exp(logMargin) };
    const misses = variances.map((v) => {
      const scale = z / Math.sqrt(estimateVariance(model, v));
      return average(model, v, (seen) => 2 * normalCdf(-scale * spread(model, tuning, seen, 0)));
    });
    return Math.max(...misses) / miss - 1 - MISS_SLACK;
  });
  // The large end always gives the ceiling, which covers because it is above every v.
  const [large, small] = [60, -40];
  if (excess(small) <= 0) return 0;
  const [safe, unsafe] = excess(1) <= 0 ? [1, small] : [large, 1];
  return Math.exp(findRoot(excess, safe, unsafe, 0.005));
}

/** The mean of f over the law of the replicates' sample variance, which is scaled chi-square. */
function average(model: VarianceModel, v: number, f: (observed: number) => number): number {
  const { ratios, weights } = chiSquareNodes(model.replicates - 1);
  const mean = replicateVariance(model, v);
  let sum = 0;
  for (let i = 0; i < NODES; i++) sum += weights[i] * f(mean * ratios[i]);
  return sum;
}

/** The trapezoid rule in log(χ²/df), where the density is smooth and falls off quickly. */
const chiSquareNodes = memoize((df: number) => {
  const [low, high] = [1e-9, 1 - 1e-9].map((p) => Math.log(chiSquareQuantile(p, df) / df));
  const logs = Array.from({ length: NODES }, (_, i) => low + ((high - low) * i) / (NODES - 1));
  const densities = logs.map((t) => Math.exp((df / 2) * (t - Math.expm1(t))));
  const total = densities.reduce((sum, density) => sum + density);
  return { ratios: logs.map(Math.exp), weights: densities.map((density) => density / total) };
});
