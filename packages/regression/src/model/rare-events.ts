import { dot, norm } from '@dpboot/numeric';
import type { Basis, Term } from './basis.js';
import { matrixOf } from './moments.js';
import type { NormalEquations } from './normal-equations.js';
import { times } from './vectors.js';

/** Some of the rows: those where `vector`·x is positive. It is 0 on the rest. */
export interface Group {
  /** The index of the feature that picks them out, or −1 for everyone. */
  readonly feature: number;
  readonly vector: Float64Array;
  /** Its product with x is the constant on those rows. For a level it is 0 on the rest. */
  readonly unit: Float64Array;
}

/** Everyone, each level, and for each number the rows that are not at one of its bounds. */
export function groupsOf(basis: Basis): Group[] {
  const everyone = new Float64Array(basis.size).fill(1, 0, 1);
  const ofTerm = (term: Term, feature: number): Group[] => {
    // In the centred basis, two levels' unit vectors have the inner product −1/width.
    const sides =
      'codes' in term
        ? term.codes.map((code) => code.map((x) => (term.width * x) / basis.constant))
        : [[-1], [1]];
    return sides.map((side) => {
      const vector = everyone.slice();
      vector.set(side, term.at);
      const unit = 'codes' in term ? vector.map((x) => x / (term.width + 1)) : everyone;
      return { feature, vector, unit };
    });
  };
  return [{ feature: -1, vector: everyone, unit: everyone }, ...basis.terms.flatMap(ofTerm)];
}

/**
 * A lower bound on a group's count of its rarer outcome. With none, no finite logistic fit exists,
 * and the Hessian at a pilot can be clear of the noise all the same. But the group's score is then at
 * least its total of p·(1 − p) in size, and the release holds both.
 */
export function eventsIn(vector: Float64Array, { means, moments }: NormalEquations): number {
  const { size, constant } = moments.basis;
  return dot(vector, means.subarray(size), size) / constant - Math.abs(dot(vector, means, size));
}

/** Noise in a small group's mean log-odds could otherwise make up any count. */
const LARGEST_LOG_ODDS = 2;

/**
 * A sharper count, in deviations of its noise, where the constant is 1 and x is whitened. A rare
 * level's unit is then short, which puts little noise on its total H of p·(1 − p). With ℓ the
 * mean log-odds in that total, Jensen's inequality gives Σp ≥ H·(1 + e^ℓ) and Σ(1 − p) ≥ H·(1 + e^−ℓ).
 * So a score that points away from the rarer outcome's end casts little doubt.
 */
export function eventClearance(
  { vector, unit }: Pick<Group, 'vector' | 'unit'>,
  theta: Float64Array,
  equations: NormalEquations,
): number {
  const { size } = equations.moments.basis;
  const pulled = times(matrixOf(equations.means, size).to2DArray(), vector);
  const total = dot(unit, pulled);
  if (!(total > 0)) return 0;
  const logOdds = dot(theta, pulled) / total;
  const surplus = (logOdds < 0 ? 1 : -1) * dot(vector, equations.means, size);
  const common = total * (1 + Math.exp(Math.min(Math.abs(logOdds), LARGEST_LOG_ODDS)));
  const noise = Math.hypot(equations.scoreNoise(vector), equations.formNoise(vector, unit));
  return Math.min(total + surplus, common - surplus) / noise;
}

/** Whether a coefficient moves when the log-odds of the group alone do. */
export function dependsOn(slopes: Float64Array, { feature, vector }: Group): boolean {
  // Where the overlap is none, round-off leaves far less than this.
  return feature < 0 || Math.abs(dot(slopes, vector, slopes.length)) > 1e-12 * norm(slopes);
}
