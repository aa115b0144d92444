/**
 * Special functions, root finding and argument checks for the other dpboot packages.
 *
 * @module @dpboot/numeric
 */
export {
  checkChoice,
  checkFinite,
  checkInteger,
  checkNonNegative,
  checkObject,
  checkOpenProbability,
  checkPositive,
  checkProbability,
  invalidArgument,
  showValue,
} from './checks.js';
export { chiSquareCdf, chiSquareQuantile } from './chi-square.js';
export { clamp } from './clamp.js';
export { DpbootError, type ErrorCode } from './error.js';
export { millsRatio, normalCdf, normalLogCdf, normalPdf, normalQuantile } from './normal.js';
export { printable } from './printable.js';
export { findRoot } from './root.js';
export { logGamma } from './special-functions.js';
export { addScaled, dot, norm } from './vectors.js';
