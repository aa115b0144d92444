import { checkPositive, checkProbability, invalidArgument } from './checks.js';
import { findRoot } from './root.js';
import { logGamma } from './special-functions.js';

/** Both expansions below need about 6·√df terms, so this keeps a call to milliseconds. */
const MAX_DEGREES = 1e9;
const MAX_TERMS = 1e6;

/** The chi-square distribution function with `df` degrees of freedom, up to 10^9. */
export function chiSquareCdf(x: number, df: number): number {
  if (typeof x !== 'number' || Number.isNaN(x)) throw invalidArgument('x', 'a number', x);
  return gammaTails(checkDegrees(df) / 2, x / 2)[0];
}

/** The inverse of {@link chiSquareCdf}, accurate in both tails. */
export function chiSquareQuantile(p: number, df: number): number {
  checkProbability('p', p);
  const a = checkDegrees(df) / 2;
  if (p === 1) return Infinity;
  const excess = (logX: number): number => {
    const [lower, upper] = gammaTails(a, Math.exp(logX));
    return p < 0.5 ? Math.log(lower / p) : Math.log((1 - p) / upper);
  };
  const smallest = -744;
  if (p === 0 || excess(smallest) > 0) return 0;
  return 2 * Math.exp(findRoot(excess, smallest, Math.log(2 * a + 100), 1e-15));
}

function checkDegrees(df: number): number {
  if (checkPositive('df', df) > MAX_DEGREES) throw invalidArgument('df', 'at most 1e9', df);
  return df;
}

/** The regularised incomplete gamma functions [P, Q], by DLMF 8.7.1 and 8.9.2. */
function gammaTails(a: number, x: number): [number, number] {
  if (x <= 0) return [0, 1];
  if (x === Infinity) return [1, 0];
  const factor = Math.exp(logPowerTerm(a, x));
  if (x < a + 1) {
    const lower = factor * lowerSeries(a, x);
    return [lower, 1 - lower];
  }
  const upper = factor * upperFraction(a, x);
  return [1 - upper, upper];
}

/** log(x^a·e^−x / Γ(a)). For large a, Stirling's series cancels the large terms by hand. */
function logPowerTerm(a: number, x: number): number {
  if (a < 50) return a * Math.log(x) - x - logGamma(a);
  const d = (x - a) / a;
  const logRatio = Math.abs(d) < 0.5 ? Math.log1p(d) : Math.log(x) - Math.log(a);
  const stirling = (1 / 12 - (1 / 360 - 1 / (1260 * a * a)) / (a * a)) / a;
  return a * (logRatio - d) + 0.5 * Math.log(a / (2 * Math.PI)) - stirling;
}

function lowerSeries(a: number, x: number): number {
  let term = 1 / a;
  let sum = term;
  for (let k = 1; k < MAX_TERMS && term > sum * 1e-18; k++) {
    term *= x / (a + k);
    sum += term;
  }
  return sum;
}

/** Lentz's method. No denominator vanishes, since x ≥ a + 1. */
function upperFraction(a: number, x: number): number {
  let b = x + 1 - a;
  let c = Infinity;
  let d = 1 / b;
  let value = d;
  for (let k = 1; k < MAX_TERMS; k++) {
    const numerator = k * (a - k);
    b += 2;
    d = 1 / (b + numerator * d);
    c = b + numerator / c;
    value *= c * d;
    if (Math.abs(c * d - 1) <= Number.EPSILON) break;
  }
  return value;
}
