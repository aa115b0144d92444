import { checkProbability, clamp, invalidArgument, normalCdf } from '@dpboot/numeric';

/** A distribution on an even grid. Each point's mass is spread evenly over the cell around it. */
export interface Distribution {
  /** The grid, in increasing order. */
  readonly grid: readonly number[];
  /** The density at each grid point. */
  readonly density: readonly number[];
  /** The chance of a value of at most x. */
  cdf(x: number): number;
  /** The inverse of `cdf`. */
  quantile(p: number): number;
}

/** Masses at `start`, `start + step` and so on. */
export interface GridMasses {
  readonly start: number;
  readonly step: number;
  readonly masses: Float64Array;
}

/** Beyond this many deviations the normal has mass 1e-9. */
const BLUR_REACH = 6;

export function toDistribution({ start, step, masses }: GridMasses): Distribution {
  const size = masses.length;
  const below = new Float64Array(size + 1);
  masses.forEach((mass, j) => (below[j + 1] = below[j] + mass));
  const total = below[size];
  return {
    grid: Array.from(masses, (_, j) => start + j * step),
    density: Array.from(masses, (mass) => mass / total / step),
    cdf(x) {
      if (typeof x !== 'number' || Number.isNaN(x)) throw invalidArgument('x', 'a number', x);
      const position = clamp((x - start) / step + 0.5, 0, size);
      const cell = Math.min(size - 1, Math.floor(position));
      return Math.min(1, (below[cell] + (position - cell) * masses[cell]) / total);
    },
    quantile(p) {
      const wanted = checkProbability('p', p) * total;
      const cell = masses.findIndex((mass, j) => mass > 0 && below[j + 1] >= wanted);
      return start + (cell - 0.5 + Math.min(1, (wanted - below[cell]) / masses[cell])) * step;
    },
  };
}

/** The mean and the standard deviation. */
export function moments({ start, step, masses }: GridMasses): { mean: number; sd: number } {
  const centre = masses.reduce((sum, mass, j) => sum + mass * j, 0);
  const spread = masses.reduce((sum, mass, j) => sum + mass * (j - centre) ** 2, 0);
  return { mean: start + centre * step, sd: Math.sqrt(spread) * step };
}

/** The law of the value plus independent normal noise, on a wider grid with as many points. */
export function blur({ start, step, masses }: GridMasses, sd: number): GridMasses {
  const size = masses.length;
  const newStep = step + (2 * BLUR_REACH * sd) / (size - 1);
  const margin = (BLUR_REACH * sd) / newStep;
  // Sharing each mass between its two nearest new points keeps the mean.
  const moved = new Float64Array(size + 1);
  masses.forEach((mass, j) => {
    const position = margin + (j * step) / newStep;
    const cell = Math.floor(position);
    moved[cell] += mass * (1 - (position - cell));
    moved[cell + 1] += mass * (position - cell);
  });

  const blurred = new Float64Array(size);
  const cells = newStep / sd;
  for (let shift = -Math.ceil(margin); shift <= Math.ceil(margin); shift++) {
    const distance = Math.abs(shift);
    const weight = normalCdf((0.5 - distance) * cells) - normalCdf((-0.5 - distance) * cells);
    const end = Math.min(size, size + shift);
    for (let j = Math.max(0, shift); j < end; j++) blurred[j] += weight * moved[j - shift];
  }
  return { start: start - BLUR_REACH * sd, step: newStep, masses: blurred };
}
