import { bootstrapLimitFactor } from '@dpboot/fdp';
import { DpbootError } from '@dpboot/numeric';
import type { PrivacyEvent } from './events/events.js';
import { flatten } from './events/flatten.js';

/** The μ of a checked event by the limit theorem, which covers full bootstraps of Gaussians. */
export function asymptoticMu(event: PrivacyEvent): number {
  const { mu, parts } = flatten(event);
  return parts.reduce((total, { event: part, times }) => {
    if (part.kind !== 'bootstrap') throw uncovered(`a ${part.kind} event`);
    if ((part.m ?? part.n) !== part.n) throw uncovered('a bootstrap with m other than n');
    const inner = flatten(part.of);
    if (inner.parts.length > 0) throw uncovered(`a bootstrap of a ${inner.parts[0].event.kind}`);
    return Math.hypot(total, bootstrapLimitFactor() * Math.sqrt(times) * inner.mu);
  }, mu);
}

function uncovered(what: string): DpbootError {
  const message = `asymptotic accounting does not cover ${what}. Use { mu, delta } or { epsilon, delta }`;
  return new DpbootError('UNSUPPORTED_EVENT', message, { argument: 'privacy' });
}
