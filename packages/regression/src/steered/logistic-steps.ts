import { capGrowth, type Steering, whitenBy } from '@dpboot/mechanisms/internal';
import { clamp, norm } from '@dpboot/numeric';
import type { Basis } from '../model/basis.js';
import { matrixOf } from '../model/moments.js';
import { timesTransposed } from '../model/vectors.js';
import type { FirstFit } from './first-fit.js';
import { type Approach, leverageCapOf, newtonStep, STEP_CLIP } from './newton.js';
import type { Schedule } from './schedule.js';

/** The longest step, as the root mean square change in log-odds. Longer ones overshoot. */
const LONGEST_STEP = 1.5;
/** The weight of the features' own moments beside the Hessian, at the usual budget. */
const ANCHOR = 0.5;
/** A step's cap on the curvature is this many times its mean norm. */
const CURVATURE_CLIP = 2.5;
/** Steps near a rare outcome are safe from above, so the start is no rarer than this or its noise. */
const RAREST_START = 0.002;

/** The logistic fit with the same mean and, to first order, the same slopes as least squares. */
function startFrom({ whitening, theta, budget }: FirstFit, { terms }: Basis) {
  const [intercept, ...slopes] = timesTransposed(whitening.inverse.to2DArray(), theta);
  const least = clamp(2 * budget.pilotSds[0] * (terms.length + 2), RAREST_START, 1 / 2);
  const mean = clamp(intercept, least, 1 - least);
  const curvature = mean * (1 - mean);
  const factor = 1 / Math.max(curvature, norm(Float64Array.from(slopes)));
  const logOdds = Float64Array.of(Math.log(mean / (1 - mean)), ...slopes.map((x) => factor * x));
  return { theta: timesTransposed(whitening.transform.to2DArray(), logOdds), curvature };
}

/**
 * Newton's steps on the logistic loss. Each also whitens by the Hessian, in which people whose outcome
 * is all but certain have no say. The features' own moments stay as an anchor that fades with budget.
 */
export function* approachLogistic(
  basis: Basis,
  { pilots, newton }: Schedule,
  first: FirstFit,
): Steering<Approach> {
  const { size, terms } = basis;
  const { budget } = first;
  const start = startFrom(first, basis);
  const { theta } = start;
  let { curvature } = start;
  let { whitening } = first;
  const anchorShare = ANCHOR / capGrowth(budget.pilotSds[newton[1]]) ** 2;
  const here = () => ({
    ...{ basis, theta: theta.slice(), transform: whitening.transform.to2DArray() },
    loss: { kind: 'logistic' } as const,
  });

  for (const index of newton) {
    const leverage = (terms.length + 1) * capGrowth(budget.pilotSds[index]);
    for (let taken = 0; taken < pilots[index].times; taken++) {
      const scoreCap = Math.sqrt(STEP_CLIP * leverage);
      const stage = { ...here(), scoreCap, curvatureCap: curvature * CURVATURE_CLIP * leverage };
      const limits = { curvature, longest: LONGEST_STEP, unit: 1 };
      const { equations, noiseSd } = yield* newtonStep(index, stage, theta, limits);
      curvature = clamp(equations.means[size], Math.max(curvature, 1 / budget.n) / 4, 1 / 4);
      const root = whitening.transform.mmul(first.whitening.inverse);
      const anchor = root.mmul(root.transpose()).mul(anchorShare);
      const hessian = matrixOf(equations.means, size).div(curvature);
      const moments = hessian.add(anchor).div(1 + anchorShare);
      whitening = whitenBy(whitening, moments, noiseSd / curvature);
    }
  }
  const stage = { ...here(), curvatureCap: curvature * leverageCapOf(basis, budget) };
  return { stage: { ...stage, isBlind: true }, whitening, scoreSd: Math.sqrt(curvature) };
}
