/**
 * Tradeoff functions of f-differential privacy, and their algebra.
 *
 * @module @dpboot/fdp
 */
export { DpbootError, type ErrorCode } from '@dpboot/numeric';
export { type BootstrapSizes, bootstrapTradeoff } from './operations/bootstrap.js';
export {
  type BerryEsseenBand,
  berryEsseenBand,
  bootstrapLimitFactor,
} from './limits/central-limit.js';
export { profilePoints, tradeoffFromProfile } from './curves/duality.js';
export { groupTradeoff } from './operations/group.js';
export { mixtureTradeoff } from './operations/mixture.js';
export { type LossMoments, lossMoments, renyiDivergence } from './limits/moments.js';
export {
  approximateTradeoff,
  identityTradeoff,
  tradeoffFromDistributions,
  tradeoffFromPoints,
  type TradeoffPoint,
} from './curves/piecewise-linear.js';
export type { ProfilePoint } from './curves/profile.js';
export { gaussianTradeoff, laplaceTradeoff } from './curves/shift-families.js';
export { type SubsampleSizes, subsampleTradeoff } from './operations/subsample.js';
export { symmetricTradeoff } from './curves/symmetry.js';
export type { Tradeoff } from './curves/tradeoff.js';
