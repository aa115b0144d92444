import { checkNonNegative, millsRatio, normalCdf, normalPdf } from '@dpboot/numeric';
import { approximateTradeoff, identityTradeoff } from './piecewise-linear.js';
import type { Profile } from './profile.js';
import { fromHalves, type Tradeoff } from './tradeoff.js';

/** Below this μ two Mills' ratios cancel, and four terms of their series are exact in doubles. */
const SERIES_MU = 0.05;
const SERIES_TERMS = 4;
/** The normal density is 0 in doubles beyond this. */
const MAX_SCORE = 39;

const widenings = new WeakMap<Tradeoff, (size: number) => Tradeoff>();

/**
 * G_μ = T(N(0, 1), N(μ, 1)): the guarantee of Gaussian noise whose standard deviation is the
 * sensitivity over `mu`.
 *
 * @example
 * ```ts
 * import { gaussianTradeoff } from '@dpboot/fdp';
 *
 * gaussianTradeoff(1).at(0.05); // 0.7405
 * gaussianTradeoff(1).epsilon(1e-6); // 4.887
 * ```
 */
export function gaussianTradeoff(mu: number): Tradeoff {
  return shifted(gaussianProfile, checkNonNegative('mu', mu));
}

/**
 * T(Lap(0, 1), Lap(ε, 1)): the guarantee of Laplace noise whose scale is the sensitivity over
 * `epsilon`. It is above the curve of a general ε-DP mechanism.
 */
export function laplaceTradeoff(epsilon: number): Tradeoff {
  return shifted(laplaceProfile, checkNonNegative('epsilon', epsilon));
}

/** The exact curve for groups of `size`, if f is Gaussian or Laplace: the shifts add. */
export function shiftedGroup(f: Tradeoff, size: number): Tradeoff | undefined {
  return widenings.get(f)?.(size);
}

function shifted(family: (shift: number) => Profile, shift: number): Tradeoff {
  if (shift === 0) return identityTradeoff();
  if (shift === Infinity) return approximateTradeoff(0, 1);
  const f = fromHalves(family(shift));
  widenings.set(f, (size) => shifted(family, size * shift));
  return f;
}

function gaussianProfile(mu: number): Profile {
  return {
    infinite: 0,
    maxLoss: Infinity,
    kinks: [],
    cost: 1,
    excess: (epsilon) => gaussianDelta(epsilon / mu - mu / 2, mu),
    decline: (epsilon) => normalPdf(epsilon / mu - mu / 2) * millsRatio(epsilon / mu + mu / 2),
  };
}

/** Φ(−z) − e^ε·Φ(−z−μ), where z = ε/μ − μ/2. */
function gaussianDelta(z: number, mu: number): number {
  if (z > MAX_SCORE) return 0;
  if (mu < SERIES_MU) return normalPdf(z) * millsDifference(z + mu / 2, mu / 2);
  if (z < 0) return normalCdf(-z) - normalPdf(z) * millsRatio(z + mu);
  return normalPdf(z) * (millsRatio(z) - millsRatio(z + mu));
}

/** R(x − h) − R(x + h) by Taylor's series, with R′ = x·R − 1 for Mills' ratio R. */
function millsDifference(x: number, h: number): number {
  let even = millsRatio(x);
  let odd = x * even - 1;
  let factor = -2 * h;
  let sum = 0;
  for (let k = 1; k < 2 * SERIES_TERMS; k += 2) {
    sum += factor * odd;
    even = x * odd + k * even;
    odd = x * even + (k + 1) * odd;
    factor *= (h * h) / ((k + 1) * (k + 2));
  }
  return sum;
}

function laplaceProfile(shift: number): Profile {
  return {
    infinite: 0,
    maxLoss: shift,
    kinks: [shift],
    cost: 1,
    excess: (epsilon) => (epsilon < shift ? -Math.expm1((epsilon - shift) / 2) : 0),
    decline: (epsilon) => (epsilon < shift ? Math.exp((epsilon - shift) / 2) / 2 : 0),
  };
}
