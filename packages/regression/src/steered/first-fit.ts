import {
  eigenvalueFloor,
  refineWhitening,
  roundCap,
  startWhitening,
  type Steering,
  type Whitening,
} from '@dpboot/mechanisms/internal';
import { addScaled, clamp, dot } from '@dpboot/numeric';
import { matrixOf } from '../model/moments.js';
import { NormalEquations } from '../model/normal-equations.js';
import { timesTransposed } from '../model/vectors.js';
import { type Stage, stageKernel, stageMoments } from './capped-score.js';
import { type Budget, budgetOf, type Schedule, type SteeredFit } from './schedule.js';

/** Roughly where the data lies. */
export interface FirstFit {
  readonly whitening: Whitening;
  /** Near the least-squares fit. */
  readonly theta: Float64Array;
  /** About the deviation of its residuals. */
  readonly scale: number;
  readonly budget: Budget;
}

/**
 * Whitening a rare level would set its people far out, and their cap would be everyone's noise. A
 * ridge of this share of an even level's moment was the narrowest on wages and visits. A logistic
 * fit has less, since it gives up on a level whose rarer outcome the noise hides.
 */
const LEVEL_RIDGE = { squares: 0.2, check: 0.2, logistic: 0.07 };
/** Keeps the residuals of an exact fit, which are round-off, from looking like spread. */
const LEAST_SCALE = 1e-7;

/** Before any round. */
export function unwhitened({ basis: { terms }, kind }: SteeredFit): Whitening {
  const ridges = terms.flatMap((term) =>
    Array<number>(term.width).fill('codes' in term ? LEVEL_RIDGE[kind] / term.width : 0),
  );
  return startWhitening([0, ...ridges]);
}

/**
 * Rounds that each release the clipped moments of the whitened features and the scaled residual, and
 * then whiten again, step towards least squares, and rescale. A 0/1 outcome keeps its scale.
 */
export function* findFirstFit(fit: SteeredFit, schedule: Schedule): Steering<FirstFit> {
  const { basis, kind } = fit;
  const { size, terms } = basis;
  const theta = new Float64Array(size).fill(kind === 'logistic' ? 1 / 2 : 0, 0, 1);
  let whitening = unwhitened(fit);
  let [scale, leastScale] = [1, LEAST_SCALE];
  let budget: Budget | undefined;

  for (let round = 0; round < schedule.pilots[0].times; round++) {
    const cap = roundCap(terms.length + 2, budget?.pilotSds[0]);
    const stage: Stage = {
      ...{ basis, theta: theta.slice(), transform: whitening.transform.to2DArray() },
      ...{ loss: { kind: 'squares', scale }, scoreCap: cap / 2, curvatureCap: cap },
      hasSpread: true,
    };
    const noisy = yield { index: 0, kernel: stageKernel(stage) };
    budget ??= budgetOf(schedule, noisy);

    const equations = new NormalEquations(stageMoments(stage), noisy);
    const { means } = equations;
    const noiseSd = (noisy.noiseSd * cap) / 2;
    const floor = eigenvalueFloor(size, noiseSd);
    const step = equations.solve(means, floor);
    const total = clamp(means[means.length - 1], floor, cap);
    const explained = dot(step, means);
    // No fit explains more than all of the residuals.
    const length = explained > total ? Math.sqrt(total / explained) : 1;
    addScaled(theta, length * scale, timesTransposed(stage.transform, step));
    whitening = refineWhitening(whitening, matrixOf(means, size), noiseSd);

    if (kind === 'logistic') continue;
    // As with the features, clipping must not shrink a scale far below what was seen.
    const left = Math.max(total - explained, 0);
    const seen = Math.max(left - 2 * floor * (1 + dot(step, step)), 0);
    leastScale = Math.max(leastScale, (scale * Math.sqrt(seen)) / 2);
    scale = Math.min(1, Math.max(leastScale, scale * Math.sqrt(Math.hypot(left, floor))));
  }
  return { whitening, theta, scale, budget: budget as Budget };
}
