import { capGrowth, type Steering } from '@dpboot/mechanisms/internal';
import { clamp, normalQuantile } from '@dpboot/numeric';
import type { Basis } from '../model/basis.js';
import { CURVATURE_ROOM, type Stage } from './capped-score.js';
import type { FirstFit } from './first-fit.js';
import { type CheckLoss, KERNEL_PEAK } from './losses.js';
import { type Approach, leverageCapOf, newtonStep, STEP_CLIP } from './newton.js';
import type { Budget, Schedule } from './schedule.js';

/** In deviations of the residuals, as are all the bandwidths. */
const BANDWIDTH_RANGE = [1e-6, 2] as const;
/** A bandwidth shrinks by at most this factor in a step, so that the fit stays inside its band. */
const FASTEST_SHRINK = 3;
/** The score's band, in errors of a fitted value from noise and from sampling. Heaps need this much. */
const BAND_ERRORS = { noise: 2, sampling: 4 };
/** The noise allowed on a row of the Hessian, as a share of the density. */
const HESSIAN_NOISE = { pilot: 0.15, last: 0.05 };
/** A band this wide spans the heaps of round numbers. */
const BROAD_BAND = 0.3;

/** What is known when a stage's bandwidths are chosen. */
interface Knowledge {
  readonly tau: number;
  readonly scale: number;
  /** Of the residuals near 0. */
  readonly density: number;
  /** The least that the score's and the curvature's bandwidths may be. */
  readonly least: readonly [number, number];
}

/** The density of a normal residual at its quantile τ. */
export function normalDensityAt(tau: number): number {
  return Math.exp(-(normalQuantile(tau) ** 2) / 2) / Math.sqrt(2 * Math.PI);
}

/**
 * The loss for a pilot, or else for the last stage. The score's band is a few errors of the fit, which
 * bounds the bias of smoothing even at a heap. The curvature's holds more people than its noise.
 */
export function smoothedLoss(
  basis: Basis,
  budget: Budget,
  { tau, scale, density, least }: Knowledge,
  pilot?: number,
): { loss: CheckLoss; scoreCap: number; curvatureCap: number } {
  const noiseSd = pilot === undefined ? budget.centreSd : budget.pilotSds[pilot];
  const meanLeverage = basis.terms.length + 1;
  const leverageCap = leverageCapOf(basis, budget);
  // Keeps the widest band within a small multiple of the plain one.
  const plainLeverage = Math.max(1.2 * meanLeverage, 0.4 * Math.sqrt(leverageCap));
  const scoreCap =
    Math.max(tau, 1 - tau) * Math.sqrt(STEP_CLIP * meanLeverage * capGrowth(noiseSd));
  const peak = (KERNEL_PEAK * plainLeverage) / CURVATURE_ROOM;

  const perScore = Math.sqrt(basis.size) / density;
  const errors = Math.hypot(
    BAND_ERRORS.noise * noiseSd * scoreCap,
    BAND_ERRORS.sampling * Math.sqrt((tau * (1 - tau)) / budget.n),
  );
  const clear = (noiseSd * peak) / 2 / HESSIAN_NOISE[pilot === undefined ? 'last' : 'pilot'];
  const [scoreBandwidth, curvatureBandwidth] = [errors, Math.max(errors, clear)].map((wanted, j) =>
    clamp(Math.max(wanted * perScore, least[j]), ...BANDWIDTH_RANGE),
  );
  const bands = { scoreBandwidth, curvatureBandwidth, plainLeverage, leverageCap };
  const loss: CheckLoss = { kind: 'check', tau, scale, ...bands };
  return { loss, scoreCap, curvatureCap: peak / curvatureBandwidth };
}

/** Newton's steps on the smoothed check loss, from least squares, in bands that shrink. */
export function* approachQuantile(
  basis: Basis,
  { pilots, newton }: Schedule,
  { whitening, scale, budget, ...first }: FirstFit,
  tau: number,
): Steering<Approach> {
  const transform = whitening.transform.to2DArray();
  const theta = first.theta.map((value, j) => value + (j === 0 ? normalQuantile(tau) * scale : 0));
  let known: Knowledge = { tau, scale, density: normalDensityAt(tau), least: [2 / 3, 1] };
  let broadDensity = known.density;
  const stageAt = (pilot?: number) =>
    ({
      ...{ basis, transform, theta: theta.slice() },
      ...smoothedLoss(basis, budget, known, pilot),
    }) satisfies Stage;

  for (const index of newton) {
    for (let taken = 0; taken < pilots[index].times; taken++) {
      const stage = stageAt(index);
      const { scoreBandwidth, curvatureBandwidth } = stage.loss;
      const limits = { curvature: known.density, longest: curvatureBandwidth, unit: scale };
      const { equations, length } = yield* newtonStep(index, stage, theta, limits);
      const seen = Math.max(equations.means[basis.size], known.density / 2);
      const density = Math.min(seen, 1 / curvatureBandwidth);
      const after = (bandwidth: number): number => Math.max(length, bandwidth / FASTEST_SHRINK);
      known = { ...known, density, least: [after(scoreBandwidth), after(curvatureBandwidth)] };
      if (curvatureBandwidth > BROAD_BAND) broadDensity = density;
    }
  }
  return { stage: stageAt(), whitening, scoreSd: Math.sqrt(tau * (1 - tau)), broadDensity };
}
