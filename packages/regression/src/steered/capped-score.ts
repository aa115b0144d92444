import {
  addToTail,
  type Evaluator,
  type Kernel,
  portableKernel,
  type Sample,
  SET_ASIDE,
  type Shape,
  TAIL_SHAPE,
} from '@dpboot/mechanisms/internal';
import type { Basis } from '../model/basis.js';
import { type Moments, upperTriangle } from '../model/moments.js';
import { blockArray, RowBlock } from '../model/row-block.js';
import type { Rows } from '../model/vectors.js';
import { checkSlope, type Derivatives, differentiate, largestSlope, type Loss } from './losses.js';

/** Where a stage looks, and how much one person may add. All of it is public or released. */
export interface Stage {
  /** Its constant is 1. */
  readonly basis: Basis;
  /** The rows of W, lower triangular, for z = W·x. */
  readonly transform: Rows;
  readonly theta: Float64Array;
  readonly loss: Loss;
  /** C, on the norm of a person's score ψ·z. */
  readonly scoreCap: number;
  /** K, on the norm of their curvature h·zzᵀ. */
  readonly curvatureCap: number;
  /** Adds ψ², from which the residuals' scale is found. */
  readonly hasSpread?: true;
  /**
   * For the logistic loss: ω is that of the less likely outcome, whichever came, and so is no larger.
   * Capping only the surprises would steepen the fit, while this leaves a true model's unchanged.
   */
  readonly isBlind?: true;
  /** For the check loss: the score is ψ·x, and nobody's is capped. See {@link weighPlainly}. */
  readonly isPlain?: true;
}

/**
 * A person adds (s, √2·A), with s = ω·ψ·z/C, and A the matrix ω·h·zzᵀ/K in the Frobenius norm, beside
 * ω·ψ²/K if the stage has it. Their weight ω ≤ 1 keeps ‖s‖² + ‖A‖² ≤ 1. As h ≥ 0, two
 * people's A have an inner product of at least 0. So their vectors are at most
 * 2‖s‖² + 2‖s'‖² + 2‖A‖² + 2‖A'‖² ≤ 4 apart, squared: the curvature rides along with the score.
 *
 * That holds for any W, θ and caps, and however z, ψ and h were rounded, since ω is found from the
 * computed ones. Finding ω and forming the products take under 100 roundings for 64 coefficients,
 * and `meanSensitivity` allows each term a thousand.
 */
export function scoreShape(size: number, hasSpread = false): Shape {
  const dimension = (size * (size + 3)) / 2 + +hasSpread;
  return { dimension, diameter: 2, radius: Math.SQRT2, magnitude: Math.SQRT2 };
}

/** What each of the plain means is multiplied by. An entry off the diagonal stands for two. */
export function stageMoments({ basis, scoreCap, curvatureCap, hasSpread }: Stage): Moments {
  const weights = [
    ...Array<number>(basis.size).fill(1 / scoreCap),
    ...upperTriangle(basis.size).map(([j, k]) => (j === k ? Math.SQRT2 : 2) / curvatureCap),
    ...(hasSpread ? [Math.SQRT2 / curvatureCap] : []),
  ];
  return { basis, weights: Float64Array.from(weights) };
}

/** The stage's score and curvature. */
export function stageKernel(stage: Stage): Kernel {
  const { dimension } = scoreShape(stage.basis.size, stage.hasSpread);
  return portableKernel(import.meta.url, stageEvaluator, dimension, stage);
}

/** A histogram of the scores' norms from the stage's cap up, and the count of extreme features. */
export function tailKernel(stage: Stage): Kernel {
  return portableKernel(import.meta.url, tailEvaluator, TAIL_SHAPE.dimension, stage);
}

/** A run of rows in whitened coordinates, with the loss's derivatives. */
class WhitenedBlock extends RowBlock implements Derivatives {
  readonly leverages = blockArray();
  readonly slopes = blockArray();
  readonly curvatures = blockArray();

  constructor(
    columns: readonly Float64Array[],
    private readonly stage: Stage,
  ) {
    super(columns, stage.basis);
  }

  /** Takes the rows, still as x. */
  take(sample: Sample): void {
    this.load(sample, 0);
    this.predict(this.stage.theta);
  }

  /** Replaces x by z, from the last entry down since W is lower triangular. */
  whiten(): void {
    const { x, leverages, length, stage } = this;
    leverages.fill(1, 0, length);
    for (let j = x.length - 1; j > 0; j--) whitenEntry(x, j, stage.transform[j], leverages, length);
    differentiate(stage.loss, this, this);
  }
}

function whitenEntry(
  x: readonly Float64Array[],
  j: number,
  row: readonly number[],
  leverages: Float64Array,
  length: number,
): void {
  const z = x[j];
  const shift = row[0];
  const scale = row[j];
  for (let i = 0; i < length; i++) z[i] = shift + scale * z[i];
  // Two entries a pass halve the traffic to memory.
  for (let k = 1; k < j; k += 2) {
    const first = x[k];
    const second = x[k + 1 < j ? k + 1 : k];
    const a = row[k];
    const b = k + 1 < j ? row[k + 1] : 0;
    for (let i = 0; i < length; i++) z[i] += a * first[i] + b * second[i];
  }
  for (let i = 0; i < length; i++) leverages[i] += z[i] * z[i];
}

