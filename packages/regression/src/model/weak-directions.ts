import { addScaled, clamp, dot, norm } from '@dpboot/numeric';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { NormalEquations } from './normal-equations.js';

/** Below about 3 noise deviations, simulated intervals from the inverse cover too little. */
const NOISE_CLEARANCE = 4;
/** A direction this clear has some spread, and at least its eigenvalue less the margin. */
const SOME_SPREAD = { clearance: 2.5, margin: 1.5 };
/** A level's own direction has 0.7 or more of its length among the levels. Noise gives far less. */
const AMONG_LEVELS = 0.5;
/** A coefficient is reported if weak directions would add at most this share to its variance. */
const LARGEST_LEAK = 0.25;

/** What a fit knows beyond its equations. Directions are unit vectors in their coordinates. */
export interface Background {
  /** The same change of θ in the model's basis, if the equations are in another. */
  inBasis?(direction: Float64Array): Float64Array;
  /** The most that one person adds to the direction's eigenvalue. */
  oneRow(direction: Float64Array): number;
  /** How far, typically, a level moves the fitted value from the middle of the levels. */
  readonly levelStep: number;
  /** How far the solution can be along a direction of numbers: `Infinity` if nothing bounds it. */
  numericStep(direction: Float64Array): number;
  /** Whether a step is too long for the equations to hold at its end. */
  isTooLong?(step: Float64Array): boolean;
}

/** One coefficient's part of the solution. */
export interface Part {
  /** A⁻¹ times its slopes, over the strong directions. */
  readonly pulled: Float64Array;
  readonly gradient: Float64Array;
  /** For not knowing the solution along the weak directions. */
  readonly extraSd: number;
}

/** The solution of equations that may be too weak in some directions. */
export interface Solution {
  /** Along every direction, shrunk towards 0 in the weak ones. */
  readonly step: Float64Array;
  /** Along the others alone. */
  readonly strongStep: Float64Array;
  /** For a coefficient that a weak direction decides, that direction in the model's basis. */
  partOf(slopes: Float64Array): Part | { readonly hiddenBy: Float64Array };
}

/**
 * Solves along the directions whose eigenvalues are clear of the noise, and of what one person could
 * make up. The unknown step along the rest reaches a coefficient only as far as it overlaps them, and
 * its interval is widened for that.
 *
 * This needs a bound on that step. A level has one, as its few people can differ only so much. A
 * number whose spread the noise hides has none: it may confound every other feature unseen, and no
 * finite interval is then valid.
 */
export function solveWhereStrong(equations: NormalEquations, background: Background): Solution {
  const { eigenvalues, eigenvectors, means } = equations;
  const thresholds: number[] = [];
  for (const [j, vector] of eigenvectors.entries()) {
    const threshold = NOISE_CLEARANCE * eigenvalueNoise(equations, j) + background.oneRow(vector);
    if (eigenvalues[j] > threshold && !background.isTooLong?.(equations.solve(means, 0, j))) break;
    thresholds.push(Math.max(threshold, eigenvalues[j]));
  }

  const weak = eigenvectors.slice(0, thresholds.length);
  const strongStep = equations.solve(means, 0, weak.length);
  const step = strongStep.slice();
  const guesses = byKind(weak, equations, background).map((direction) =>
    guessAlong(direction, equations, background),
  );
  for (const { direction, mean } of guesses) addScaled(step, mean, direction);
  const hiddenBy = (direction: Float64Array) => ({
    hiddenBy: background.inBasis?.(direction) ?? direction,
  });
  const unbounded = guesses.find(({ sd }) => !(sd < Infinity));

  const partOf: Solution['partOf'] = (slopes) => {
    const pulled = equations.solve(slopes, 0, weak.length);
    const leaks = weak.map((vector, j) => dot(vector, slopes) ** 2 / thresholds[j]);
    if (leaks.reduce((sum, leak) => sum + leak, 0) > LARGEST_LEAK * dot(pulled, slopes)) {
      return hiddenBy(weak[leaks.indexOf(Math.max(...leaks))]);
    }
    if (unbounded) return hiddenBy(unbounded.direction);
    // The overlap is itself noisy, by the matrix's noise between the two directions.
    const errors = guesses.map(
      ({ direction, sd }) =>
        sd * Math.hypot(dot(direction, slopes), equations.formNoise(pulled, direction)),
    );
    return { pulled, gradient: equations.gradient(pulled, step), extraSd: Math.hypot(...errors) };
  };
  return { step, strongStep, partOf };
}

