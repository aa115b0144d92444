/** How often one row appears in a resample, given that it does. */
export interface Multiplicities {
  /** Rising counts. Each stands for the counts down to the one before it. */
  readonly sizes: number[];
  /** Their probabilities. */
  readonly weights: number[];
  /** A bound on the probability of a count above the last. */
  readonly tail: number;
}

/** The tails that are cut off. A billion of them are still far below any δ in use. */
const NEGLIGIBLE = 1e-32;
/** More counts than this, which takes m above 100·n, are rounded up in runs. */
const MAX_SIZES = 256;

/** The chance that a given row is among m draws with replacement from n. */
export function inclusionRate(n: number, m: number): number {
  return -Math.expm1(m * Math.log1p(-1 / n));
}

/** Binomial(m, 1/n) given that it is not 0, for n ≥ 2. The cost does not grow with n. */
export function multiplicities(n: number, m: number): Multiplicities {
  const ratio = (i: number): number => (m - i) / (i + 1) / (n - 1);
  // Ratios outward from the mode need no factorials, which would cancel for large m.
  const mode = Math.max(1, Math.floor((m + 1) / n));
  const masses = [1];
  let first = mode;
  for (; first > 1 && masses[mode - first] > NEGLIGIBLE / mode; first--) {
    masses.push(masses[mode - first] / ratio(first - 1));
  }
  // The counts below the first are each no likelier than it.
  masses[mode - first] *= first;
  masses.reverse();

  let tail = 0;
  for (let i = mode; i < m; i++) {
    const next = masses[i - first] * ratio(i);
    // The ratios fall, so a geometric series bounds the rest.
    const rest = next / (1 - ratio(i + 1));
    if (rest <= NEGLIGIBLE) {
      tail = rest;
      break;
    }
    masses.push(next);
  }

  const total = masses.reduce((sum, mass) => sum + mass, 0);
  const run = Math.ceil(masses.length / MAX_SIZES);
  const [sizes, weights]: number[][] = [[], []];
  for (let start = 0; start < masses.length; start += run) {
    const members = masses.slice(start, start + run);
    sizes.push(first + start + members.length - 1);
    weights.push(members.reduce((sum, mass) => sum + mass, 0) / total);
  }
  return { sizes, weights, tail: tail / total };
}
