import type { Unresolved } from '@dpboot/mechanisms/internal';
import { showValue } from '@dpboot/numeric';
import type { Basis, Term } from '../model/basis.js';
import type { Model } from '../model/features.js';
import type { NormalEquations } from '../model/normal-equations.js';
import { dot, norm } from '../model/vectors.js';

/** At this many deviations of noise, a group with no events is missed in under 1% of releases. */
const EVENT_CLEARANCE = 2.5;

/**
 * Finds a group that may have only one outcome, for which no finite fit exists. Its Hessian at the
 * pilot can be clear of the noise when its events are not. With one outcome, a group's score is at
 * least its total of p·(1 − p) in size, and the release holds both.
 */
export function lackOfEvents(
  { features }: Model,
  basis: Basis,
  { means }: NormalEquations,
  noiseSd: number,
): Unresolved | undefined {
  const { size, constant } = basis;
  const firstRow = means.subarray(size);
  const isDoubtful = (group: Float64Array): boolean =>
    dot(group, firstRow, size) / constant - Math.abs(dot(group, means, size)) <=
    EVENT_CLEARANCE * noiseSd * norm(group);

  const everyone = new Float64Array(size).fill(1, 0, 1);
  const index = basis.terms.findIndex((term) => groupsOf(term, basis).some(isDoubtful));
  const isOverall = isDoubtful(everyone);
  if (!isOverall && index < 0) return undefined;
  const where = isOverall ? '' : ` for some values of ${showValue(features[index].name)}`;
  const warning =
    `One of the two outcomes is too rare${where} to be told from never, so the interval is the ` +
    'whole range. More rows, a larger budget, fewer levels, or a penalty would help.';
  return { warning };
}

/**
 * Vectors a for which a·x is positive in one group of rows and 0 in the rest. The groups are the
 * levels of a categorical feature, and the rows that are not at one bound of a numeric feature.
 */
function groupsOf(term: Term, { size, constant }: Basis): Float64Array[] {
  // In the centred basis, two levels' unit vectors have the inner product −1/width.
  const sides =
    'codes' in term
      ? term.codes.map((code) => code.map((x) => (term.width * x) / constant))
      : [[-1], [1]];
  return sides.map((side) => {
    const group = new Float64Array(size).fill(1, 0, 1);
    group.set(side, term.at);
    return group;
  });
}
