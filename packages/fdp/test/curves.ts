import * as fdp from '@dpboot/fdp';
import fc from 'fast-check';
import { expect } from 'vitest';

export const ALPHAS = [0, 1e-6, 1e-3, 0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9, 0.99, 1];

/** Asserts that f is within `tolerance` of a formula at each α. */
export function expectCurve(f, formula, tolerance = 1e-12) {
  for (const alpha of ALPHAS) {
    expect(Math.abs(f.at(alpha) - formula(alpha)), `at ${alpha}`).toBeLessThanOrEqual(tolerance);
  }
}

/** The greatest value of a concave function, by ternary search. */
export function maximum(g, low, high) {
  for (let step = 0; step < 90; step++) {
    const third = (high - low) / 3;
    if (g(low + third) < g(high - third)) low += third;
    else high -= third;
  }
  return Math.max(g(low), g(high));
}

/** Binomial(m, 1/n) masses from 0 to m. */
export function binomial(n, m) {
  const masses = [(1 - 1 / n) ** m];
  for (let i = 0; i < m; i++) masses.push((masses[i] * (m - i)) / (i + 1) / (n - 1));
  return masses;
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);

const scale = fc.integer({ min: -300, max: 80 }).map((k) => 10 ** (k / 100));
const counts = fc.array(fc.nat(9), { minLength: 5, maxLength: 5 }).filter((x) => sum(x) > 0);
const distribution = counts.map((x) => x.map((count) => count / sum(x)));

/** Two distributions on five outcomes, with ties and zeros. */
export const distributions = fc.tuple(distribution, distribution);

export const basicCurve = fc.oneof(
  scale.map((mu) => fdp.gaussianTradeoff(mu)),
  scale.map((epsilon) => fdp.laplaceTradeoff(epsilon)),
  fc.tuple(scale, fc.constantFrom(0, 1e-6, 0.2, 1)).map(([e, d]) => fdp.approximateTradeoff(e, d)),
  distributions.map(([p, q]) => fdp.tradeoffFromDistributions(p, q)),
);

const size = fc.integer({ min: 1, max: 6 });

/** A basic curve, or one operation of the algebra on basic curves. */
export const anyCurve = fc.oneof(
  basicCurve,
  basicCurve.map((f) => fdp.symmetricTradeoff(f)),
  fc.tuple(basicCurve, size).map(([f, k]) => fdp.groupTradeoff(f, k)),
  fc.tuple(basicCurve, size).map(([f, m]) => fdp.subsampleTradeoff(f, { n: 6, m })),
  fc.tuple(basicCurve, size, size).map(([f, n, m]) => fdp.bootstrapTradeoff(f, { n, m })),
  fc.tuple(basicCurve, basicCurve).map((pair) => fdp.mixtureTradeoff(pair, [0.3, 0.7])),
);
