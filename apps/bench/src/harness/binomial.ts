import { findRoot, logGamma } from '@dpboot/numeric';

/** The chance of exactly k hits in these trials. */
export function binomialMass(k: number, trials: number, p: number): number {
  if (p === 0 || p === 1) return +(k === p * trials);
  const logChoose = logGamma(trials + 1) - logGamma(k + 1) - logGamma(trials - k + 1);
  return Math.exp(logChoose + k * Math.log(p) + (trials - k) * Math.log1p(-p));
}

/** The chance of at most `hits`. */
export function binomialCdf(hits: number, trials: number, p: number): number {
  let sum = 0;
  for (let k = 0; k <= hits; k++) sum += binomialMass(k, trials, p);
  return Math.min(1, sum);
}

/** Clopper and Pearson's (1934) exact bound: the rate is above it with a chance of at most `miss`. */
export function mostRate(hits: number, trials: number, miss: number): number {
  if (hits === trials) return 1;
  return findRoot((p) => binomialCdf(hits, trials, p) - miss, 1, 0, 1e-9);
}
