import type { Centre, Linearisation, Unresolved, Whitening } from '@dpboot/mechanisms/internal';
import { dot, norm } from '@dpboot/numeric';
import { type Basis, valueAt } from '../model/basis.js';
import { allowForUnfitted, type Reasons, reasonsOf } from '../model/giving-up.js';
import { NormalEquations } from '../model/normal-equations.js';
import { dependsOn, eventClearance, groupsOf } from '../model/rare-events.js';
import { times, timesTransposed } from '../model/vectors.js';
import { type Part, solveWhereStrong, stepFromScore } from '../model/weak-directions.js';
import { type Stage, stageMoments } from './capped-score.js';
import type { CheckLoss } from './losses.js';
import type { Approach } from './newton.js';
import type { SteeredFit } from './schedule.js';

/** All that the pilots settled. */
export interface Settled extends Approach {
  readonly stage: Stage;
  /** The whitening by the features' own moments. */
  readonly design: Whitening;
  /** For every interval. */
  readonly warnings?: readonly string[];
}

/** What is left to fit along a weak direction, in deviations of the residuals or in log-odds. */
const TYPICAL_EFFECT = 0.5;
/** A direction that shows no spread after this stretch is constant, as R would find it. */
const CONSTANT_STRETCH = 1e6;

/** One coefficient's share of the last step. */
interface Move extends Part {
  /** In the model's basis. */
  readonly slopes: Float64Array;
  /** How far the step moves it. */
  readonly change: number;
  /** The most that it moves when the fitted values move by 1, as a root mean square. */
  readonly gain: number;
  /** The least change of θ, in the model's basis, that moves it as far. */
  readonly own: Float64Array;
}

/** The deviation of the error of a linear step, or why it is too large to tell. */
type Remainder = (move: Move) => { sd: number; warnings?: string[] } | Unresolved;

/** One Newton step from the pilots' θ, which has the limit law of the exact fit. */
export function readLastStep(
  { model, basis, coefficients, isCapped }: SteeredFit,
  settled: Settled,
  centre: Centre,
): (Linearisation | Unresolved)[] {
  const { stage } = settled;
  const { loss, transform, theta } = stage;
  const unit = loss.kind === 'logistic' ? 1 : loss.scale;
  const reasons = reasonsOf(model, basis, isCapped);
  const moments = { ...stageMoments(stage), ...(stage.isPlain && { scoreTransform: transform }) };
  const equations = new NormalEquations(moments, centre);
  const curvature = Math.max(equations.means[basis.size], Number.MIN_VALUE);
  const inBasis = (direction: Float64Array): Float64Array => timesTransposed(transform, direction);
  const solution = solveWhereStrong(equations, {
    inBasis,
    oneRow: () => stage.curvatureCap / centre.n,
    levelStep: TYPICAL_EFFECT,
    numericStep: (direction) =>
      Math.min(
        stepFromSpread(inBasis(direction), settled.design),
        stepFromScore(direction, equations, TYPICAL_EFFECT * settled.scoreSd),
      ),
  });

  const length = Math.sqrt(equations.quadraticForm(solution.step) / curvature);
  const remainderOf: Remainder =
    loss.kind === 'logistic'
      ? logisticRemainder(settled, equations, length, centre.noiseSd, reasons)
      : loss.kind === 'check'
        ? checkRemainder(loss, length, (settled.broadDensity ?? curvature) / curvature, reasons)
        : () => ({ sd: 0 });

  const readings = coefficients.map((coefficient): Linearisation | Unresolved => {
    const slopes = times(transform, coefficient.slopes).map((slope) => unit * slope);
    const part = solution.partOf(slopes);
    if ('hiddenBy' in part) return reasons.weak(part.hiddenBy);
    const [change, variance] = [dot(slopes, solution.step), dot(slopes, part.pulled)];
    const gain = Math.sqrt(variance * curvature);
    const pulled = inBasis(part.pulled);
    const own = pulled.map((entry) => (entry * change) / variance);
    const remainder = remainderOf({ ...part, slopes: coefficient.slopes, change, gain, own });
    if ('warning' in remainder) return remainder;

    // A grid moves each residual, and each row's x, by at most these many steps.
    const residual = (+(loss.kind !== 'logistic') + numericSum(basis, theta)) / unit;
    const steepness = gain * residual + settled.scoreSd * numericSum(basis, pulled);
    return {
      value: valueAt(coefficient, theta) + change,
      gradient: part.gradient,
      extraSd: Math.hypot(part.extraSd, remainder.sd),
      bias: steepness * centre.rounding,
      warnings: [...(settled.warnings ?? []), ...(remainder.warnings ?? [])],
    };
  });
  return loss.kind === 'logistic' ? allowForUnfitted(basis, readings) : readings;
}

