import { checkFinite, DpbootError, invalidArgument } from '@dpboot/numeric';
import { DEFAULT_FLOOR, knots } from '../curves/knots.js';
import type { Profile } from '../curves/profile.js';
import { checkTradeoff, type Tradeoff } from '../curves/tradeoff.js';

/** Moments of the log-slope of a tradeoff function (Dong, Roth and Su 2022). */
export interface LossMoments {
  /** −∫ log|f′|, the Kullback–Leibler divergence of P from Q. */
  readonly kl: number;
  /** ∫ log²|f′|. */
  readonly kappa2: number;
  /** ∫ |log|f′||³. */
  readonly kappa3: number;
  /** ∫ |log|f′| + kl|³, the third absolute moment about the mean. */
  readonly centredKappa3: number;
}

/** Panels over which δ is this near a line leave the quadrature exact to about ten digits. */
const PANELS = { tolerance: 1e-4, limit: 20_000 };
/** The share of the advantage at which a moment's tail ends. Rényi's goes on until it underflows. */
const MOMENT_FLOOR = 1e-30;
/** The share of a Rényi integral that may lie near where the tail underflows. */
const MAX_UNSEEN_SHARE = 1e-9;
/** Three-point Gauss–Legendre on [0, 1], as node and weight. No node is an end, where kinks are. */
const RULE = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];
/** Each panel is cut into this many parts, or more where a factor e^(rate·t) varies across it. */
const MIN_PARTS = 2;
const PART_EXPONENT = 0.1;
const MAX_PARTS = 20_000;

/**
 * kl, κ2, κ3 and κ̄3 of f, which drive the central limit theorem for composition. They are
 * `Infinity` if f reaches 0 before α = 1.
 *
 * @example
 * ```ts
 * import { gaussianTradeoff, lossMoments } from '@dpboot/fdp';
 *
 * lossMoments(gaussianTradeoff(2)).kl; // μ²/2 = 2
 * ```
 */
export function lossMoments(f: Tradeoff): LossMoments {
  const [steep, shallow] = [checkTradeoff('f', f).profile, f.inverse().profile];
  if (shallow.infinite > 0) {
    return { kl: Infinity, kappa2: Infinity, kappa3: Infinity, centredKappa3: Infinity };
  }
  const [steepEdges, shallowEdges] = [edgesOf(steep), edgesOf(shallow)];
  const above = (t: number): number => steep.decline(t) * Math.exp(-t);
  const below = (t: number): number => shallow.excess(t) + shallow.decline(t);
  // By parts, E g(L) = g(0) + ∫ g′(t)·P(L > t) dt − ∫ g′(−t)·P(L < −t) dt over t > 0.
  const mean = (atZero: number, slope: (loss: number) => number, corner = 0): number => {
    const edges = [...shallowEdges, corner].sort((a, b) => a - b);
    return (
      atZero +
      integrate((t) => slope(t) * above(t), steepEdges, 1) -
      integrate((t) => slope(-t) * below(t), edges, 1)
    );
  };
  const kl = Math.max(0, -mean(0, () => 1));
  return {
    kl,
    kappa2: mean(0, (x) => 2 * x),
    kappa3: mean(0, (x) => 3 * x * Math.abs(x)),
    centredKappa3: mean(kl ** 3, (x) => 3 * (x + kl) * Math.abs(x + kl), kl),
  };
}

/**
 * The Rényi divergence of Q from P, of an order above 1, where f = T(P, Q). For a symmetric f it
 * is the ε of Rényi DP at that order. It throws `NO_CONVERGENCE` if the order is so high that
 * the answer rests on probabilities below 10⁻³⁰⁰.
 */
export function renyiDivergence(f: Tradeoff, order: number): number {
  const [steep, shallow] = [checkTradeoff('f', f).profile, f.inverse().profile];
  if (checkFinite('order', order) <= 1) throw invalidArgument('order', 'above 1', order);
  if (steep.infinite > 0) return Infinity;

  // E_P e^(aL) = 1 + a(a−1)·∫ e^((a−1)t)·δ(t) + e^(−at)·δ⁻(t) dt, with δ⁻ the inverse's profile.
  const edges = edgesOf(steep, DEFAULT_FLOOR);
  const logTerm = (t: number): number => (order - 1) * t + Math.log(steep.excess(t));
  const inner = edges.map((t) => Math.max(0, t - 1 / order));
  const shift = inner.reduce((most, t) => Math.max(most, logTerm(t)), 0);
  const rising = integrate((t) => Math.exp(logTerm(t) - shift), edges, order);
  const end = edges[edges.length - 1];
  const unseen = Math.exp((order - 1) * end + Math.log(DEFAULT_FLOOR) - shift) * end;
  if (end < steep.maxLoss && unseen > MAX_UNSEEN_SHARE * rising) {
    const message = `the divergence of order ${order} is beyond double precision. Use a lower order`;
    throw new DpbootError('NO_CONVERGENCE', message, { argument: 'order' });
  }
  const decayed = (t: number): number => Math.exp(-order * t) * shallow.excess(t);
  const falling = integrate(decayed, edgesOf(shallow), order) + shallow.infinite / order;
  const scaled = order * (order - 1) * (rising + falling * Math.exp(-shift));
  return (shift + Math.log1p(scaled + Math.expm1(-shift))) / (order - 1);
}

function edgesOf(profile: Profile, floor = MOMENT_FLOOR * profile.excess(0)): number[] {
  const limit = Math.max(PANELS.limit, 2 * profile.kinks.length);
  return knots(profile, { ...PANELS, limit, floor }).map(({ epsilon }) => epsilon);
}

function integrate(g: (t: number) => number, edges: readonly number[], rate: number): number {
  const widest = Math.max(PART_EXPONENT / rate, edges[edges.length - 1] / MAX_PARTS);
  let total = 0;
  for (let j = 1; j < edges.length; j++) {
    const parts = Math.max(MIN_PARTS, Math.ceil((edges[j] - edges[j - 1]) / widest));
    const width = (edges[j] - edges[j - 1]) / parts;
    for (let part = 0; part < parts; part++) {
      for (const [node, weight] of RULE) {
        total += weight * width * g(edges[j - 1] + (part + node) * width);
      }
    }
  }
  return total;
}
