import type { Statistic } from '@dpboot/mechanisms';
import {
  type Centre,
  functionOfMeans,
  type Linearisation,
  type Unresolved,
} from '@dpboot/mechanisms/internal';
import { type Basis, centredBasis, coefficientsOf, reach } from './basis.js';
import type { Model } from './features.js';
import { findPilot, newtonPilots } from './logistic-pilot.js';
import {
  HESSIAN_WEIGHT,
  LOGISTIC_COST,
  SCORE_VECTORS,
  scoreKernel,
  scoreMoments,
} from './logistic-score.js';
import { evenMoments, momentCost } from './moments.js';
import { NormalEquations } from './normal-equations.js';
import { dot } from './vectors.js';

const CAUSES =
  'The outcome may be rare or nearly decided by the features, a feature may be nearly constant ' +
  'or follow from the others, or a level may be rare.';
const UNSETTLED =
  'The fit did not settle, so the interval is the whole range. The outcome may be rare or nearly ' +
  'decided by the features. More rows, a larger budget, fewer features or levels, or a penalty ' +
  'would help.';

/** Towards a fit at infinity, each Newton step moves some rows' log-odds outward by at least 1. */
const RUNAWAY_STEP = 0.9;
/** With this many deviations of noise, a fit at infinity is missed in under 5% of releases. */
const RUNAWAY_MARGIN = 1.7;
/** After a last step longer than this in log-odds, as a root mean square, simulated coverage falls. */
const LONGEST_LAST_STEP = 0.4;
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
    const weakness = equations.weakness(model, centre.n, 1 / 4, CAUSES);
    if (weakness) return names.map(() => weakness);
    const step = equations.solve();
    if (!hasSettled(equations, basis, pilot, step, centre.noiseSd)) {
      return names.map(() => ({ warning: UNSETTLED }));
    }

    // The third derivative of the loss is at most the second. So by Cauchy–Schwarz the step δ
    // misses a·θ by at most about max|x·δ|·√(δᵀHδ·aᵀH⁻¹a)/2.
    const remainder = (reach(basis, step) * Math.sqrt(equations.quadraticForm(step))) / 2;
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
      parameters: names.map((name) => ({ name, range: [null, null], scale: 'log-odds' })),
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
      start: (releasePilot, n) =>
        around(findPilot(moments, releasePilot)).method.start(releasePilot, n),
    },
  };
}

/**
 * Whether the last step is short, and the noise rules out a fit at infinity. A group with no events
 * needs the second check: its Hessian at the pilot can be clear of the noise when its count is not.
 */
function hasSettled(
  equations: NormalEquations,
  basis: Basis,
  pilot: Float64Array,
  step: Float64Array,
  noiseSd: number,
): boolean {
  const { size, constant } = basis;
  const totalWeight = equations.means[size] / constant ** 2;
  if (equations.quadraticForm(step) > LONGEST_LAST_STEP ** 2 * totalWeight) return false;

  const fit = pilot.map((value, j) => value + step[j]);
  // A row's weight p·(1 − p) changes at the relative rate |1 − 2p|, so even odds cannot run away.
  const rate = Math.tanh(reach(basis, fit) / 2);
  return equations.eigenvectors.every((direction, j) => {
    const outward = Math.sign(dot(direction, fit, size)) * dot(direction, step, size);
    const longest = outward + (RUNAWAY_MARGIN * noiseSd) / equations.eigenvalues[j];
    return rate * longest * reach(basis, direction) < RUNAWAY_STEP;
  });
}

/** How fast an entry of the vector can move with the numeric features: |p'| ≤ 1/4, |p''| < 1/10. */
function steepness({ constant, terms }: Basis, theta: Float64Array): number {
  const slopes = terms.map((term) => ('codes' in term ? 0 : Math.abs(theta[term.at])));
  const logOdds = constant * slopes.reduce((sum, slope) => sum + slope, 0);
  const hessian = Math.SQRT2 * HESSIAN_WEIGHT * constant ** 2 * (1 / 2 + logOdds / 10);
  return Math.max(constant * (1 + logOdds / 4), hessian);
}
