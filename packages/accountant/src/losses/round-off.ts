/** Bounds the relative error of one step's profile and tilted masses; the tests hold a Gaussian's to a fifth of it. */
export const RELATIVE_ERROR = 2e-12;
/** Bounds the relative error of a loss, from the few operations that map it between scales. */
export const LOSS_ERROR = 16 * Number.EPSILON;
/** Probabilities below this may have underflowed, so each step is charged it in full. */
export const UNDERFLOW = 1e-300;
