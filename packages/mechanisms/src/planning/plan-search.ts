import { clamp } from '@dpboot/numeric';
import { type GaussianBudget, spendModel } from './spend-model.js';
import {
  estimateVariance,
  MAX_VARIANCE,
  rawVarianceError,
  replicateVariance,
  softPositive,
  TYPICAL_VARIANCES,
  unseenVariance,
  type VarianceModel,
} from './variance-model.js';

/** All that the choice of a plan depends on. Every value is public. */
export interface PlanProblem {
  readonly n: number;
  readonly dimension: number;
  readonly isLinear: boolean;
  readonly rowCost: number;
  readonly leastResampleSize: number;
  /** The sensitivity is taken to fall as rows^−decay. It is 1 for means. */
  readonly decay: number;
  /** The user's own choices. */
  readonly resampleSize?: number;
  readonly replicates?: number;
  readonly centre?: 'replicates' | 'separate';
}

/** A plan before the accountant has scaled its noise. */
export interface PlanChoice {
  readonly resampleSize: number;
  readonly replicates: number;
  readonly replicateMu: number;
  /** 0 when the centre is the replicates' mean. */
  readonly centreMu: number;
}

const REPLICATE_CHOICES = [50, 100, 200, 500, 1000, 2000, 5000, 10_000];
/** Shares of μ² for a separate centre. */
const CENTRE_SHARES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];
const SIZE_STEP = 1.25;
/** The work of one exact noise value, in draws of a plain mean. */
const NOISE_COST = 200;
/** A scattered draw also waits for memory: about one unit of work for this many rows, up to a limit. */
const MEMORY_WAIT = { rows: 3e5, most: 30 };
/** Large data is asked about rare events: this many of them, but no rarer than one in 100,000. */
const RARE_EVENTS = { count: 100, leastVariance: 1e-5 };
/** The cap on the work of the replicates, whatever n is. It keeps a release within its size limit too. */
const MAX_WORK = 1e9;
/**
 * Ten times the work must narrow the interval by about this share, on average over the typical
 * variances. The smallest of them gain most, so ordinary data loses under 1% by it.
 */
const WORK_PRICE = 0.04;
/** Work is free below this, about a millisecond, plus what it takes to read the rows anyway. */
const FREE_WORK = 1e6;
/** The calibrated margin at usual levels, in standard errors. */
const TYPICAL_MARGIN = 1.15;
const TYPICAL_Z = 1.8;

/** The plan with the least predicted width over the typical variances, with a price on work. */
export function searchPlan(
  problem: PlanProblem,
  budget: GaussianBudget,
  pilotShare: number,
): PlanChoice {
  const { n } = problem;
  const pilotMu = budget.mu * Math.sqrt(pilotShare);
  const centres = centreShares(problem).map((share) => {
    const centreMu = budget.mu * Math.sqrt(share * (1 - pilotShare));
    return { centreMu, otherMu: Math.hypot(centreMu, pilotMu) };
  });
  const shapes = affordableShapes(problem).map(({ resampleSize, replicates, work }) => {
    const model = spendModel(budget, n, resampleSize, replicates);
    const price = WORK_PRICE * Math.log10(1 + work / (FREE_WORK + n * problem.rowCost));
    const weigh = (centreMu: number, replicateMu: number) => {
      const choice = { resampleSize, replicates, replicateMu, centreMu };
      return { choice, cost: meanLogWidth(problem, choice) + price };
    };
    // More μ never widens, so the ceiling on μ puts a floor under the cost.
    const floors = centres.map(
      ({ centreMu, otherMu }) => weigh(centreMu, model.ceiling(otherMu)).cost,
    );
    return { model, weigh, floors, floor: Math.min(...floors) };
  });

  let best: { choice: PlanChoice; cost: number } | undefined;
  for (const { model, weigh, floors } of shapes.sort((a, b) => a.floor - b.floor)) {
    for (const [index, { centreMu, otherMu }] of centres.entries()) {
      if (best && floors[index] > best.cost) continue;
      const plan = weigh(centreMu, model.guess(otherMu));
      if (!best || plan.cost < best.cost) best = plan;
    }
  }
  return (best as NonNullable<typeof best>).choice;
}

/** Never empty: when the user's own choices pass the cap, the cheapest shape remains. */
function affordableShapes(problem: PlanProblem) {
  const sizes = problem.resampleSize ? [problem.resampleSize] : sizeChoices(problem);
  const drawCost = problem.rowCost + Math.min(problem.n / MEMORY_WAIT.rows, MEMORY_WAIT.most);
  const shapes = (problem.replicates ? [problem.replicates] : REPLICATE_CHOICES).flatMap(
    (replicates) =>
      sizes.map((resampleSize) => {
        const each = resampleSize * drawCost + problem.dimension * NOISE_COST;
        return { resampleSize, replicates, work: replicates * each };
      }),
  );
  return shapes.filter(({ work }, index) => index === 0 || work <= MAX_WORK);
}

function sizeChoices({ n, leastResampleSize }: PlanProblem): number[] {
  const sizes = [];
  for (let size = leastResampleSize; size < n; size = Math.ceil(size * SIZE_STEP)) sizes.push(size);
  return [...sizes, n];
}

function centreShares({ centre, isLinear }: PlanProblem): number[] {
  if (centre === 'replicates') return [0];
  // Small resamples of a statistic that is not linear are biased, and so is their mean.
  return centre === undefined && isLinear ? [0, ...CENTRE_SHARES] : CENTRE_SHARES;
}

function meanLogWidth({ n, decay, dimension }: PlanProblem, choice: PlanChoice): number {
  const { resampleSize, replicates, centreMu } = choice;
  const noiseSd = (n / resampleSize) ** decay / n / choice.replicateMu;
  const model: VarianceModel = {
    n,
    resampleSize,
    replicates,
    centre: centreMu > 0 ? 'separate' : 'replicates',
    noiseSd,
    centreNoiseSd: centreMu > 0 ? 1 / (n * centreMu) : noiseSd / Math.sqrt(replicates),
  };
  const unseen = unseenVariance(model, TYPICAL_Z);
  const rare = clamp(RARE_EVENTS.count / n, RARE_EVENTS.leastVariance, TYPICAL_VARIANCES[0]);
  let sum = 0;
  for (let i = 0; i < TYPICAL_VARIANCES.length; i++) {
    // The coordinates of a vector share its sensitivity, so each varies less.
    const v = (i === 0 ? rare : TYPICAL_VARIANCES[i]) / Math.sqrt(dimension);
    const margin = TYPICAL_MARGIN * rawVarianceError(model, replicateVariance(model, v));
    const estimate = Math.min(softPositive(v, margin) + unseen, 1.1 * MAX_VARIANCE);
    sum += Math.log(estimateVariance(model, estimate)) / 2;
  }
  return sum / TYPICAL_VARIANCES.length;
}
