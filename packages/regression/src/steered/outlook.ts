import {
  eigenvalueFloor,
  type Guesses,
  type Outlook,
  refineWhitening,
  rehearse,
  roundCap,
  transformed,
} from '@dpboot/mechanisms/internal';
import { norm } from '@dpboot/numeric';
import {
  assume,
  type Assumed,
  typicalCap,
  vectorAt,
  withGuesses,
  withPilotError,
} from '../model/forecast.js';
import { leastScoreCap, plainScoreCap, type Stage, stageMoments } from './capped-score.js';
import { unwhitened } from './first-fit.js';
import { readLastStep, type Settled } from './last-step.js';
import { leverageCapOf } from './newton.js';
import { normalDensityAt, smoothedLoss } from './quantile-steps.js';
import { type Budget, scheduleOf, type SteeredFit } from './schedule.js';

/** The noise at which gains are forecast: so little that every round of whitening succeeds. */
const QUIET = 1e-5;

/** A forecast for the assumed population, by the fit's own reading of its last stage. */
export function steeredOutlook(fit: SteeredFit, guesses: Guesses & { n: number }): Outlook {
  const { model, basis, coefficients } = fit;
  const assumed = assume(model, basis, coefficients, guesses);
  const ideal = foresee(fit, assumed, { n: 1e12, mu: 1, pilotSds: [QUIET], centreSd: QUIET });
  const exact = { values: ideal.means, noiseSd: 1e-12, n: Infinity, rounding: 0 };
  const gains = readLastStep(fit, ideal.settled, exact).map((result) =>
    'warning' in result ? Infinity : norm(Float64Array.from(result.gradient)),
  );
  const prospects: Outlook['prospects'] = (scales) => {
    const { n, noiseSd, pilotNoiseSds: pilotSds } = scales;
    const { settled, means } = foresee(fit, assumed, { n, mu: 1, pilotSds, centreSd: noiseSd });
    // The last pilot step has a lower cap, and is averaged with the one before.
    const ratio = pilotSds[fit.kind === 'squares' ? 0 : 2] / noiseSd / 2;
    const read = withPilotError((centre) => readLastStep(fit, settled, centre), basis, ratio);
    return rehearse(read, means, scales);
  };
  const cap = fit.isCapped ? undefined : typicalCap(basis, 'bounded');
  return withGuesses(
    { gains, prospects },
    assumed,
    { unit: ideal.unit, diameter: 2, cap },
    guesses,
  );
}

/** Where the pilots would settle if their noise were only feared, and the vector there. */
function foresee(fit: SteeredFit, { squares, outcomeSd }: Assumed, budget: Budget) {
  const { basis } = fit;
  const [noiseSd] = budget.pilotSds;
  let [whitening, scale] = [unwhitened(fit), 1];
  for (let round = 0; round < scheduleOf(fit, budget.n, 1).pilots[0].times; round++) {
    const entrySd = (noiseSd * roundCap(basis.terms.length + 2, round ? noiseSd : undefined)) / 2;
    whitening = refineWhitening(whitening, transformed(whitening.transform, squares), entrySd);
    scale *= Math.sqrt(Math.hypot((outcomeSd / scale) ** 2, eigenvalueFloor(basis.size, entrySd)));
  }

  const spread = outcomeSd / scale;
  const leverageCap = leverageCapOf(basis, budget);
  let [curvature, scoreSd, unit] = [1, spread, outcomeSd];
  let own: Pick<Stage, 'loss' | 'curvatureCap'> = {
    loss: { kind: 'squares', scale },
    curvatureCap: leverageCap,
  };
  if (fit.kind === 'logistic') {
    [curvature, scoreSd, unit] = [outcomeSd ** 2, outcomeSd, 1 / outcomeSd];
    own = { loss: { kind: 'logistic' }, curvatureCap: curvature * leverageCap };
  } else if (fit.kind === 'check') {
    const { tau } = fit;
    const density = normalDensityAt(tau) / spread;
    const smoothed = smoothedLoss(basis, budget, { tau, scale, density, least: [0, 0] });
    own = smoothed;
    // A band wider than the residuals holds no more than all of them.
    curvature = Math.min(density, 0.75 / smoothed.loss.curvatureBandwidth);
    scoreSd = Math.sqrt(tau * (1 - tau));
    unit = (scale * scoreSd) / density;
  }

  const likely = scoreSd * typicalCap(basis, fit.kind === 'squares' ? 'skewed' : 'bounded');
  const transform = whitening.transform.to2DArray();
  const stage: Stage = {
    ...{ basis, transform, theta: new Float64Array(basis.size), ...own },
    ...(fit.isCapped
      ? { scoreCap: Math.max(likely, leastScoreCap(basis, own.loss)) }
      : { scoreCap: plainScoreCap(basis, fit.tau), isPlain: true }),
  };
  const settled: Settled = { stage, whitening, design: whitening, scoreSd };
  const hessian = transformed(whitening.transform, squares).mul(curvature);
  return { settled, means: vectorAt(stageMoments(stage), hessian), unit };
}
