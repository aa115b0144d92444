import {
  type BootstrapSizes,
  profilePoints,
  type SubsampleSizes,
  type Tradeoff,
} from '@dpboot/fdp';
import { checkObject } from '@dpboot/numeric';
import type {
  ApproximateEvent,
  BootstrapEvent,
  ComposeEvent,
  GaussianEvent,
  LaplaceEvent,
  PrivacyEvent,
  RepeatEvent,
  SubsampleEvent,
  TradeoffEvent,
} from './events.js';
import { readEvent } from './parse-event.js';

const checked = <Event extends PrivacyEvent>(event: Event): Event => readEvent(event, '') as Event;

/** Gaussian noise whose standard deviation is the ℓ2 sensitivity over `mu`. */
export function gaussianEvent(mu: number): GaussianEvent {
  return checked({ kind: 'gaussian', mu });
}

/** Laplace noise whose scale is the ℓ1 sensitivity over `epsilon`. */
export function laplaceEvent(epsilon: number): LaplaceEvent {
  return checked({ kind: 'laplace', epsilon });
}

/** Any (ε, δ)-DP mechanism. */
export function approximateEvent(epsilon: number, delta: number): ApproximateEvent {
  return checked({ kind: 'approximate', epsilon, delta });
}

/**
 * A mechanism with the tradeoff function `f`, stored as points of its profile on the safe side.
 * If f is not symmetric, the event covers both f and its inverse.
 *
 * @example
 * ```ts
 * import { account, repeatEvent, tradeoffEvent, tradeoffFromDistributions } from '@dpboot/accountant';
 *
 * const answer = tradeoffEvent(tradeoffFromDistributions([0.5, 0.3, 0.2], [0.4, 0.3, 0.3]));
 * account(repeatEvent(answer, 50)).epsilon(1e-6).upper;
 * ```
 */
export function tradeoffEvent(f: Tradeoff): TradeoffEvent {
  return checked({ kind: 'tradeoff', profile: profilePoints(f) });
}

/** `of`, run on m of n rows drawn without replacement. */
export function subsampleEvent(of: PrivacyEvent, sizes: SubsampleSizes): SubsampleEvent {
  checkObject('sizes', sizes, ['n', 'm']);
  return checked({ kind: 'subsample', n: sizes.n, m: sizes.m, of });
}

/** `of`, run on m rows drawn with replacement from n. m defaults to n. */
export function bootstrapEvent(of: PrivacyEvent, sizes: BootstrapSizes): BootstrapEvent {
  checkObject('sizes', sizes, ['n', 'm']);
  return checked({ kind: 'bootstrap', n: sizes.n, m: sizes.m, of });
}

/** `of`, run `times` times. A resample inside it is drawn afresh each time. */
export function repeatEvent(of: PrivacyEvent, times: number): RepeatEvent {
  return checked({ kind: 'repeat', times, of });
}

/** All of `events`, run on the same data. */
export function composeEvents(events: readonly PrivacyEvent[]): ComposeEvent {
  return checked({ kind: 'compose', events });
}
