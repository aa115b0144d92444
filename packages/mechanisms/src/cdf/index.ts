// The mathematics of a noisy distribution function, which releases and intervals share. It sees no row.
export { roundingLoss, shortfall } from './critical-share.js';
export { justAbove, justBelow, roundest } from './round-numbers.js';
export { countBelow } from './ruler.js';
export { risingShares } from './sighting.js';
