import type { Statistic } from '@dpboot/mechanisms';
import {
  capNotes,
  chooseCap,
  freeCap,
  meanSensitivity,
  type Method,
  type Procedure,
  type Steering,
} from '@dpboot/mechanisms/internal';
import { reach } from '../model/basis.js';
import {
  leastScoreCap,
  plainScoreCap,
  scoreShape,
  stageKernel,
  tailKernel,
} from './capped-score.js';
import { findFirstFit, type FirstFit } from './first-fit.js';
import { readLastStep, type Settled } from './last-step.js';
import { approachLogistic } from './logistic-steps.js';
import { largestSlope } from './losses.js';
import { type Approach, leverageCapOf } from './newton.js';
import { steeredOutlook } from './outlook.js';
import { approachQuantile } from './quantile-steps.js';
import { type Schedule, scheduleOf, type SteeredFit } from './schedule.js';

/** Leaves room for the curvature of a person whose score is the largest that the bounds allow. */
const BEYOND_BOUNDS = 1.2;
const SET_ASIDE =
  'People with extreme features count for less in this fit. If they decide it, the interval can ' +
  'miss the uncapped coefficient.';

/**
 * Pilots whiten the features, near the fit and choose the cap. Then the mean score and Hessian at that
 * point are bootstrapped, and one more Newton step is reported. Every pilot's share is fixed before,
 * and all that a stage takes from the ones before it has had its noise.
 */
export function steeredStatistic(fit: SteeredFit): Statistic {
  const { name, settings, parameters } = fit;
  const { size } = fit.basis;
  const shape = scoreShape(size);
  const method: Method = {
    units: 'scaled',
    dimension: shape.dimension,
    isLinear: true,
    shape,
    // Whitening and the Hessian each take about one product for each entry of a triangle.
    rowCost: 20 + 3 * size + 2 * shape.dimension,
    sensitivity: (rows) => meanSensitivity(shape, rows),
    pilots: (n, mu) => scheduleOf(fit, n, mu).pilots,
    outlook: (guesses) => steeredOutlook(fit, guesses),
    start: ({ n, mu }) => steerFit(fit, scheduleOf(fit, n, mu)),
  };
  return {
    ...{ name, columns: fit.model.columns, parameters, warnings: [], method },
    settings: { ...settings, ...(fit.isCapped && { cap: 'auto' }) },
  };
}

function* approach(fit: SteeredFit, schedule: Schedule, first: FirstFit): Steering<Approach> {
  const { basis } = fit;
  if (fit.kind === 'logistic') return yield* approachLogistic(basis, schedule, first);
  if (fit.kind === 'check') return yield* approachQuantile(basis, schedule, first, fit.tau);
  const { whitening, theta, scale, budget } = first;
  const stage = {
    ...{ basis, theta, transform: whitening.transform.to2DArray() },
    loss: { kind: 'squares', scale } as const,
    curvatureCap: leverageCapOf(basis, budget),
  };
  return { stage, whitening, scoreSd: 1 };
}

function* steerFit(fit: SteeredFit, schedule: Schedule): Steering {
  const { basis } = fit;
  const first = yield* findFirstFit(fit, schedule);
  const near = { ...(yield* approach(fit, schedule, first)), design: first.whitening };
  const procedureAt = (settled: Settled): Procedure => ({
    kernel: stageKernel(settled.stage),
    linearise: (centre) => readLastStep(fit, settled, centre),
  });
  if (!fit.isCapped) {
    const scoreCap = plainScoreCap(basis, fit.tau);
    return procedureAt({ ...near, stage: { ...near.stage, scoreCap, isPlain: true } });
  }

  const { loss, theta, transform } = near.stage;
  const typical = near.scoreSd * Math.sqrt(basis.terms.length + 1);
  const firstEdge = Math.max(typical, near.scoreSd * freeCap(first.budget.n, first.budget.mu));
  const kernel = tailKernel({ ...near.stage, scoreCap: firstEdge });
  const found = chooseCap(yield { index: schedule.tail, kernel }, firstEdge);
  const longest = Math.hypot(...transform.map((row) => reach(basis, row)));
  const most = BEYOND_BOUNDS * largestSlope(loss, reach(basis, theta)) * longest;
  const limit = Math.min(Math.max(found.limit, leastScoreCap(basis, loss)), most);
  return {
    ...procedureAt({
      ...near,
      stage: { ...near.stage, scoreCap: limit },
      warnings: found.setAside > 0 ? [SET_ASIDE] : [],
    }),
    notes: capNotes({ ...found, limit }, typical, limit === most),
  };
}
