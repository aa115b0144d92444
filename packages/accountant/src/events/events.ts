import type { BootstrapSizes, ProfilePoint, SubsampleSizes } from '@dpboot/fdp';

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
