import { dot, norm } from '@dpboot/numeric';
import type { Basis, Term } from './basis.js';
import type { NormalEquations } from './normal-equations.js';

/** Some of the rows: those where `vector`·x is positive. It is 0 on the rest. */
export interface Group {
  /** The index of the feature that picks them out, or −1 for everyone. */
  readonly feature: number;
  readonly vector: Float64Array;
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
      return { feature, vector };
    });
  };
  return [{ feature: -1, vector: everyone }, ...basis.terms.flatMap(ofTerm)];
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

/** Whether a coefficient moves when the log-odds of the group alone do. */
export function dependsOn(slopes: Float64Array, { feature, vector }: Group): boolean {
  // Where the overlap is none, round-off leaves far less than this.
  return feature < 0 || Math.abs(dot(slopes, vector, slopes.length)) > 1e-12 * norm(slopes);
}
