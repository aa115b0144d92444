/**
 * A certified privacy accountant for resampling and composition. It also exports all of
 * `@dpboot/fdp`, so that it is the only package to install.
 *
 * @module @dpboot/accountant
 */
export * from '@dpboot/fdp';
export { account, type CertifiedBounds, type PrivacyAccount } from './account.js';
export { type Budget, createBudget } from './budget.js';
export { calibrate, type CalibrateOptions } from './calibrate.js';
export {
  approximateEvent,
  bootstrapEvent,
  composeEvents,
  gaussianEvent,
  laplaceEvent,
  repeatEvent,
  subsampleEvent,
  tradeoffEvent,
} from './events/constructors.js';
export type {
  ApproximateEvent,
  BootstrapEvent,
  ComposeEvent,
  GaussianEvent,
  LaplaceEvent,
  PrivacyEvent,
  RepeatEvent,
  SubsampleEvent,
  TradeoffEvent,
} from './events/events.js';
export { parseEvent } from './events/parse-event.js';
export {
  type AsymptoticMu,
  type EpsilonDelta,
  equivalentMu,
  type MuDelta,
  parsePrivacyTarget,
  type PrivacyTarget,
} from './target.js';
