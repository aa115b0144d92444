import type { Tradeoff } from '@dpboot/fdp';

type Profile = Tradeoff['profile'];

/** A measure on the losses index·spacing, to be convolved with itself `times` times. */
export interface Lattice {
  readonly indices: Float64Array;
  readonly logMasses: Float64Array;
  /** The same, where doubles can hold them. */
  readonly masses: Float64Array;
  readonly times: number;
}

/** Where the nodes of one step lie. */
export interface Layout {
  /** Every node is a multiple of this. */
  readonly spacing: number;
  /** The last node is the first multiple at or above this. */
  readonly end: number;
  /** The gap after a node, as a share of its loss, once that is more than the spacing. */
  readonly growth: number;
}

/** A gap g lifts the mean loss by g²/12, so gaps stop growing at this loss, or this share of the end. */
const GROWTH_STOP = { loss: 40, share: 1 / 20 };
/** A curve with more kinks than this is as good as smooth. */
const MAX_KINKS = 256;

/** The indices of the nodes, rising from 0. Each kink has a node on either side. */
export function nodesOf({ kinks }: Profile, { spacing, end, growth }: Layout): number[] {
  const last = Math.ceil(end / spacing);
  const widest = (growth * Math.max(GROWTH_STOP.loss, GROWTH_STOP.share * end)) / spacing;
  const nodes = [0];
  for (let k = 0; k < last; nodes.push(k)) {
    k = Math.min(last, k + Math.max(1, Math.floor(Math.min(growth * k, widest))));
  }
  if (kinks.length === 0 || kinks.length > MAX_KINKS) return nodes;
  const beside = kinks.flatMap((loss) => [Math.floor(loss / spacing), Math.ceil(loss / spacing)]);
  return [...new Set([...nodes, ...beside.filter((k) => k < last)])].sort((a, b) => a - b);
}

/**
 * The finite losses of a step, made less private: the measure whose profile joins the true one's
 * values at the nodes by lines in e^ε (Doroshenko et al. 2022). The true profile is convex in e^ε,
 * so it lies below. `cut` is the profile at the last node, which becomes infinite loss.
 */
export function splitLosses(
  profile: Profile,
  nodes: readonly number[],
  spacing: number,
  times: number,
): Lattice & { readonly cut: number } {
  const excess = (k: number): number => profile.excess(k * spacing) / (1 - profile.infinite);
  const last = nodes.length - 1;
  const logMasses = new Float64Array(2 * last + 1);
  const cut = excess(nodes[last]);
  let right = cut;
  let above = cut;
  let mirrored = 0;
  for (let j = last; j > 0; j--) {
    const left = excess(nodes[j - 1]);
    const fall = -Math.expm1((nodes[j - 1] - nodes[j]) * spacing);
    // The mass from this node up. Where round-off would make it shrink, it stays.
    const tail = Math.max(above, right + (left - right) / fall);
    logMasses[last + j] = Math.log(tail - above);
    logMasses[last - j] = logMasses[last + j] - nodes[j] * spacing;
    mirrored += Math.exp(logMasses[last - j]);
    right = left;
    above = tail;
  }
  logMasses[last] = Math.log(Math.max(0, 1 - above - mirrored));
  return { ...latticeOf(mirror(nodes), logMasses, times), cut: Math.min(1, cut) };
}

/**
 * The finite losses of a step, made more private: each outcome is replaced by its nearest node.
 * The first lattice is the law of that node under Q. The second is its law under P, times e^loss.
 */
export function mergeLosses(
  profile: Profile,
  nodes: readonly number[],
  spacing: number,
  times: number,
): [Lattice, Lattice] {
  const last = nodes.length - 1;
  const [underQ, underP] = [new Float64Array(2 * last + 1), new Float64Array(2 * last + 1)];
  const log = (mass: number): number => Math.log(Math.max(0, mass));
  let [edge, tail, decline] = [Infinity, 0, 0];
  for (let j = last; j > 0; j--) {
    const loss = nodes[j] * spacing;
    const start = ((nodes[j - 1] + nodes[j]) / 2) * spacing;
    const nextDecline = profile.decline(start) / (1 - profile.infinite);
    const nextTail = nextDecline + profile.excess(start) / (1 - profile.infinite);
    underQ[last + j] = log(nextTail - tail);
    underP[last + j] = log(nextDecline - decline * Math.exp(start - edge)) + loss - start;
    underQ[last - j] = underP[last + j] - loss;
    underP[last - j] = underQ[last + j] - loss;
    [edge, tail, decline] = [start, nextTail, nextDecline];
  }
  underQ[last] = underP[last] = log(1 - tail - decline * Math.exp(-edge));
  const indices = mirror(nodes);
  return [latticeOf(indices, underQ, times), latticeOf(indices, underP, times)];
}

function latticeOf(indices: Float64Array, logMasses: Float64Array, times: number): Lattice {
  const masses = new Float64Array(logMasses.length);
  for (let j = 0; j < masses.length; j++) masses[j] = Math.exp(logMasses[j]);
  return { indices, logMasses, masses, times };
}

function mirror(nodes: readonly number[]): Float64Array {
  const last = nodes.length - 1;
  const indices = new Float64Array(2 * last + 1);
  for (let j = 0; j <= last; j++) {
    indices[last - j] = -nodes[j];
    indices[last + j] = nodes[j];
  }
  return indices;
}
