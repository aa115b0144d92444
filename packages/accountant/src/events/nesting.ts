import { DpbootError } from '@dpboot/numeric';
import type { PrivacyEvent } from './events.js';
import { flatten, type Flattened } from './flatten.js';

/** The work of the curves that have no closed form, in units of roughly equal time. */
const WORK = { composition: 1.5, groupsOfAnyCurve: 2, groupsOfEpsilonDelta: 1 / 64 };
/** Keeps the whole within a few seconds. */
const MAX_WORK = 7;

/** Refuses, before any is computed, an event with too many curves that have no closed form. */
export function checkNesting(root: PrivacyEvent): void {
  let work = 0;
  const visit = ({ parts }: Flattened): void => {
    for (const { event } of parts) {
      if (!('of' in event)) continue;
      const inner = flatten(event.of);
      const runs = inner.parts.reduce((sum, { times }) => sum + times, inner.mu > 0 ? 1 : 0);
      const kind = runs > 1 ? 'composition' : (inner.parts.at(0)?.event.kind ?? 'gaussian');
      if (kind === 'composition') work += WORK.composition;
      if (event.kind === 'bootstrap' && kind !== 'gaussian' && kind !== 'laplace') {
        const isSmall = kind === 'approximate' && (event.m ?? event.n) <= event.n;
        work += isSmall ? WORK.groupsOfEpsilonDelta : WORK.groupsOfAnyCurve;
      }
      if (work > MAX_WORK) throw tooCostly(`the nesting "${event.kind} of ${kind}"`);
      visit(inner);
    }
  };
  visit(flatten(root));
}

function tooCostly(nesting: string): DpbootError {
  const message =
    `cannot analyse ${nesting}: the event has too many distinct resamples of something other ` +
    'than Gaussian or Laplace noise. Use fewer of them, or nest them less deeply';
  return new DpbootError('UNSUPPORTED_EVENT', message, { argument: 'event' });
}
