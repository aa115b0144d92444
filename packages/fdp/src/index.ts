/**
 * Tradeoff functions of f-differential privacy, and their algebra.
 *
 * @module @dpboot/fdp
 */
export { DpbootError, type ErrorCode } from '@dpboot/numeric';
export { type BootstrapSizes, bootstrapTradeoff } from './bootstrap.js';
export { type BerryEsseenBand, berryEsseenBand, bootstrapLimitFactor } from './central-limit.js';
export { profilePoints, tradeoffFromProfile } from './duality.js';
export { groupTradeoff } from './group.js';
export { mixtureTradeoff } from './mixture.js';
export { type LossMoments, lossMoments, renyiDivergence } from './moments.js';
export {
  approximateTradeoff,
  identityTradeoff,
  tradeoffFromDistributions,
  tradeoffFromPoints,
  type TradeoffPoint,
} from './piecewise-linear.js';
export type { ProfilePoint } from './profile.js';
export { gaussianTradeoff, laplaceTradeoff } from './shift-families.js';
export { type SubsampleSizes, subsampleTradeoff } from './subsample.js';
export { symmetricTradeoff } from './symmetry.js';
export type { Tradeoff } from './tradeoff.js';