function numericSum({ terms }: Basis, theta: Float64Array): number {
  return terms.reduce((sum, term) => sum + ('codes' in term ? 0 : Math.abs(theta[term.at])), 0);
}

/** A direction can be weak in the Hessian where the rounds of whitening saw its features spread. */
function stepFromSpread(direction: Float64Array, { inverse, seen }: Whitening): number {
  if (norm(direction) > CONSTANT_STRETCH) return TYPICAL_EFFECT;
  const whitened = timesTransposed(inverse.to2DArray(), direction);
  const spreads = seen.map((least) => dot(whitened, times(least.to2DArray(), whitened)));
  return TYPICAL_EFFECT / Math.sqrt(Math.max(0, ...spreads));
}

/** Simulated coverage falls after a longer last step, in log-odds: over the rows, and for a level. */
const LONGEST_STEP = { typical: 0.7, level: 1.5 };
/** Of the step's second order, the share that reaches a slope. Most goes to the intercept. */
const SECOND_ORDER = { slope: 0.1, intercept: 0.3 };
/** In noise deviations: the least count of a rarer outcome, and where its doubt equals the noise. */
const EVENTS = { least: 2, doubtful: 3 };

function logisticRemainder(
  { stage: { basis, theta }, whitening }: Settled,
  equations: NormalEquations,
  length: number,
  noiseSd: number,
  reasons: Reasons,
): Remainder {
  const inverse = whitening.inverse.to2DArray();
  const groups = groupsOf(basis);
  const whiten = (vector: Float64Array): Float64Array => timesTransposed(inverse, vector);
  const clearances = groups.map(({ vector, unit }) =>
    eventClearance({ vector: whiten(vector), unit: whiten(unit) }, whiten(theta), equations),
  );

  return ({ slopes, change, gain, own, gradient }) => {
    const felt = groups.map((group, j) => (dependsOn(slopes, group) ? clearances[j] : Infinity));
    const clearance = Math.min(...felt);
    if (clearance < EVENTS.least) return reasons.rare(groups[felt.indexOf(clearance)].feature);
    const levelSteps = basis.terms.map((term) =>
      'codes' in term ? 2 * norm(own.subarray(term.at, term.at + term.width)) : 0,
    );
    const t = Math.max(0, ...levelSteps);
    if (length > LONGEST_STEP.typical || t > LONGEST_STEP.level) return reasons.unsettled;
    const sd = Math.hypot(
      SECOND_ORDER[slopes[0] === 0 ? 'slope' : 'intercept'] * gain * length ** 2,
      // Where a level's outcome is rare, a linear step of t stands for log(1 + t).
      (change * t) / 2,
      // A count that is barely clear is more often one that noise has raised.
      noiseSd * norm(gradient) * (EVENTS.doubtful / clearance) ** 2,
    );
    return { sd };
  };
}

/** Errors in the fitted values, as shares of the score's band and of the step, set by simulation. */
const SMOOTHING = { band: 0.05, step: 0.05 };
/** Noise and a smooth peak can raise the density in a narrow band this far above the broad one. */
const SMOOTH_PEAK = 1.25;
const HEAPED =
  'Many outcomes seem to share one value at this quantile, as counts do. The interval is widened ' +
  'for that, but may still cover too little.';

/** `flatness` is the residuals' density in a broad band over that in the last one. */
function checkRemainder(
  { scoreBandwidth, curvatureBandwidth }: CheckLoss,
  length: number,
  flatness: number,
  reasons: Reasons,
): Remainder {
  if (length > curvatureBandwidth) return () => reasons.unsettled;
  // Smoothing moves a fit that lies on a heap by up to the bandwidth.
  const heaped = Math.max(0, 1 - SMOOTH_PEAK * flatness);
  const error = Math.hypot(
    SMOOTHING.band * scoreBandwidth,
    SMOOTHING.step * length + length ** 2 / 2,
    heaped ** 1.5 * Math.min(curvatureBandwidth, 3 * scoreBandwidth),
  );
  return ({ gain }) => ({ sd: gain * error, warnings: heaped > 1 / 3 ? [HEAPED] : [] });
}
