export {
  addToTail,
  CAP_ADVICE,
  CAP_SETTING,
  capNotes,
  type CapOption,
  checkCap,
  chooseCap,
  freeCap,
  SET_ASIDE,
  TAIL_SHAPE,
} from './cap.js';
export { capGrowth, plentyOf, roundCap, shareFactor, WHITEN_AND_CAP } from './rounds.js';
export {
  eigenvalueFloor,
  refineWhitening,
  startWhitening,
  transformed,
  whitenBy,
  type Whitening,
} from './whitening.js';
