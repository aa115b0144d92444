export { shortfall } from './critical-share.js';
export { roundingLoss } from './forecast.js';
export { justAbove, justBelow, roundest } from './round-numbers.js';
export { countBelow } from './ruler.js';
export { risingShares } from './sighting.js';
