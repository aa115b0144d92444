// How a release of quantiles spends its budget. All of it follows from public or released values.
import { clamp } from '@dpboot/numeric';
import type { Context } from '../definitions/catalogue.js';
import type { Shape } from '../definitions/shape.js';
import { meanPilot, type Pilot } from '../definitions/statistic.js';
import { roughGain } from '../cdf/prefix-code.js';

/** The pilots, by their index. Searches only steer. The next two, and the centre, are also tested. */
export const PILOT = { search: 0, wide: 1, close: 2, squared: 3 };

/**
 * The tested rounds: the share of μ² of the two that are pilots, the number of points over the usual
 * one, and how much of its inverse variance a round counts for, since the first has wide cells.
 */
export const TESTED = [
  { share: 0.13, size: 1.25, trust: 0.75 },
  { share: 0.3, size: 1, trust: 0.9 },
  { share: 0, size: 1, trust: 1 },
];
/** A search needs a share of about this over nμ to tell where half of the people are. */
const SEARCH = { need: 4, least: 0.0175, most: 0.08 };
/** From these nμ on there is one more search each, since intervals are a small part of the bounds. */
const MORE_SEARCHES = [2000, 50_000, 2e6];
const SQUARED_SHARE = 0.06;

/** Few sizes, so that their codes are shared. */
const SIZES = [12, 16, 20, 24, 28, 32, 40, 48, 64, 80, 96, 128, 160, 192, 256];
/** Points for one quantile: this over (noise/sampling error)^0.45, fitted to simulations. */
const POINTS = { scale: 13.5, power: 0.45, most: 64 };

export function dimensionFor(quantiles: number): number {
  return sizeNear(48 * (quantiles + 1));
}

export function pilotsOf(shape: Shape, n: number, mu: number, context: Context): Pilot[] {
  const strength = (n * mu) / context.groups;
  const times = 2 + MORE_SEARCHES.filter((least) => strength >= least).length;
  const each = clamp(SEARCH.need / strength, SEARCH.least, SEARCH.most);
  return [
    { times, share: times * each },
    ...TESTED.slice(0, -1).map(({ share }) => ({ times: 1, share })),
    ...(context.isWeighted ? [{ times: 1, share: SQUARED_SHARE, squared: true as const }] : []),
  ].map((use) => meanPilot(shape, n, use));
}

/**
 * The usual number of points, for `people` when the whole budget would give one share noise of
 * `unitSd`. More points round the ends less, and each has more noise.
 */
export function usualSize(
  probabilities: readonly number[],
  people: number,
  unitSd: number,
): number {
  const total = probabilities.reduce((sum, p) => {
    const ratio = unitSd / Math.sqrt((p * (1 - p)) / people);
    return sum + Math.min(POINTS.most, POINTS.scale / ratio ** POINTS.power);
  }, 0);
  // Cells that are much finer than the noise show nothing.
  return Math.min(total, 0.4 / unitSd);
}

export function sizeNear(wanted: number, most = Infinity): number {
  const miss = (size: number): number => Math.abs(size - Math.min(wanted, most, 1e3));
  return SIZES.reduce((best, size) => (miss(size) < miss(best) ? size : best));
}

/** About the noise on the tested rounds' average. They have nine tenths of μ² or more. */
export function expectedNoise(size: number, unitSd: number): number {
  return (roughGain(size) * unitSd) / Math.sqrt(0.92);
}
