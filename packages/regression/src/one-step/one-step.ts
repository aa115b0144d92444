import type { Statistic } from '@dpboot/mechanisms';
import {
  type Centre,
  functionOfMeans,
  type Linearisation,
  type Method,
  type Outlook,
  rehearse,
  type Unresolved,
} from '@dpboot/mechanisms/internal';
import { dot, norm } from '@dpboot/numeric';
import { type Basis, reach, valueAt } from '../model/basis.js';
import type { Model } from '../model/features.js';
import { assume, typicalCap, vectorAt, withGuesses, withPilotError } from '../model/forecast.js';
import { allowForUnfitted, reasonsOf } from '../model/giving-up.js';
import { momentCost } from '../model/moments.js';
import { NormalEquations } from '../model/normal-equations.js';
import { type OrdinaryFit, ordinaryFit } from '../model/ordinary-fit.js';
import { dependsOn, eventsIn, groupsOf } from '../model/rare-events.js';
import { solveWhereStrong, stepFromScore } from '../model/weak-directions.js';
import { findPilot, type NearFit, newtonPilots } from './logistic-pilot.js';
import {
  HESSIAN_WEIGHT,
  LOGISTIC_COST,
  SCORE_VECTORS,
  scoreKernel,
  scoreMoments,
} from './logistic-score.js';

/** Simulated coverage falls after a longer last step, in log-odds: over the rows, and for any one. */
const LONGEST_LAST_STEP = { typical: 0.4, extreme: 3 };
/** The share of the bound on the last step's error that counts as its standard deviation. */
const REMAINDER_SHARE = 0.25;
/** At this many deviations of noise, a group with no events is missed in under 1% of releases. */
const EVENT_CLEARANCE = 2.5;
/** What the pilots leave to fit: a level's log-odds, and the mean loss along one direction. */
const TYPICAL = { levelStep: 0.5, explained: 0.1 };

/**
 * Unpenalised logistic regression as a function of means: one Newton step from a noisy pilot,
 * which has the limit law of the maximum likelihood fit (van der Vaart 1998, section 5.7).
 */
export function oneStepLogistic(model: Model): Statistic {
  const fit = ordinaryFit('logisticRegression', model, 1 / Math.sqrt(model.features.length + 1));
  const { name, settings, parameters, basis, coefficients } = fit;
  const moments = scoreMoments(basis);
  const origin: NearFit = { theta: new Float64Array(basis.size), seen: [] };

  const around = (pilot: NearFit, means: ArrayLike<number> = []): Method =>
    functionOfMeans({
      ...{ name, settings, parameters, columns: model.columns },
      kernel: scoreKernel(moments, pilot.theta),
      ...SCORE_VECTORS,
      steepness: steepness(basis, pilot.theta),
      rowCost: momentCost(moments) + LOGISTIC_COST,
      linearise: (centre) => readStep(fit, pilot, centre),
      typical: { means },
    }).method;

  // Only the kernel and its reading depend on the pilot, and the sensitivity does not.
  const method: Method = {
    ...around(origin),
    pilots: (n, mu) => newtonPilots(moments, n, mu),
    *start(size) {
      return yield* around(yield* findPilot(moments)).start(size);
    },
    outlook(guesses) {
      const assumed = assume(model, basis, coefficients, guesses);
      const means = vectorAt(moments, assumed.squares.clone().mul(assumed.outcomeSd ** 2));
      const prospects: Outlook['prospects'] = (scales) => {
        const ratio = scales.pilotNoiseSds[1] / scales.noiseSd;
        const read = withPilotError((centre) => readStep(fit, origin, centre), basis, ratio);
        return rehearse(read, means, scales);
      };
      const outlook = { ...around(origin, means).outlook(guesses), prospects };
      const cap = typicalCap(basis, 'bounded');
      return withGuesses(
        outlook,
        assumed,
        { unit: 1 / assumed.outcomeSd, diameter: 2, cap },
        guesses,
      );
    },
  };
  return { name, settings, columns: model.columns, parameters, warnings: [], method };
}

function readStep(
  { model, basis, coefficients }: OrdinaryFit,
  pilot: NearFit,
  centre: Centre,
): (Linearisation | Unresolved)[] {
  const reasons = reasonsOf(model, basis, false);
  const equations = new NormalEquations(scoreMoments(basis), centre);
  const { typical, extreme } = LONGEST_LAST_STEP;
  const { step, strongStep, ...solution } = solveWhereStrong(equations, {
    oneRow: (direction) => reach(basis, direction) ** 2 / 4 / centre.n,
    levelStep: TYPICAL.levelStep,
    numericStep: (direction) =>
      Math.min(
        ...[...pilot.seen, equations].map((at) => stepFromScore(direction, at, TYPICAL.explained)),
      ),
    isTooLong: (whole) => reach(basis, whole) > extreme,
  });
  const doubtful = groupsOf(basis).filter(
    ({ vector }) => eventsIn(vector, equations) <= EVENT_CLEARANCE * centre.noiseSd * norm(vector),
  );
  const totalWeight = equations.means[basis.size] / basis.constant ** 2;
  const isSettled = Math.sqrt(equations.quadraticForm(step)) <= typical * Math.sqrt(totalWeight);
  // The third derivative of the loss is at most the second. So by Cauchy–Schwarz the step δ
  // misses a·θ by at most about max|x·δ|·√(δᵀHδ·aᵀH⁻¹a)/2.
  const remainder = (reach(basis, strongStep) * Math.sqrt(equations.quadraticForm(strongStep))) / 2;
  const theta = step.map((change, j) => pilot.theta[j] + change);

  const readings = coefficients.map((coefficient): Linearisation | Unresolved => {
    const { slopes } = coefficient;
    const part = solution.partOf(slopes);
    if ('hiddenBy' in part) return reasons.weak(part.hiddenBy);
    const rare = doubtful.find((group) => dependsOn(slopes, group));
    if (rare) return reasons.rare(rare.feature);
    if (!isSettled) return reasons.unsettled;
    const missed = REMAINDER_SHARE * remainder * Math.sqrt(dot(slopes, part.pulled));
    const extraSd = Math.hypot(missed, part.extraSd);
    return { value: valueAt(coefficient, theta), gradient: part.gradient, extraSd };
  });
  return allowForUnfitted(basis, readings);
}

/** How fast an entry of the vector can move with the numeric features: |p'| ≤ 1/4, |p''| < 1/10. */
function steepness({ constant, terms }: Basis, theta: Float64Array): number {
  const slopes = terms.map((term) => ('codes' in term ? 0 : Math.abs(theta[term.at])));
  const logOdds = constant * slopes.reduce((sum, slope) => sum + slope, 0);
  const hessian = Math.SQRT2 * HESSIAN_WEIGHT * constant ** 2 * (1 / 2 + logOdds / 10);
  return Math.max(constant * (1 + logOdds / 4), hessian);
}