/** @public Worker threads load it by name. */
export function stageEvaluator(columns: readonly Float64Array[], stage: Stage): Evaluator {
  const block = new WhitenedBlock(columns, stage);
  const { weights } = stageMoments(stage);
  const plain = new Float64Array(weights.length);
  return {
    kind: 'means',
    add(sample, sums) {
      block.take(sample);
      if (stage.isPlain) weighPlainly(block, stage, plain);
      else {
        block.whiten();
        const spread = weigh(block, stage);
        if (stage.hasSpread) plain[plain.length - 1] = spread;
        block.addFirstMoments(block.slopes, plain);
      }
      block.addSecondMoments(block.curvatures, plain);
      for (let j = 0; j < plain.length; j++) sums[j] += weights[j] * plain[j];
      plain.fill(0);
    },
  };
}

/** Multiplies each slope and curvature by the row's weight and its ω. Returns the sum of ω·ψ². */
function weigh(block: WhitenedBlock, stage: Stage): number {
  const { scoreCap, curvatureCap, hasSpread, isBlind } = stage;
  const { leverages, slopes, curvatures, weights, length } = block;
  const [byScore, byCurvature] = [1 / scoreCap ** 2, 1 / curvatureCap];
  const bySpread = hasSpread ? byCurvature : 0;
  let spread = 0;
  for (let i = 0; i < length; i++) {
    const slope = Math.abs(slopes[i]);
    const squared = isBlind && slope < 1 / 2 ? (1 - slope) * (1 - slope) : slope * slope;
    const matrix = curvatures[i] * leverages[i] * byCurvature;
    const last = squared * bySpread;
    const size = squared * leverages[i] * byScore + matrix * matrix + last * last;
    const weight = size > 1 ? weights[i] / Math.sqrt(size) : weights[i];
    slopes[i] *= weight;
    curvatures[i] *= weight;
    spread += weight * squared;
  }
  return spread;
}

/** A person this many deviations out in one feature is too common to cap, and too rare to see. */
const FAR_OUT = 4;

/** The least C for a loss whose slope is bounded, where it costs little. */
export function leastScoreCap({ terms }: Basis, loss: Loss): number {
  return loss.kind === 'squares'
    ? 0
    : largestSlope(loss, 0) * Math.sqrt(terms.length + FAR_OUT ** 2);
}

/** The most that ‖A‖ is in a stage of the check loss, by the choice of K. */
export const CURVATURE_ROOM = 0.5;

/** The C at which a plain score, of norm at most max(τ, 1 − τ)·√(d + 1), leaves A its room. */
export function plainScoreCap({ terms }: Basis, tau: number): number {
  return Math.max(tau, 1 - tau) * Math.sqrt((terms.length + 1) / (1 - CURVATURE_ROOM ** 2));
}

/**
 * Adds everyone's whole score in x, and weighs the curvatures. With {@link plainScoreCap} as C and
 * ‖A‖ held to its room, ‖s‖² + ‖A‖² ≤ 1 again.
 */
function weighPlainly(block: WhitenedBlock, stage: Stage, plain: Float64Array): void {
  const { loss, curvatureCap } = stage;
  if (loss.kind !== 'check') throw new Error('only the check loss has a bounded plain score');
  const { outcome, fitted, leverages, slopes, curvatures, weights, length } = block;
  for (let i = 0; i < length; i++) {
    slopes[i] = weights[i] * checkSlope(loss, (outcome[i] - fitted[i]) / loss.scale);
  }
  block.addFirstMoments(slopes, plain);
  block.whiten();
  const most = CURVATURE_ROOM * curvatureCap;
  for (let i = 0; i < length; i++) {
    curvatures[i] = weights[i] * Math.min(curvatures[i], most / leverages[i]);
  }
}

/** @public Worker threads load it by name. */
export function tailEvaluator(columns: readonly Float64Array[], stage: Stage): Evaluator {
  const block = new WhitenedBlock(columns, stage);
  const { loss, scoreCap, curvatureCap } = stage;
  const leverageCap = loss.kind === 'check' ? loss.leverageCap : Infinity;
  return {
    kind: 'means',
    add(sample, sums) {
      block.take(sample);
      block.whiten();
      const { leverages, slopes, curvatures, weights, length } = block;
      for (let i = 0; i < length; i++) {
        if (leverages[i] > leverageCap || curvatures[i] * leverages[i] > curvatureCap) {
          sums[SET_ASIDE] += weights[i];
        } else addToTail(sums, (slopes[i] / scoreCap) ** 2 * leverages[i], weights[i]);
      }
    },
  };
}
