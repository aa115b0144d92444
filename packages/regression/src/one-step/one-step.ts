import type { Statistic } from '@dpboot/mechanisms';
import {
  type Centre,
  functionOfMeans,
  type Linearisation,
  type Unresolved,
} from '@dpboot/mechanisms/internal';
import { type Basis, centredBasis, coefficientsOf, reach } from '../model/basis.js';
import type { Model } from '../model/features.js';
import { findPilot, newtonPilots } from './logistic-pilot.js';
import {
  HESSIAN_WEIGHT,
  LOGISTIC_COST,
  SCORE_VECTORS,
  scoreKernel,
  scoreMoments,
} from './logistic-score.js';
import { evenMoments, momentCost } from '../model/moments.js';
import { NormalEquations } from '../model/normal-equations.js';
import { lackOfEvents } from './rare-events.js';
import { dot } from '../model/vectors.js';

const CAUSES =
  'The outcome may be rare or nearly decided by the features, a feature may be nearly constant ' +
  'or follow from the others, or a level may be rare.';
const UNSETTLED =
  'The fit did not settle, so the interval is the whole range. The outcome may be rare or nearly ' +
  'decided by the features. More rows, a larger budget, fewer features or levels, or a penalty ' +
  'would help.';

/** Simulated coverage falls after a longer last step, in log-odds: over the rows, and for any one. */
const LONGEST_LAST_STEP = { typical: 0.4, extreme: 3 };
/** The share of the bound on the last step's error that counts as its standard deviation. */
const REMAINDER_SHARE = 0.25;

/**
 * Unpenalised logistic regression as a function of means: one Newton step from a noisy pilot,
 * which has the limit law of the maximum likelihood fit (van der Vaart 1998, section 5.7).
 */
export function oneStepLogistic(model: Model): Statistic {
  const { features, columns, names, settings } = model;
  const basis = centredBasis(features, 1 / Math.sqrt(features.length + 1));
  const moments = scoreMoments(basis);
  const coefficients = coefficientsOf(model, basis);

  const linearise = (centre: Centre, pilot: Float64Array): (Linearisation | Unresolved)[] => {
    const equations = new NormalEquations(moments, centre);
    const obstacle =
      equations.weakness(model, centre.n, 1 / 4, CAUSES) ??
      lackOfEvents(model, basis, equations, centre.noiseSd);
    if (obstacle) return names.map(() => obstacle);

    const step = equations.solve();
    const stride = reach(basis, step);
    const length = Math.sqrt(equations.quadraticForm(step));
    const totalWeight = equations.means[basis.size] / basis.constant ** 2;
    const { typical, extreme } = LONGEST_LAST_STEP;
    if (length > typical * Math.sqrt(totalWeight) || stride > extreme) {
      return names.map(() => ({ warning: UNSETTLED }));
    }

    // The third derivative of the loss is at most the second. So by Cauchy–Schwarz the step δ
    // misses a·θ by at most about max|x·δ|·√(δᵀHδ·aᵀH⁻¹a)/2.
    const remainder = (stride * length) / 2;
    return coefficients.map((coefficient) => {
      const { slopes } = coefficient;
      const leverage = Math.sqrt(dot(slopes, equations.solve(slopes), basis.size));
      const extraSd = REMAINDER_SHARE * remainder * leverage;
      return { ...equations.linearise(coefficient, step, pilot), extraSd };
    });
  };

  const around = (pilot: Float64Array): Statistic =>
    functionOfMeans({
      name: 'logisticRegression',
      settings,
      columns,
      parameters: names.map((name) => ({
        name,
        range: [null, null],
        scale: 'log-odds',
        effect: true,
      })),
      kernel: scoreKernel(moments, pilot),
      ...SCORE_VECTORS,
      steepness: steepness(basis, pilot),
      rowCost: momentCost(moments) + LOGISTIC_COST,
      linearise: (centre) => linearise(centre, pilot),
      typical: {
        means: evenMoments(moments, 1 / 4),
        assumption: 'the features are independent and spread evenly, and the odds are near even',
      },
    });

  // Only the kernel and its reading depend on the pilot, and the sensitivity does not.
  const statistic = around(new Float64Array(basis.size));
  return {
    ...statistic,
    method: {
      ...statistic.method,
      pilots: (n, mu) => newtonPilots(moments, n, mu),
      *start(size) {
        return yield* around(yield* findPilot(moments)).method.start(size);
      },
    },
  };
}

/** How fast an entry of the vector can move with the numeric features: |p'| ≤ 1/4, |p''| < 1/10. */
function steepness({ constant, terms }: Basis, theta: Float64Array): number {
  const slopes = terms.map((term) => ('codes' in term ? 0 : Math.abs(theta[term.at])));
  const logOdds = constant * slopes.reduce((sum, slope) => sum + slope, 0);
  const hessian = Math.SQRT2 * HESSIAN_WEIGHT * constant ** 2 * (1 / 2 + logOdds / 10);
  return Math.max(constant * (1 + logOdds / 4), hessian);
}