/** A noisy score is this many deviations from 0 by chance about once in a hundred. */
const SCORE_CLEARANCE = 2.5;
/** The share of the whole score that noise in the direction itself can lend it. */
const BORROWED_SCORE = 0.05;

/**
 * A bound on the step along a direction, from its score at any θ. A score shows spread long before
 * an eigenvalue does, being linear in it. The step times the score is what the direction explains,
 * which is typically at most `explained`.
 */
export function stepFromScore(
  direction: Float64Array,
  equations: NormalEquations,
  explained: number,
): number {
  const score = equations.means.subarray(0, direction.length);
  const doubt = SCORE_CLEARANCE * equations.scoreNoise(direction) + BORROWED_SCORE * norm(score);
  return explained / Math.max(Math.abs(dot(direction, score)) - doubt, 0);
}

/** The noise on eigenvalue j. Its coupling to another direction counts as far as that is weak too. */
function eigenvalueNoise(equations: NormalEquations, j: number): number {
  const { eigenvalues, eigenvectors } = equations;
  const couplings = eigenvectors.map((other, k) => {
    const share = k <= j || eigenvalues[k] <= 0 ? 1 : clamp(eigenvalues[j] / eigenvalues[k], 0, 1);
    return share * equations.formNoise(eigenvectors[j], other) ** 2;
  });
  return Math.sqrt(couplings.reduce((sum, term) => sum + term));
}

/** A direction in the model's basis, with 0 for every entry that codes no level. */
function levelEntries(direction: Float64Array, equations: NormalEquations, background: Background) {
  const step = background.inBasis?.(direction) ?? direction;
  const entries = new Float64Array(step.length);
  for (const term of equations.moments.basis.terms) {
    if ('codes' in term) entries.set(step.subarray(term.at, term.at + term.width), term.at);
  }
  return entries;
}

/** Noise mixes the weak directions. This turns them so that those of numbers stand apart. */
function byKind(
  weak: readonly Float64Array[],
  equations: NormalEquations,
  background: Background,
): readonly Float64Array[] {
  if (weak.length < 2) return weak;
  const levels = new Matrix(weak.map((vector) => levelEntries(vector, equations, background)));
  const overlaps = levels.mmul(levels.transpose());
  const turn = new EigenvalueDecomposition(overlaps, { assumeSymmetric: true }).eigenvectorMatrix;
  const turned = turn.transpose().mmul(new Matrix(weak));
  return weak.map((_, j) => Float64Array.from(turned.getRow(j)));
}

/** The step along a weak direction: its best linear guess from the noisy equation, and the error. */
function guessAlong(direction: Float64Array, equations: NormalEquations, background: Background) {
  const eigenvalue = equations.quadraticForm(direction);
  const matrixSd = equations.formNoise(direction, direction);
  const score = dot(direction, equations.means);
  const scoreSd = equations.scoreNoise(direction);

  const amongLevels = norm(levelEntries(direction, equations, background));
  const hasSpread = eigenvalue > SOME_SPREAD.clearance * matrixSd;
  const least = eigenvalue - SOME_SPREAD.margin * matrixSd;
  const prior = Math.min(
    hasSpread ? (2 * Math.hypot(score, scoreSd)) / least : Infinity,
    amongLevels >= AMONG_LEVELS
      ? background.levelStep / equations.moments.basis.constant / amongLevels
      : background.numericStep(direction),
  );
  if (prior === Infinity) return { direction, mean: 0, sd: Infinity };
  const signal = (eigenvalue * prior) ** 2;
  const noise = scoreSd ** 2 + (SOME_SPREAD.margin * matrixSd * prior) ** 2;
  const mean = (eigenvalue * prior ** 2 * score) / (signal + noise);
  // A step that was set aside for its length is no surer than its own size.
  const sd = Math.max(prior * Math.sqrt(noise / (signal + noise)), Math.abs(mean));
  return { direction, mean, sd };
}
