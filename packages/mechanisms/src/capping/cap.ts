import { checkChoice } from '@dpboot/numeric';
import type { NoisyVector } from '../definitions/procedure.js';
import type { Setting } from '../definitions/settings.js';
import type { Shape } from '../definitions/shape.js';

/** The option of the statistics that can cap a person's pull. */
export interface CapOption {
  /**
   * Spends part of the budget to find where the data lies, and then caps the pull of the few most
   * extreme people. Intervals are much narrower where the data does not fill its bounds. **If those
   * few decide the answer, the interval is for a fit in which they count less.** In a linear fit a
   * long tail, as of incomes or counts, is enough for that, so take such a column's logarithm.
   */
  readonly cap?: 'auto';
}

export const CAP_SETTING: Setting = {
  key: 'cap',
  kind: 'choice',
  choices: ['auto'],
  label: 'Cap',
  help: 'find where the data lies and cap the few most extreme people: narrower, but a long tail can be missed',
  optional: true,
};

/** For a result or a forecast without the cap. */
export const CAP_ADVICE = "If the data does not fill its bounds, cap: 'auto' would help";

/** Whether the cap was asked for. */
export function checkCap(cap: unknown): boolean {
  if (cap !== undefined) checkChoice('cap', cap, ['auto']);
  return cap !== undefined;
}

/** Bins that each reach √2 times as far as the last, so 4,096 times in all. The last is open. */
const BINS = 24;
/** The index after the bins, for people whom another limit holds back. */
export const SET_ASIDE = BINS;

/**
 * A person adds 1 to one entry or to none, whatever the edges are and however their pull was
 * rounded. So two people's vectors are at most √2 apart.
 */
export const TAIL_SHAPE: Shape = {
  dimension: BINS + 1,
  diameter: Math.SQRT2,
  radius: 1,
  magnitude: 1,
};

/** Adds a person to the histogram, by their squared pull over the squared first edge. */
export function addToTail(sums: Float64Array, squaredRatio: number, weight: number): void {
  if (squaredRatio > 1) sums[Math.min(Math.floor(Math.log2(squaredRatio)), BINS - 1)] += weight;
}

/** Noise deviations to clear: for the bin after a clear one, for three such together, and for any. */
const CLEARANCE = { next: 2, three: 2.3, apart: 3.7 };
/** The tail is continued as Pareto's with this index, about that of wages and of doctor visits. */
const TAIL_INDEX = 4;
/** How many people are left beyond the cap, in deviations of the noise on a count. */
const PEOPLE_CAPPED = 0.9;
/** A cap of this times √n·μ deviations makes noise of about a quarter of the sampling error. */
const FREE_CAP = 0.1;

/**
 * The least cap worth having, in deviations of one coordinate of a person's pull. It grows with n, so
 * that the cap touches nobody in the limit. Past μ = 1 it is the allowance for unseen rows, and not
 * the noise, that a larger cap would raise.
 */
export function freeCap(n: number, mu: number): number {
  return FREE_CAP * Math.sqrt(n) * Math.min(mu, 1);
}

/** What the histogram of the tail decided. */
export interface Cap {
  readonly limit: number;
  /** About the most people that could lie beyond it unseen. */
  readonly hidden: number;
  /** The people who were set aside, if their count is clear of the noise, and else 0. */
  readonly setAside: number;
}

/**
 * A cap that leaves about a fixed number of people beyond it, so that its bias stays a small part of
 * the noise. A fixed share of people would bias skewed data by more than the interval's radius.
 */
export function chooseCap({ values, noiseSd, n }: NoisyVector, firstEdge: number): Cap {
  let last = -1;
  for (let bin = 0; bin < BINS; bin++) {
    // A long thin tail shows only in several bins together.
    const three = values.slice(bin, Math.min(bin + 3, BINS)).reduce((sum, share) => sum + share);
    const goesOn =
      values[bin] > CLEARANCE.next * noiseSd || three > CLEARANCE.three * Math.sqrt(3) * noiseSd;
    if ((bin === last + 1 && goesOn) || values[bin] > CLEARANCE.apart * noiseSd) last = bin;
  }
  // Each bin of such a tail holds 1/fall of the one before. The next one was not clear.
  const fall = Math.SQRT2 ** TAIL_INDEX;
  const count = last < 0 ? Infinity : values[last] / noiseSd;
  const beyond = Math.min(count, fall * CLEARANCE.next) / (fall - 1);
  const stretch = Math.max(beyond / PEOPLE_CAPPED, 1) ** (1 / TAIL_INDEX);
  return {
    limit: last === BINS - 1 ? Infinity : firstEdge * Math.SQRT2 ** (last + 1) * stretch,
    hidden: CLEARANCE.apart * noiseSd * n,
    setAside: values[SET_ASIDE] > CLEARANCE.apart * noiseSd ? values[SET_ASIDE] * n : 0,
  };
}

const roughly = (x: number): string => Number(x.toPrecision(2)).toLocaleString('en-US');

/**
 * What was capped, in words. `typical` is an ordinary person's pull, in the units of the limit, and
 * `isAtBounds` says that the bounds allow no more than the limit.
 */
export function capNotes(cap: Cap, typical: number, isAtBounds: boolean): string[] {
  const { limit, hidden, setAside } = cap;
  const few = hidden < 1.5 ? 'nobody' : `fewer than ${roughly(hidden)} people`;
  const notes = [
    isAtBounds
      ? "The cap on one person's pull on the result is as high as the bounds allow."
      : `One person's pull on the result was capped at about ${roughly(limit / typical)} times a ` +
        `typical person's. That probably touches ${few}. Anyone beyond the cap counts for less, so ` +
        'if a column has a long tail, as incomes and counts do, the interval can miss the uncapped value.',
  ];
  if (setAside > 0) {
    notes.push(
      `About ${roughly(Math.max(setAside, 1))} people have features so far from the others' that ` +
        'they count for less too. If they decide a slope, the interval can miss the uncapped one.',
    );
  }
  return notes;
}
