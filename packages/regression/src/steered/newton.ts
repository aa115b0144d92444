import { eigenvalueFloor, type Steering, type Whitening } from '@dpboot/mechanisms/internal';
import { addScaled, dot, norm } from '@dpboot/numeric';
import type { Basis } from '../model/basis.js';
import { NormalEquations } from '../model/normal-equations.js';
import { timesTransposed } from '../model/vectors.js';
import { type Stage, stageKernel, stageMoments } from './capped-score.js';
import type { Budget } from './schedule.js';

/** Where the pilots have brought a fit. */
export interface Approach {
  /** The last stage, but for its cap on the score. */
  readonly stage: Omit<Stage, 'scoreCap'>;
  readonly whitening: Whitening;
  /** The deviation of a score's coordinate. */
  readonly scoreSd: number;
  /** For the check loss, the residuals' density near 0 over a wide band. Heaps stand above it. */
  readonly broadDensity?: number;
}

/** At this noise on the centre, a row of the last Hessian gets noise of this share of its size. */
const USUAL = { centreSd: 0.0011, rowNoise: 0.05 };
/** A Newton step's cap on the score is for ‖z‖² of this many times its mean. */
export const STEP_CLIP = 1.6;

/**
 * The ‖z‖² past which a person counts for less in the last stage. It sets the noise in the Hessian.
 * With more budget that noise falls and the cap rises, so that it touches nobody in the limit.
 */
export function leverageCapOf({ size, terms }: Basis, { centreSd }: Budget): number {
  const usual = (2 * USUAL.rowNoise) / (Math.sqrt(size) * USUAL.centreSd);
  return Math.max(usual * (USUAL.centreSd / centreSd) ** 0.75, 3 * (terms.length + 1));
}

/** What one noisy Newton step found. */
interface NewtonStep {
  readonly equations: NormalEquations;
  /** The noise on an entry of the Hessian. */
  readonly noiseSd: number;
  /** How far the step moved the fitted values, as a root mean square. */
  readonly length: number;
}

/**
 * Releases a stage, and moves θ by at most `longest` units. `curvature` is the mean expected. A step
 * is shortened by the share of it that is noise, so that steps near the fit average their noise.
 */
export function* newtonStep(
  index: number,
  stage: Stage,
  theta: Float64Array,
  { curvature, longest, unit }: { curvature: number; longest: number; unit: number },
): Steering<NewtonStep> {
  const { size } = stage.basis;
  const noisy = yield { index, kernel: stageKernel(stage) };
  const equations = new NormalEquations(stageMoments(stage), noisy);
  const { means } = equations;
  const noiseSd = (noisy.noiseSd * stage.curvatureCap) / 2;
  const mean = Math.max(means[size], curvature / 4);
  const step = equations.solve(means, mean * eigenvalueFloor(size, noiseSd / mean));
  const noiseShare = (size * (noisy.noiseSd * stage.scoreCap) ** 2) / dot(means, means, size);
  const share = Math.min(Math.max(1 - noiseShare, 1 / 2), longest / norm(step));
  addScaled(theta, share * unit, timesTransposed(stage.transform, step));
  return { equations, noiseSd, length: share * norm(step) };
}
