import {
  meanPilot,
  type NoisyVector,
  type Pilot,
  type Steering,
} from '@dpboot/mechanisms/internal';
import { addScaled, chiSquareQuantile, clamp, dot } from '@dpboot/numeric';
import { reach } from '../model/basis.js';
import { HESSIAN_WEIGHT, SCORE_VECTORS, scoreKernel } from './logistic-score.js';
import type { Moments } from '../model/moments.js';
import { NormalEquations } from '../model/normal-equations.js';

/** A step gains about 1 in log-odds when far away, so these reach an outcome of one in 100,000. */
const COARSE_STEPS = 12;
const FINE_STEPS = 2;
/** Coarse steps see a large score, so they need little of the pilots' budget. */
const COARSE_SHARE = 0.2;
/** The pilots' share of μ² is the most up to this value of nμ over the size of the model. */
const SCARCE_BUDGET = 300;
const SHARE_RANGE = [0.1, 0.45] as const;
/** The least eigenvalue of a pilot, in units of the noise on a row. At half this, steps overshoot. */
const EIGENVALUE_FLOOR = 3;
/** Keeps a singular Hessian with next to no noise from magnifying round-off. */
const LEAST_EIGENVALUE = 1e-13;
/** The most that an exact first step can move the log-odds, as a root mean square over rows. */
const LONGEST_STEP = 2;
/** After a step this short in log-odds, the next is about its square, and the last is nothing. */
const SETTLED = 1e-3;

/** Released values of the score and the Hessian, first for coarse and then for fine Newton steps. */
export function newtonPilots({ basis, weights }: Moments, n: number, mu: number): Pilot[] {
  const shape = { ...SCORE_VECTORS, dimension: weights.length };
  // The pilot's error enters the estimate squared, so a plentiful budget needs a smaller share.
  const budget = (n * mu) / ((basis.terms.length + 1) * Math.sqrt(basis.size));
  const share = clamp(SHARE_RANGE[1] * Math.cbrt(SCARCE_BUDGET / budget), ...SHARE_RANGE);
  return [
    { times: COARSE_STEPS, share: share * COARSE_SHARE },
    { times: FINE_STEPS, share: share * (1 - COARSE_SHARE) },
  ].map((pilot) => meanPilot(shape, n, pilot));
}

/** Whether the score is no larger than its own noise and the last step's usually make it. */
function isWithinNoise({ values, noiseSd }: NoisyVector, size: number): boolean {
  return dot(values, values, size) <= 2 * noiseSd ** 2 * chiSquareQuantile(0.9, size);
}

/** Where the pilots ended. */
export interface NearFit {
  readonly theta: Float64Array;
  /** What the fine steps released on the way. */
  readonly seen: readonly NormalEquations[];
}

/**
 * A point near the fit, by Newton's method from 0.
 * Every step and every choice to stop is a function of released values alone.
 */
export function* findPilot(moments: Moments): Steering<NearFit> {
  const { basis } = moments;
  const { size } = basis;
  const theta = new Float64Array(size);
  const seen: NormalEquations[] = [];
  let spread: ((v: Float64Array) => number) | undefined;

  for (const [index, steps] of [COARSE_STEPS, FINE_STEPS].entries()) {
    for (let taken = 0; taken < steps; taken++) {
      const noisy = yield { index, kernel: scoreKernel(moments, theta) };
      const equations = new NormalEquations(moments, noisy);
      if (index > 0) seen.push(equations);
      const rowNoise = (Math.sqrt(size) * noisy.noiseSd) / HESSIAN_WEIGHT;
      const floor = EIGENVALUE_FLOOR * rowNoise + LEAST_EIGENVALUE;
      // At θ = 0 the Hessian is E[xxᵀ]/4, which measures a step by what it does to the rows.
      spread ??= (v) => 2 * Math.sqrt(equations.quadraticForm(v));
      const step = equations.solve(equations.means, floor);
      const length = Math.min(1, Math.max(LONGEST_STEP, spread(theta)) / spread(step));
      addScaled(theta, length, step, size);

      if (reach(basis, step) < SETTLED) break;
      if (index === 0 && isWithinNoise(noisy, size)) break;
    }
  }
  return { theta, seen };
}
