import { findRoot, normalCdf, normalQuantile } from '@dpboot/numeric';

/** A budget as one Gaussian mechanism, and the δ at which it is judged. */
export interface GaussianBudget {
  readonly mu: number;
  readonly delta: number;
}

/**
 * How the bulk and the largest jump of the privacy loss add up. With 3, the guess for the chosen plan
 * is within a tenth of the accountant's μ, for ε from 0.1 to 20 and n from 300 to a million.
 */
const BLEND_POWER = 3;
/** A row is in a resample more often than this with a chance below 1e-18. */
const MAX_COPIES = 20;

/** The μ that each of B replicates can have, beside Gaussian releases of `otherMu`. */
export interface SpendModel {
  guess(otherMu: number): number;
  /** Never below the guess, and far quicker. */
  ceiling(otherMu: number): number;
}

/**
 * A quick model of what replicates spend.
 *
 * It only ranks plans, which would take the accountant too long. The accountant alone sets the
 * noise, so a poor guess costs width and never privacy. The guess blends the central limit of the
 * privacy loss with the largest single loss that has a chance of δ.
 */
export function spendModel(
  budget: GaussianBudget,
  n: number,
  resampleSize: number,
  replicates: number,
): SpendModel {
  const { mu, delta } = budget;
  const masses = copyMasses(n, resampleSize, delta / replicates);
  const q = chanceDrawn(n, resampleSize);
  const quantiles = masses.map((p) => -normalQuantile(Math.min(0.5, delta / (replicates * p))));
  const deviations = Math.max(1, -normalQuantile(delta));
  const epsilon = mu * deviations + (mu * mu) / 2;

  const guess = (otherMu: number): number => {
    const excess = (logMu: number): number => {
      let bulk = 0;
      let largestLoss = 0;
      for (let i = 0; i < masses.length; i++) {
        const x = (i + 1) * Math.exp(logMu);
        // Amplification never raises a loss, so the group's own second moment caps the term.
        bulk += masses[i] * Math.min(2 * q * upperChiSquare(x), x * x);
        largestLoss = Math.max(largestLoss, (x * x) / 2 + x * quantiles[i]);
      }
      const jump =
        largestLoss > 50 ? largestLoss + Math.log(q) : Math.log1p(q * Math.expm1(largestLoss));
      const spent = Math.sqrt(otherMu ** 2 + replicates * bulk) / mu;
      return Math.log(spent ** BLEND_POWER + (jump / epsilon) ** BLEND_POWER);
    };
    const limit = Math.log(mu / Math.sqrt(replicates) / q);
    const [low, high] = [Math.min(limit, 0) - 12, Math.max(limit, Math.log(mu)) + 3];
    return Math.exp(excess(high) <= 0 ? high : findRoot(excess, low, high, 0.002));
  };

  // Neither part of the blend can pass the budget alone. In the bulk, upperChiSquare(x) ≥ x²/2.
  const leastBulk = q * masses.reduce((sum, mass, i) => sum + mass * (i + 1) ** 2, 0);
  const mostLoss = epsilon + Math.log1p(-Math.expm1(-epsilon) * (1 / q - 1));
  const jumpCeiling = Math.min(
    ...quantiles.map((z, i) => (2 * mostLoss) / (Math.sqrt(z * z + 2 * mostLoss) + z) / (i + 1)),
  );
  const ceiling = (otherMu: number): number =>
    Math.min(jumpCeiling, Math.sqrt((mu * mu - otherMu * otherMu) / (replicates * leastBulk)));
  return { guess, ceiling };
}

/** The chances that a row is drawn 1, 2, … times, down to `negligible`. */
function copyMasses(n: number, m: number, negligible: number): number[] {
  const masses = [(m / n) * Math.exp((m - 1) * Math.log1p(-1 / n))];
  for (let i = 2; i <= Math.min(m, MAX_COPIES); i++) {
    const mass = (masses[i - 2] * (m - i + 1)) / (i * (n - 1));
    if (mass < negligible) break;
    masses.push(mass);
  }
  return masses;
}

/** E[(L − 1)²; L > 1] for the likelihood ratio L of x-GDP. */
function upperChiSquare(x: number): number {
  if (x < 1e-3) return (x * x) / 2;
  return Math.exp(x * x) * normalCdf(1.5 * x) + 3 * normalCdf(-x / 2) - 2;
}

/** The chance that a given one of n rows is among this many draws. */
export function chanceDrawn(n: number, draws: number): number {
  return -Math.expm1(draws * Math.log1p(-1 / n));
}
