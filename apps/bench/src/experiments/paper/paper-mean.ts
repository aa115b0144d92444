// The paper's simulation of a mean, which three experiments share.
import { mean, privateBootstrap, type Release, type SeededRandom } from 'dpboot';

export const PAPER_ROWS = 10_000;
export const TRUE_MEAN = 0.5;
export const UNIT_MEAN = mean({ column: 'x', bounds: [0, 1] });

export interface PaperSetting {
  readonly mu: number;
  readonly replicates: number;
}

/** B = 2000·μ², which keeps the signal-to-noise ratio the same. */
export const PAPER_SETTINGS: readonly PaperSetting[] = [
  { mu: 1, replicates: 2000 },
  { mu: 0.5, replicates: 500 },
  { mu: 0.3, replicates: 180 },
  { mu: 0.1, replicates: 20 },
];

/** Full-size resamples, with the noise of the limit theorem. */
export function paperRelease(
  x: Float64Array,
  setting: PaperSetting,
  random: SeededRandom,
): Release {
  const privacy = { mu: setting.mu, accounting: 'asymptotic' } as const;
  return privateBootstrap({ x }, UNIT_MEAN, { privacy, replicates: setting.replicates, random });
}
