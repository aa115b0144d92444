import { clamp } from '@dpboot/numeric';

/** nμ over the root of the number of coordinates, where the pilots' shares were tuned. */
const USUAL_BUDGET = 1000;
/** A scarce budget gives its pilots more, and a plentiful one less, within these factors. */
const SHARE_FACTORS = [0.5, 1.4] as const;
/** A pilot's caps grow once the noise on its vector is below this, so that their bias vanishes. */
const QUIET_NOISE = 0.005;
/** A round clips at this many times the expected squared norm. Less zooms in faster, with more bias. */
const CLIP = 2;

/** The pilots that whiten and then find the cap, when no others come between. */
export const WHITEN_AND_CAP = { rounds: 6, whitening: 0.11, tail: 0.08 };

/** The budget, relative to that at which the pilots were tuned. */
export function plentyOf(n: number, mu: number, size: number): number {
  return (n * mu) / Math.sqrt(size) / USUAL_BUDGET;
}

/** The factor on every pilot's share. */
export function shareFactor(plenty: number): number {
  return clamp(plenty ** -0.25, ...SHARE_FACTORS);
}

/** The factor on a pilot's caps at this noise. */
export function capGrowth(noiseSd: number): number {
  return Math.max(1, Math.sqrt(QUIET_NOISE / noiseSd));
}

/**
 * The squared norm at which a round of whitening clips, when the bounds allow `bound` before any
 * stretch. The first round, whose noise is not yet known, clips nobody.
 */
export function roundCap(bound: number, noiseSd: number | undefined): number {
  return noiseSd === undefined ? bound + 1 : CLIP * bound * capGrowth(noiseSd);
}
