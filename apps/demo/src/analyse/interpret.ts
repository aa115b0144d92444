import {
  confidenceIntervals,
  DpbootError,
  type Interval,
  type IntervalOptions,
  type Release,
  samplingDistribution,
} from 'dpboot';

export interface Question extends IntervalOptions {
  readonly release: Release;
  /** The parameter whose distribution is wanted. */
  readonly parameter: string;
}

export type Density = readonly (readonly [value: number, density: number])[];

export interface Interpretation {
  readonly intervals: readonly Interval[];
  /** The deconvolved distribution, or the reason that there is none. */
  readonly density: Density | string;
}

/** Tails with less mass than this would only flatten the picture. */
const TAIL = 2e-4;

function densityOf(release: Release, parameter: string): Density | string {
  try {
    const distribution = samplingDistribution(release, { parameter });
    if (!distribution) return 'The noise hides this parameter, so it has no distribution to draw.';
    const [low, high] = [distribution.quantile(TAIL), distribution.quantile(1 - TAIL)];
    return distribution.grid
      .map((value, index) => [value, distribution.density[index]] as const)
      .filter(([value]) => value >= low && value <= high);
  } catch (error) {
    // The release is paid for, so a fit that fails must not take its intervals with it.
    if (error instanceof DpbootError) return `There is no distribution to draw: ${error.message}.`;
    throw error;
  }
}

/** Everything that follows from a release. It is given no data, so it spends nothing. */
export function interpret({ release, parameter, ...options }: Question): Interpretation {
  return {
    intervals: confidenceIntervals(release, options),
    density: densityOf(release, parameter),
  };
}
