import {
  type BootstrapSizes,
  type ProfilePoint,
  profilePoints,
  type SubsampleSizes,
  type Tradeoff,
} from '@dpboot/fdp';
import { checkObject } from '@dpboot/numeric';
import { readEvent } from './parse-event.js';

/** Gaussian noise, or any other μ-GDP mechanism. */
export interface GaussianEvent {
  /** Names the kind. */
  readonly kind: 'gaussian';
  /** The ℓ2 sensitivity over the noise's standard deviation. */
  readonly mu: number;
}

/** Laplace noise. */
export interface LaplaceEvent {
  /** Names the kind. */
  readonly kind: 'laplace';
  /** The ℓ1 sensitivity over the noise's scale. */
  readonly epsilon: number;
}

/** Any (ε, δ)-DP mechanism. With δ = 0 it is pure ε-DP. */
export interface ApproximateEvent extends ProfilePoint {
  /** Names the kind. */
  readonly kind: 'approximate';
}

/** A mechanism with a tradeoff function of your own. */
export interface TradeoffEvent {
  /** Names the kind. */
  readonly kind: 'tradeoff';
  /** (ε, δ) guarantees that all hold. */
  readonly profile: readonly ProfilePoint[];
}

/** An event that sees only m of n rows, drawn in secret without replacement. */
export interface SubsampleEvent extends SubsampleSizes {
  /** Names the kind. */
  readonly kind: 'subsample';
  /** What runs on the sample. */
  readonly of: PrivacyEvent;
}

/** An event that sees only m rows, drawn in secret with replacement from n. */
export interface BootstrapEvent extends BootstrapSizes {
  /** Names the kind. */
  readonly kind: 'bootstrap';
  /** What runs on the resample. */
  readonly of: PrivacyEvent;
}

/** An event that runs several times, with fresh randomness. */
export interface RepeatEvent {
  /** Names the kind. */
  readonly kind: 'repeat';
  /** How often. */
  readonly times: number;
  /** What runs. */
  readonly of: PrivacyEvent;
}

/** Events that run on the same data. Each may use the answers of those before it. */
export interface ComposeEvent {
  /** Names the kind. */
  readonly kind: 'compose';
  /** What runs. */
  readonly events: readonly PrivacyEvent[];
}

/** What was done to the data, as plain JSON. Neighbouring data sets differ by replacing one row. */
export type PrivacyEvent =
  | GaussianEvent
  | LaplaceEvent
  | ApproximateEvent
  | TradeoffEvent
  | SubsampleEvent
  | BootstrapEvent
  | RepeatEvent
  | ComposeEvent;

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
